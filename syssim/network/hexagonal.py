"""Rings of hexagonal cells. A point in the plane is the complex number x + jy here."""

from dataclasses import dataclass

import numpy as np

from syssim.common.arrays import ComplexArray, FloatArray
from syssim.network.antenna import Pattern
from syssim.network.layout import Layout

TURNS = np.exp(1j * np.radians(np.arange(0, 360, 60)))
"""Unit vectors to the six neighbours."""


def _xy(points: ComplexArray) -> FloatArray:
    return np.stack([points.real, points.imag], axis=-1)


@dataclass(frozen=True, eq=False)
class HexagonalArea:
    """The cells around the sites."""

    centres_m: ComplexArray
    site_distance_m: float

    @property
    def corners_m(self) -> ComplexArray:
        corners: ComplexArray = self.site_distance_m / np.sqrt(3) * TURNS * np.exp(1j * np.pi / 6)
        return corners

    def draw_xy_m(self, count: int, rng: np.random.Generator) -> FloatArray:
        # A hexagon is three rhombi, each spanned by two corners 120° apart.
        centre = self.centres_m[rng.integers(len(self.centres_m), size=count)]
        corner = self.corners_m[2 * rng.integers(3, size=count)]
        return _xy(centre + corner * (rng.random(count) + rng.random(count) * TURNS[2]))

    def outlines_m(self) -> list[FloatArray]:
        return [_xy(centre + self.corners_m) for centre in self.centres_m]


def hexagonal_layout(
    rings: int,
    sectors: int,
    site_distance_m: float,
    wraparound: bool,
    height_m: float,
    power_dbm: float,
    pattern: Pattern,
) -> Layout:
    """Sites numbered ring by ring from the centre. Each first sector points east, at a neighbour."""
    cells = [0j] + [
        ring * TURNS[side] + step * TURNS[(side + 2) % 6]
        for ring in range(1, rings + 1)
        for side in range(6)
        for step in range(ring)
    ]
    sites = np.array(cells)
    # A lone site has no neighbours to wrap: its own cell already holds every nearest point.
    shifts = (rings + 1 + rings * TURNS[1]) * TURNS if wraparound and rings else []
    site, place = np.divmod(np.arange(len(sites) * sectors), sectors)
    # Twice x, in site distances, differs by 1 or 2 between any two neighbours.
    site_colour = np.rint(2 * sites.real).astype(int) % 3
    return Layout(
        site_ids=tuple(str(index) for index in range(len(sites))),
        site_xy_m=_xy(site_distance_m * sites),
        site_counted=np.ones(len(sites), bool),
        sector_ids=tuple(str(index) for index in range(len(site))),
        sector_site=site,
        sector_azimuth_deg=place * 360 / sectors,
        sector_height_m=np.full(len(site), float(height_m)),
        sector_power_dbm=np.full(len(site), float(power_dbm)),
        sector_colour=site_colour if sectors == 1 else place % 3,
        sector_patterns=(pattern,) * len(site),
        wrap_shifts_m=_xy(site_distance_m * np.array([0j, *shifts])),
        area=HexagonalArea(site_distance_m * sites, site_distance_m),
    )
