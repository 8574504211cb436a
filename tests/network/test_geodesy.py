import numpy as np
import pytest

from syssim.network.geodesy import LocalPlane, earth_centred_m


def test_the_axes_of_wgs_84():
    points_m = earth_centred_m(np.array([0.0, 0, 90]), np.array([0.0, 90, 0]))
    np.testing.assert_allclose(points_m, np.diag([6378137, 6378137, 6356752.3142]), atol=1e-3)


@pytest.mark.parametrize(
    ("latitudes_deg", "longitudes_deg", "distance_m", "compass_deg"),
    [  # geodesics from GeographicLib 2.1
        ([52.5, 52.6], [13.4, 13.7], 23193.677, [61.21022, 61.44838]),
        ([-33.87, -34.42], [151.21, 150.89], 67772.099, [-154.27443, -154.09481]),
        ([-17, -17], [179.9, -179.9], 21297.165, [90.02924, 89.97076]),
        ([60, 60], [10, 11], 55799.470, [89.56698, 90.43302]),
    ],
)
def test_distances_and_bearings_are_those_on_the_ellipsoid(latitudes_deg, longitudes_deg, distance_m, compass_deg):
    places = np.array([latitudes_deg, longitudes_deg], float)
    plane = LocalPlane.around(*places)
    [(east_m, north_m, _)] = np.diff(plane.offsets_m(*places), axis=0)
    assert np.hypot(east_m, north_m) == pytest.approx(distance_m, rel=1e-5)
    bearings_deg = plane.north_deg(*places) - np.degrees(np.arctan2(north_m, east_m))
    np.testing.assert_allclose((bearings_deg + 180) % 360 - 180, compass_deg, atol=1e-3)
