"""The distributions of file sizes and object counts, as functions of a uniform number."""

import math
from dataclasses import dataclass

import numpy as np

from syssim.common.arrays import FloatArray
from syssim.common.errors import InputError


@dataclass(frozen=True)
class Lognormal:
    """Sizes whose mean and deviation hold before the cut. One outside the cut is, in effect, drawn again."""

    mean_bytes: float
    deviation_bytes: float
    min_bytes: float
    max_bytes: float

    def check(self, prefix: str) -> None:
        """Refuse a cut that leaves out the mean. `prefix` starts the names of the four options."""
        if not self.min_bytes <= self.mean_bytes <= self.max_bytes:
            raise InputError(
                f"{prefix}mean_bytes is {self.mean_bytes:g}; it must lie from {prefix}min_bytes "
                f"({self.min_bytes:g}) to {prefix}max_bytes ({self.max_bytes:g})"
            )

    def bits(self, uniform: FloatArray) -> FloatArray:
        """The size at each quantile, rounded to whole bytes."""
        from scipy.special import ndtr, ndtri

        variance = math.log1p((self.deviation_bytes / self.mean_bytes) ** 2)
        if variance == 0:
            return np.full(uniform.shape, 8.0 * round(self.mean_bytes))
        mu, sigma = math.log(self.mean_bytes) - variance / 2, math.sqrt(variance)
        low, high = ndtr((np.log([self.min_bytes, self.max_bytes]) - mu) / sigma)
        size = np.exp(mu + sigma * ndtri(low + uniform * (high - low)))
        bits: FloatArray = 8 * np.rint(np.clip(size, self.min_bytes, self.max_bytes))
        return bits


def pareto_count(uniform: FloatArray, shape: float, scale: float, most: int) -> FloatArray:
    """A Pareto variable less its scale, rounded and capped. The mean is 5.6 for 1.1, 2 and 53."""
    return np.minimum(np.rint(scale * (1 - uniform) ** (-1 / shape) - scale), most)
