"""The elevation spectra that the IEEE 802.16m contribution adds to the WINNER II delay lines."""

from typing import Literal

import numpy as np

from syssim.common.arrays import FloatArray
from syssim.common.choices import Options
from syssim.common.data import read_table

ElevationName = Literal["a1", "b1", "b2", "b4", "c1", "c2", "c3", "d1", "d2"]


class ElevationSpectrum(Options):
    """One end's entry in winner.yaml, which explains the fields."""

    mean_deg: float = 0
    spread_deg: float = 0
    street_spread_deg: float = 0
    highest_deg: float | None = None

    def draw_deg(self, shape: tuple[int, ...], rng: np.random.Generator, depth: FloatArray | float = 0.0) -> FloatArray:
        """Elevations within ±90°. `depth` runs from 0 for an antenna at the roofs to 1 on the ground."""
        if self.highest_deg is not None:
            return self.highest_deg * rng.random(shape, np.float32)
        scale_deg = (self.spread_deg + self.street_spread_deg * depth) / np.sqrt(2)
        elevation_deg: FloatArray = self.mean_deg + scale_deg * rng.laplace(size=shape)
        return np.clip(elevation_deg, -90, 90).astype(np.float32)


def elevation_spectrum(environment: str, end: Literal["bs", "ms"]) -> ElevationSpectrum:
    return ElevationSpectrum(**read_table("channel/geometric/winner")["elevation"][environment][end])
