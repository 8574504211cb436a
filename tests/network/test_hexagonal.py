import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import ks_2samp

from tests.network.worlds import hexagons, world


@pytest.mark.parametrize(("rings", "sites"), [(0, 1), (1, 7), (2, 19), (3, 37), (4, 61)])
@pytest.mark.parametrize("sectors", [1, 3, 6])
def test_counts(rings, sites, sectors):
    layout = hexagons(rings, sectors)
    assert (layout.sites, layout.sectors) == (sites, sites * sectors)
    assert len(np.unique(layout.site_xy_m.round(), axis=0)) == sites
    assert_allclose(layout.sector_azimuth_deg[-sectors:], np.arange(0, 360, 360 / sectors))


def test_first_sector_points_at_a_neighbour():
    assert_allclose(hexagons().site_xy_m[:2], [[0, 0], [1000, 0]])


@pytest.mark.parametrize("rings", [2, 3, 4])
def test_every_site_has_the_same_surroundings(rings):
    layout = hexagons(rings)
    distance_m, bearing_deg = layout.direct_lines(layout.site_xy_m)
    for ring_m, first_deg in ((1000, 0), (1000 * np.sqrt(3), 30), (2000, 0)):
        in_ring = np.isclose(distance_m, ring_m)
        assert (in_ring.sum(axis=1) == 6).all()
        bearings_deg = np.sort(bearing_deg[in_ring].reshape(-1, 6).round() % 360)
        assert (bearings_deg == np.arange(first_deg, 360, 60)).all()


@pytest.mark.parametrize("rings", [1, 2, 4])
def test_six_shifts_find_the_nearest_of_all_images(rings):
    layout = hexagons(rings)
    xy_m = layout.area.draw_xy_m(300, np.random.default_rng(0))
    a, b = 1000 * (rings + 1 + rings * np.exp(1j * np.pi / 3)) * np.exp([0, 1j * np.pi / 3])
    lattice = np.add.outer(a * np.arange(-3, 4), b * np.arange(-3, 4)).ravel()
    offsets = (xy_m @ [1, 1j])[:, None, None] - (layout.site_xy_m @ [1, 1j])[:, None] - lattice
    nearest = np.take_along_axis(offsets, np.abs(offsets).argmin(axis=-1)[..., None], axis=-1)[..., 0]
    distance_m, bearing_deg = layout.direct_lines(xy_m)
    assert_allclose(distance_m * np.exp(1j * np.radians(bearing_deg)), nearest, atol=1e-6)


@pytest.mark.parametrize("wraparound", [True, False])
def test_edge_users_are_like_centre_users_only_with_wraparound(wraparound):
    drop = world(changes={"users.per_sector": 300, "layout.wraparound": wraparound})
    # Whole cells are compared: a circle would cut them, and put the corners of inner cells on one side.
    edge = hexagons(wraparound=False).direct_lines(drop.crowd.xy_m)[0].argmin(axis=1) >= 7
    assert (ks_2samp(drop.geometry_db[edge], drop.geometry_db[~edge]).pvalue > 0.01) == wraparound


def test_neighbouring_omni_sites_differ_in_colour():
    layout = hexagons(3, 1, wraparound=False)
    first, second = np.nonzero(np.isclose(layout.direct_lines(layout.site_xy_m)[0], 1000))
    assert (layout.sector_colour[first] != layout.sector_colour[second]).all()
