"""Effective SNR by mean mutual information (RBIR)."""

import numpy as np

from syssim.common.arrays import FloatArray, IntArray
from syssim.common.choices import register
from syssim.phy.link.adaptation import McsLinkModel
from syssim.phy.link.information import level_db
from syssim.phy.link.model import Blocks


@register("mutual-information")
class MutualInformation(McsLinkModel):
    """A block is worth the AWGN channel on which its constellation carries the same mean information."""

    def effective_snr_db(self, blocks: Blocks, mcs: IntArray) -> FloatArray:
        schemes = self.schemes
        tables, modulation = schemes.constellations, schemes.modulation_bits[mcs]
        doubt = tables.equivocation(modulation[blocks.block], level_db(blocks.sinr))
        return tables.snr_db(modulation, blocks.mean(doubt))

    def candidate_snr_db(self, blocks: Blocks) -> FloatArray:
        schemes = self.schemes
        tables, modulation = schemes.constellations, schemes.modulations[:, None]
        doubt = tables.equivocation(modulation, level_db(blocks.sinr))
        snr_db = tables.snr_db(modulation, np.array([blocks.mean(row) for row in doubt]))
        return snr_db[schemes.modulation_of].T
