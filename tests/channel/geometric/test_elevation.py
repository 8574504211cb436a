import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.channel.geometric.drawing import case

UNIFORM = "uniform"


def assert_spectrum(elevation_deg, expected):
    levels = np.array([0.05, 0.25, 0.5, 0.75, 0.95])
    if expected == UNIFORM:
        assert_allclose(np.quantile(elevation_deg, [0, *levels, 1]), 60 * np.array([0, *levels, 1]), atol=0.5)
        return
    mean_deg, spread_deg = expected
    laplacian = np.log([0.1, 0.5, 1, 2, 10]) / np.sqrt(2)
    assert_allclose((np.quantile(elevation_deg, levels) - mean_deg) / spread_deg, laplacian, atol=0.04)


@pytest.mark.parametrize(
    ("name", "elevation", "bs", "ms"),
    [
        ("a1", None, (0, 11), (0, 13)),
        ("b1", None, (0, 22.5), UNIFORM),
        ("b1", "b2", (0, 22.5), UNIFORM),
        ("b4", None, (0, 22.5), (0, 7)),
        ("c1", None, (0, 0.5), (6, 8)),
        ("c2", None, (0, 0.5), UNIFORM),
        ("c2", "c3", (0, 0.5), UNIFORM),
        ("d1", None, (0, 0.5), (6, 8)),
        ("d1", "d2", (6, 8), (6, 8)),
    ],
)
def test_spectra_at_both_ends(name, elevation, bs, ms):
    """The BS is half as high as the roofs."""
    paths = case(f"winner-{name}-nlos", 300, {"elevation": elevation}, bs_height_m=10).paths()
    assert_spectrum(paths.departure_elevation_deg[paths.power > 0], bs)
    assert_spectrum(paths.arrival_elevation_deg[paths.power > 0], ms)


def test_a_mast_above_the_roofs_keeps_five_degrees():
    paths = case("winner-b1-nlos", 300, {"roof_height_m": 8}, bs_height_m=10).paths()
    assert_spectrum(paths.departure_elevation_deg, (0, 5))


def test_the_direct_ray_keeps_to_the_direct_line():
    paths = case("winner-c2-los", 5, distance_m=30.5).paths()
    assert not paths.departure_elevation_deg[:, 0, 20].any()
    assert_allclose(paths.arrival_elevation_deg[:, 0, 20], 45)


@pytest.mark.parametrize(("elevation", "mean_square"), [("none", 0.5), (None, 0.3534)])
def test_elevation_narrows_the_doppler_spectrum(elevation, mean_square):
    """The mean of cos² over 0 to 60° is 1/2 + 3√3/(8π)."""
    drawn = case("winner-c2-nlos", 2000, {"elevation": elevation})
    rays = drawn.rays()
    shifts = rays.doppler_hz / drawn.links.max_doppler_hz[0]
    assert np.average(shifts**2, weights=np.abs(rays.gain[:, 0]) ** 2) == pytest.approx(mean_square, abs=0.01)
