import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.network.worlds import geometry, law, loss_db, world


def test_the_sources_lines_at_1900_mhz():
    assert_allclose(loss_db(law("micro"), [100, 1000]), [110.53, 148.53], atol=0.005)
    assert_allclose(loss_db(law("micro"), [100, 1000], los=True), [82.18, 108.18], atol=0.005)


def test_worked_values_at_925_mhz():
    assert_allclose(loss_db(law("micro"), 100, 925), 97.220, atol=0.001)
    assert_allclose(loss_db(law("micro"), 100, 925, los=True), 75.923, atol=0.001)


@pytest.mark.parametrize(("los", "expected"), [(None, [1, 0.5, 0, 0]), (True, [1] * 4), (False, [0] * 4)])
def test_probability(los, expected):
    assert_allclose(law("micro", los=los).los_probability(geometry([0, 150, 300, 900])).ravel(), expected)


@pytest.mark.parametrize(("distance_m", "share"), [(30, 0.9), (150, 0.5), (270, 0.1)])
def test_each_link_has_the_loss_and_shadowing_of_its_own_draw(distance_m, share):
    drop = world("urban-micro", {"layout.rings": 0}, np.tile([distance_m, 0.0], (20_000, 1)))
    los = drop.los[:, 0]
    assert los.mean() == pytest.approx(share, abs=0.01)
    for links, intercept_db, slope_db, deviation_db in ((los, 30.18, 26, 4), (~los, 34.53, 38, 10)):
        assert_allclose(drop.pathloss_db[links], intercept_db + slope_db * np.log10(distance_m), atol=0.005)
        assert drop.shadowing_db[links].std() == pytest.approx(deviation_db, rel=0.05)
