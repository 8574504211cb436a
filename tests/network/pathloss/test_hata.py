import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.network.worlds import geometry, law, loss_db


@pytest.mark.parametrize(("area", "intercept_db"), [("suburban", 31.5), ("urban", 34.5)])
def test_the_sources_rounded_lines(area, intercept_db):
    distance_m = np.array([35, 100, 1000])
    expected_db = intercept_db + 35 * np.log10(distance_m)
    assert_allclose(loss_db(law("cost231-hata", area=area), distance_m), expected_db, atol=0.11)


def test_worked_value_of_cost_231s_own_form():
    """46.3 + 33.9 lg 1800 - 13.82 lg 50 - a(3 m) + (44.9 - 6.55 lg 50) lg 2 + 3, where a is 4.364."""
    assert_allclose(loss_db(law("cost231-hata"), 2000, 1800, 50, 3), 141.976, atol=0.002)


def test_shadowing_and_no_line_of_sight():
    assert law("cost231-hata").shadowing_db(geometry(100)) == 10
    assert law("cost231-hata").los_probability(geometry(100)) == 0
