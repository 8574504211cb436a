"""Latitude and longitude on WGS 84, put on the plane that touches the Earth at the network's centre."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from syssim.common.arrays import FloatArray

EQUATOR_RADIUS_M = 6_378_137.0
FLATTENING = 1 / 298.257223563


def _axes(latitude_deg: FloatArray | float, longitude_deg: FloatArray | float) -> FloatArray:
    """Unit vectors [east, north or up; ...; 3] at each place, in Earth-centred coordinates."""
    phi, lam = np.radians(latitude_deg), np.radians(longitude_deg)
    east = -np.sin(lam), np.cos(lam), np.zeros_like(lam)
    north = -np.sin(phi) * np.cos(lam), -np.sin(phi) * np.sin(lam), np.cos(phi)
    up = np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)
    return np.moveaxis(np.array([east, north, up]), 1, -1)


def earth_centred_m(latitude_deg: FloatArray | float, longitude_deg: FloatArray | float) -> FloatArray:
    """[..., 3]: points on the ellipsoid."""
    up = _axes(latitude_deg, longitude_deg)[2]
    eccentricity2 = FLATTENING * (2 - FLATTENING)
    radius_m = EQUATOR_RADIUS_M / np.sqrt(1 - eccentricity2 * up[..., 2:] ** 2)
    points_m: FloatArray = radius_m * up * [1, 1, 1 - eccentricity2]
    return points_m


@dataclass(frozen=True)
class LocalPlane:
    """x points east and y north at the origin. Within 100 km of it, distances are right to 0.02%."""

    latitude_deg: float
    longitude_deg: float

    @classmethod
    def around(cls, latitude_deg: FloatArray, longitude_deg: FloatArray) -> Self:
        """The plane at the mean of these places, also across the 180th meridian."""
        x, y, z = _axes(latitude_deg, longitude_deg)[2].mean(axis=0)
        return cls(float(np.degrees(np.arctan2(z, np.hypot(x, y)))), float(np.degrees(np.arctan2(y, x))))

    def offsets_m(self, latitude_deg: FloatArray, longitude_deg: FloatArray) -> FloatArray:
        """[place, 3]: east, north and up from the origin. The first two are x and y."""
        origin_m = earth_centred_m(self.latitude_deg, self.longitude_deg)
        return (earth_centred_m(latitude_deg, longitude_deg) - origin_m) @ self._own_axes.T

    def north_deg(self, latitude_deg: FloatArray, longitude_deg: FloatArray) -> FloatArray:
        """[place]: the direction of true north, counter-clockwise from x. Meridians converge, so it is near 90."""
        x, y, _ = self._own_axes @ _axes(latitude_deg, longitude_deg)[1].T
        direction_deg: FloatArray = np.degrees(np.arctan2(y, x))
        return direction_deg

    @property
    def _own_axes(self) -> FloatArray:
        return _axes(self.latitude_deg, self.longitude_deg)
