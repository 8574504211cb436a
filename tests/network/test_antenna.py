import numpy as np
import pytest
from numpy.testing import assert_allclose

from syssim.network.antenna import SectorPattern, linear_array, sector_gain_db
from tests.network.worlds import world


def test_parabolic_pattern_has_its_beamwidth_and_floor():
    angles_deg = np.array([0, 35, -35, 70, 120, 180, 395, -325.0])
    assert_allclose(sector_gain_db(angles_deg, 70, 20), [0, -3, -3, -12, -20, -20, -3, -3])


def test_vertical_cut_adds_to_the_horizontal_down_to_one_floor():
    pattern = SectorPattern(14, 70, 25, vertical_beamwidth_deg=10, downtilt_deg=15)
    azimuth_deg, depression_deg = np.array([[0, 15], [0, 10], [35, 20], [0, -15], [70, -15.0]]).T
    assert_allclose(pattern.gain_db(azimuth_deg, depression_deg), [14, 11, 8, -6, -11])


def test_omni_pattern_is_flat():
    assert_allclose(SectorPattern(2).gain_db(np.linspace(-180, 180, 9), np.array(40.0)), np.full(9, 2))


def test_slanted_elements_share_places_in_pairs():
    array = linear_array(4, 10, "slant-45")
    assert_allclose(array.positions_wl, [[0, 0, 0], [0, 0, 0], [0, 10, 0], [0, 10, 0]])
    assert_allclose(array.slant_deg, [45, -45, 45, -45])
    assert linear_array(3, 0.5).slant_deg is None


@pytest.mark.parametrize(("sectors", "gain_dbi", "ceiling_db"), [(3, 14, 16.99), (6, 17, 16.01)])
def test_a_sites_own_sectors_cap_the_boresight_sir(sectors, gain_dbi, ceiling_db):
    """The other sectors leak at their floor: 20 - 10 lg 2, or 23 - 10 lg 5."""
    changes = {"layout.rings": 0, "layout.sectors": sectors, "ms.noise_figure_db": -200}
    drop = world(changes=changes, xy_m=np.array([[40.0, 0], [400, 0]]))
    assert_allclose(drop.geometry_db, ceiling_db, atol=0.005)
    assert_allclose(drop.own(drop.bs_gain_db), gain_dbi)
