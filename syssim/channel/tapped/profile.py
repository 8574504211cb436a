"""Power delay profiles, and the tables that hold them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from syssim.channel.rays import rms_spread
from syssim.common.arrays import FloatArray
from syssim.common.units import from_db


@dataclass(frozen=True)
class Profile:
    """Arrays are [link, tap], or [1, tap] if all links share them. A link's powers add up to 1."""

    delays_s: FloatArray
    scattered: FloatArray
    fixed: FloatArray
    """The power of the part that does not fade."""

    @property
    def rms_delay_s(self) -> FloatArray:
        """[link]"""
        return rms_spread(self.delays_s, self.scattered + self.fixed)


def table_profile(delays_s: ArrayLike, powers_db: ArrayLike, k_factors: ArrayLike = 0.0) -> Profile:
    """Taps scaled to unit total power, each split by its linear K: fixed over scattered power."""
    powers = np.atleast_2d(from_db(powers_db))
    scattered = powers / powers.sum() / np.add(k_factors, 1)
    return Profile(np.atleast_2d(np.asarray(delays_s, float)), scattered, scattered * k_factors)


def exponential_profile(rms_delay_s: FloatArray, taps: int, decay_db: float, k_factor: FloatArray) -> Profile:
    """A spike at delay 0 with K times the power of an exponential (IEEE 802.16a-03/01, delay profile).

    The arrays are [link]. The taps are spaced to give the rms delay. With K = 0 the exponential stands alone.
    """
    place = np.arange(taps, dtype=float)
    falling = from_db(-decay_db * place)
    scattered = falling / falling.sum() / (1 + k_factor[:, None])
    fixed = (place == 0) * (k_factor / (1 + k_factor))[:, None]
    spacing_s = rms_delay_s / rms_spread(place, scattered + fixed)
    return Profile(spacing_s[:, None] * place, scattered, fixed)
