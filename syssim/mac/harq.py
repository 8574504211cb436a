"""Hybrid ARQ. It is synchronous: a failed block returns one round trip later, as it was, on the same sub-bands."""

import numpy as np
from pydantic import Field

from syssim.common.arrays import FloatArray, IntArray
from syssim.common.choices import Choice, register
from syssim.phy.link.model import Blocks


def as_blocks(sinr: FloatArray, block: IntArray, symbols: FloatArray, copies: IntArray) -> Blocks:
    """For a link model: sinr[grant, ...] without its zeros, which are unused layers and copies yet to come."""
    used = np.flatnonzero(sinr > 0)
    return Blocks(sinr.ravel()[used], block[used // (sinr.size // len(block))], symbols, copies)


@register("chase", "incremental-redundancy")
class Harq(Choice):
    """`chase` adds the SINRs of a block's copies; `incremental-redundancy` adds their information."""

    kind = "HARQ"

    max_transmissions: int = Field(4, ge=1, le=16)
    """After this many a block is dropped. 1 switches HARQ off."""
    round_trip_ms: float = Field(8, ge=0.01, le=1000)
    """From a transmission to its repeat, and to the outer loop's hearing of it; rounded up to whole frames."""

    def combine(self, heard_sinr: FloatArray, block: IntArray, symbols: FloatArray, transmission: IntArray) -> Blocks:
        """What the decoder has, from heard_sinr[grant, transmission, point, layer]."""
        if self.name == "chase":  # SINRs add over the transmissions
            return as_blocks(np.einsum("gtpl->gpl", heard_sinr), block, symbols, np.ones_like(transmission))
        return as_blocks(heard_sinr, block, symbols, transmission + 1)
