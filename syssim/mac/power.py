"""Transmit power."""

from dataclasses import dataclass

import numpy as np
from pydantic import Field

from syssim.common.arrays import FloatArray, IntArray
from syssim.common.choices import Options
from syssim.common.units import from_db

BLOCK_HZ = 180e3
LEAST_SPREAD_SINR = 0.5
"""Below -3 dB rate is nearly in proportion to power, so spreading that over more band gains little (our choice)."""


class PowerControl(Options):
    """Fractional uplink power control: min(Pmax, P0 + 10 lg(blocks of 180 kHz) + alpha · coupling loss)."""

    p0_dbm: float = Field(-106, ge=-200, le=60)
    """For a block of 180 kHz."""
    alpha: float = Field(1, ge=0, le=1)
    """The share of the coupling loss that is made up for."""

    def wanted_dbm(self, coupling_gain_db: FloatArray, band_hz: float) -> FloatArray:
        """The power for this much band, before the MS's limit."""
        return self.p0_dbm + 10 * float(np.log10(band_hz / BLOCK_HZ)) - self.alpha * coupling_gain_db


@dataclass(frozen=True)
class PowerPlan:
    """Power densities, as multiples of a sender's full power spread over the whole band."""

    density: FloatArray
    """[user, subband]: what reports assume. 0 where the user may not be served."""
    limited: bool
    """Whether the user is the sender, so that its sub-bands share its full power."""

    def most_subbands(self, equal_share: FloatArray | float = 0, sinr: FloatArray | float = 0) -> IntArray:
        """[user]: as many as it can fill at its density, where it has this mean `sinr`.

        If that is less than an `equal_share`, it may spread its power toward one for as long as that pays.
        """
        users, subbands = self.density.shape
        if not self.limited:
            return np.full(users, subbands)
        fills = subbands / np.maximum(self.density.max(axis=1), 1) + 1e-4  # so that rounding costs no sub-band
        spread = np.minimum(np.ceil(equal_share), fills * sinr / LEAST_SPREAD_SINR)
        return np.array(np.maximum(fills, spread).clip(1, subbands), int)

    def granted(self, user: IntArray, subband: IntArray) -> FloatArray:
        """The density of each of a frame's grants."""
        density = self.density[user, subband]
        if not self.limited:
            return density
        most: FloatArray = self.density.shape[1] / np.bincount(user)[user]
        return np.minimum(density, most.astype(np.float32))


def uplink_density(
    control: PowerControl, coupling_gain_db: FloatArray, most_dbm: float, occupied_hz: float, subbands: int
) -> FloatArray:
    """[user]: the density that power control asks for, but no more than full power on one sub-band."""
    return np.minimum(from_db(control.wanted_dbm(coupling_gain_db, occupied_hz) - most_dbm), subbands)
