import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import chisquare

from syssim.common.errors import InputError
from syssim.network.users import attach, drop_users
from tests.network.worlds import hexagons


def test_users_are_uniform_outside_the_exclusion():
    layout = hexagons()
    distance_m, bearing_deg = layout.direct_lines(drop_users(layout, 10_000, 200, np.random.default_rng(1)))
    site = distance_m.argmin(axis=1)
    own_m, own_deg = (values[np.arange(10_000), site] for values in (distance_m, bearing_deg))
    assert 200 <= own_m.min() < own_m.max() <= 1000 / np.sqrt(3)
    assert chisquare(np.bincount(site)).pvalue > 0.01
    assert chisquare(np.histogram(own_deg, 12, (-180, 180))[0]).pvalue > 0.01
    areas_m2 = np.diff([*(np.pi * np.array([200, 300, 400, 500]) ** 2), np.sqrt(3) / 2 * 1000**2])
    counts = np.histogram(own_m, [200, 300, 400, 500, 600])[0]
    assert chisquare(counts, 10_000 * areas_m2 / areas_m2.sum()).pvalue > 0.01


def test_a_tight_exclusion_is_served_and_an_impossible_one_refused():
    assert len(drop_users(hexagons(), 10_000, 510, np.random.default_rng(0))) == 10_000
    with pytest.raises(InputError, match=r"users\.min_distance_m: 580"):
        drop_users(hexagons(), 10, 580, np.random.default_rng(0))


@pytest.mark.parametrize(
    ("margin_db", "shares"), [(0, [0, 1, 0, 0]), (1, [0, 1 / 2, 0, 1 / 2]), (3, [1 / 3, 1 / 3, 0, 1 / 3])]
)
def test_sectors_within_the_margin_have_equal_odds(margin_db, shares):
    gain_db = np.tile([-102.5, -100, -110, -100.5], (20_000, 1))
    sector = attach(gain_db, margin_db, np.random.default_rng(0))
    assert_allclose(np.bincount(sector, minlength=4) / 20_000, shares, atol=0.01)
