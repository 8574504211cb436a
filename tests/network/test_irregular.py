import numpy as np
import pytest
from scipy.spatial.distance import pdist

from syssim.network.irregular import (
    ConvexArea,
    area_around,
    inner_sites,
    sector_colours,
    site_colours,
    typical_spacing_m,
)
from tests.network.worlds import hexagons


def size_m2(area):
    x, y = area.corners_m.T
    return (x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2


def test_points_are_uniform_over_a_polygon():
    trapezium = ConvexArea(np.array([[0.0, 0], [3, 0], [1, 1], [0, 1]]))
    xy_m = trapezium.draw_xy_m(100_000, np.random.default_rng(1))
    assert trapezium.depth_m(xy_m).min() >= 0
    assert (xy_m[:, 0] < 1).mean() == pytest.approx(1 / 2, abs=0.005)
    np.testing.assert_allclose(xy_m.mean(axis=0), [13 / 12, 5 / 12], atol=0.005)


@pytest.mark.parametrize(
    ("sites_m", "hull_m2", "perimeter_m"),
    [
        ([[7, 7]], 0, 0),
        ([[0, 0], [100, 0], [200, 0], [300, 0]], 0, 600),
        ([[0, 0], [100, 0], [100, 100], [0, 100]], 1e4, 400),
    ],
)
def test_the_area_is_the_hull_widened_by_half_a_spacing(sites_m, hull_m2, perimeter_m):
    steiner_m2 = hull_m2 + 50 * perimeter_m + np.pi * 50**2
    assert size_m2(area_around(np.array(sites_m, float), 100)) == pytest.approx(steiner_m2, rel=0.002)


def test_one_far_site_leaves_the_spacing_alone():
    assert typical_spacing_m(np.array([[0.0, 0], [300, 0], [600, 0], [9000, 0]])) == 300


@pytest.mark.parametrize(("rings", "inner"), [(0, 0), (1, 1), (2, 7), (4, 37)])
def test_the_inner_sites_of_a_grid_are_all_but_the_outer_ring(rings, inner):
    assert np.flatnonzero(inner_sites(hexagons(rings).site_xy_m, 1000)).tolist() == list(range(inner))


def test_a_grid_gets_the_regular_plan_of_reuse_3():
    xy_m = np.random.default_rng(1).permutation(hexagons(4).site_xy_m)
    colour = site_colours(xy_m)
    assert [pdist(xy_m[colour == each]).min() for each in range(3)] == pytest.approx([1000 * 3**0.5] * 3)


def test_sectors_that_point_alike_share_a_colour():
    azimuth_deg = np.array([0.0, 120, 240, 250, 350, 110])
    colour = sector_colours(np.array([[0.0, 0], [500, 0]]), np.repeat([0, 1], 3), azimuth_deg)
    assert colour.tolist() == [0, 1, 2, 2, 0, 1]
