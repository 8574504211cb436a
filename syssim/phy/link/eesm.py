"""Effective SNR by the exponential mapping."""

from functools import lru_cache

import numpy as np
from pydantic import Field

from syssim.common.arrays import FloatArray, IntArray
from syssim.common.choices import register
from syssim.common.units import from_db, to_db
from syssim.phy.link.adaptation import McsLinkModel
from syssim.phy.link.curves import Schemes
from syssim.phy.link.information import HIGHEST_DB, LOWEST_DB, level_db
from syssim.phy.link.model import Blocks
from syssim.phy.link.numerics import zero_crossing

FIT_BRANCHES = np.array([1, 2, 4])
"""β is fitted on Rayleigh fading with these orders of diversity."""


def fitted_beta(schemes: Schemes) -> FloatArray:
    """The β [mcs] with which EESM agrees on average with mutual information, where 10% of blocks fail."""
    from scipy.special import gammaincinv

    tables, modulation = schemes.constellations, schemes.modulation_bits
    # Axes are [quantile, diversity, mcs].
    fading_db = to_db(gammaincinv(FIT_BRANCHES, (np.arange(32)[:, None] + 0.5) / 32))[..., None]
    target_db = schemes.required_snr_db(0.1)

    def information_excess_db(shift_db: FloatArray) -> FloatArray:
        doubt = tables.equivocation(modulation, fading_db + shift_db).mean(axis=0)
        return tables.snr_db(modulation, doubt) - target_db

    sinr = from_db(fading_db + zero_crossing(information_excess_db, LOWEST_DB, HIGHEST_DB))

    def eesm_excess_db(beta_db: FloatArray) -> FloatArray:
        beta, least = from_db(beta_db), sinr[0]
        snr = least - beta * np.log(np.exp((least - sinr) / beta).mean(axis=0))
        excess_db: FloatArray = to_db(snr).mean(axis=0) - target_db
        return excess_db

    return from_db(zero_crossing(eesm_excess_db, -20, 40))


@lru_cache(maxsize=8)
def _betas(schemes: Schemes, common: float | None) -> FloatArray:
    given = [mcs.beta or common for mcs in schemes.table]
    return np.array([own or fit for own, fit in zip(given, fitted_beta(schemes), strict=True)], np.float32)


def _above_least(blocks: Blocks) -> tuple[FloatArray, FloatArray]:
    """Each block's least SINR, and every SINR's excess over it: so one term of each mean is 1, never 0."""
    sinr = np.minimum(blocks.sinr, 10 ** (HIGHEST_DB / 10), dtype=np.float32)
    least = np.full(len(blocks.symbols), np.inf, np.float32)
    np.minimum.at(least, blocks.block, sinr)
    return least, sinr - least[blocks.block]


def _decay(exponent: FloatArray) -> FloatArray:
    """exp, in place, stopping short of the slow subnormal numbers."""
    return np.exp(exponent.clip(-60, 0, out=exponent), out=exponent)


@register("eesm")
class Eesm(McsLinkModel):
    """A block is worth an AWGN channel of SNR -β ln mean exp(-SINR / β)."""

    beta: float | None = Field(None, ge=0.01, le=10_000)
    """β, linear, for every MCS whose table gives none. Null fits each to the mutual-information model."""

    @property
    def betas(self) -> FloatArray:
        """The β in use [mcs]."""
        return _betas(self.schemes, self.beta)

    def effective_snr_db(self, blocks: Blocks, mcs: IntArray) -> FloatArray:
        beta = self.betas[mcs]
        least, excess = _above_least(blocks)
        return level_db(least - beta * np.log(blocks.mean(_decay(-excess / beta[blocks.block]))))

    def candidate_snr_db(self, blocks: Blocks) -> FloatArray:
        from scipy.sparse import csc_array

        beta = self.betas
        least, excess = _above_least(blocks)
        # Blocks.mean as a matrix, which takes every MCS in one pass.
        share = (1 / np.bincount(blocks.block)).astype(np.float32)[blocks.block]
        mean = csc_array((share, blocks.block, np.arange(len(share) + 1)), (len(least), len(share)))
        exponent = np.dot(excess[:, None], -1 / beta[None])  # [resource, mcs]
        return level_db(least[:, None] - beta * np.log(mean @ _decay(exponent)))
