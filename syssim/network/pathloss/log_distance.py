"""A straight line against the logarithm of distance."""

import numpy as np
from pydantic import Field

from syssim.common.arrays import FloatArray
from syssim.common.choices import register
from syssim.network.pathloss.law import LinkGeometry, PathLoss


@register("log-distance")
class LogDistance(PathLoss):
    """A loss at 1 km and a slope, from 1 m on. The defaults are 3GPP TR 36.814's macro cell at 2 GHz."""

    loss_at_1km_db: float = Field(128.1, ge=0, le=300)
    """The loss at 1 km."""
    slope_db: float = Field(37.6, ge=0, le=100)
    """The added loss at ten times the distance."""

    def loss_db(self, links: LinkGeometry) -> FloatArray:
        return self.loss_at_1km_db + self.slope_db * np.log10(np.maximum(links.distance_m, 1) / 1000)
