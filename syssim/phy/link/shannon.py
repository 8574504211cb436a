"""The attenuated and truncated Shannon bound."""

from typing import ClassVar

import numpy as np
from pydantic import Field

from syssim.common.arrays import FloatArray
from syssim.common.choices import register
from syssim.phy.link.model import LinkModel


@register("shannon")
class Shannon(LinkModel):
    """min(factor · log2(1 + SINR), ceiling), or 0 below a least SINR. A block above its true rate fails."""

    default_overhead: ClassVar[float] = 0.0  # the factor holds it
    most_offset_db: ClassVar[float] = 0.0  # any rate above the reported one fails on a still channel

    factor: float = Field(0.6, gt=0, le=1)
    """The share of capacity that is reached, after coding loss, control and pilots."""
    max_bps_per_hz: float = Field(4.4, gt=0, le=100)
    """The ceiling of one layer."""
    min_sinr_db: float = Field(-10, ge=-100, le=100)
    """Below this SINR a resource carries nothing."""
    error_target: float = Field(0.01, ge=1e-9, le=0.99)
    """The share of first transmissions that may fail."""

    def rate(self, sinr: FloatArray) -> FloatArray:
        bits = np.minimum(self.factor * np.log2(1 + sinr), self.max_bps_per_hz)
        return np.where(sinr < 10 ** (self.min_sinr_db / 10), 0, bits)
