"""Warnings for a law that is used outside its stated range."""

import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from syssim.common.arrays import BoolArray
from syssim.common.errors import ModelWarning
from syssim.network.pathloss.law import LinkGeometry

Range = tuple[float, float]
ANY: Range = (0, np.inf)


@dataclass(frozen=True)
class Validity:
    """The ranges that a law's source states."""

    distance_m: Range = ANY
    frequency_mhz: Range = ANY
    bs_height_m: Range = ANY
    ms_height_m: Range = ANY

    def warn_outside(self, law: str, links: LinkGeometry, where: BoolArray | bool = True) -> None:
        """Warn of each quantity that leaves its range. Distances count only on the links `where`.

        Only a user's nearest site counts as a use of the law: every network has far interferers beyond the
        range, and they are too weak to matter.
        """
        nearest = links.distance_m == links.distance_m.min(axis=-1, keepdims=True)
        _warn(law, "a user's distance to its nearest site", links.distance_m[nearest & where], self.distance_m)
        _warn(law, "the frequency", links.frequency_mhz, self.frequency_mhz, "MHz")
        _warn(law, "the BS height", links.bs_height_m, self.bs_height_m)
        _warn(law, "the MS height", links.ms_height_m, self.ms_height_m)


def _warn(law: str, quantity: str, values: ArrayLike, stated: Range, unit: str = "m") -> None:
    low, high = stated
    for side, limit, outside in (("below", low, np.less), ("above", high, np.greater)):
        if np.any(outside(values, limit)):
            warnings.warn(
                f"path loss {law!r} is used outside its range: {quantity} is {side} {limit:g} {unit}",
                ModelWarning,
                stacklevel=1,
            )
