"""The information that a constellation carries through AWGN."""

import math
from functools import cache

import numpy as np
from numpy.polynomial.hermite_e import hermegauss

from syssim.common.arrays import FloatArray, IntArray
from syssim.common.units import from_db
from syssim.phy.link.numerics import Lookup

MODULATION_BITS = (1, 2, 4, 6, 8, 10)
"""BPSK and square QAM. A modulation's row in the look-up tables is its bits // 2."""
LOWEST_DB, HIGHEST_DB = -50.0, 60.0
"""The range of the tables. An SNR outside it counts as the nearer end."""


def level_db(snr: FloatArray) -> FloatArray:
    """A linear SNR in dB, held within the range of the tables."""
    held_db: FloatArray = 10 * np.log10(snr.clip(10 ** (LOWEST_DB / 10), 10 ** (HIGHEST_DB / 10)))
    return held_db


def equivocation_moments(modulation_bits: int, snr: FloatArray, bitwise: bool = False) -> tuple[FloatArray, FloatArray]:
    """Mean (bits) and variance (bits²) of -log2 P(sent | received), at each linear Es/N0 [point].

    The mutual information is `modulation_bits` less the mean, and the variance is the channel's dispersion.
    `bitwise` takes each Gray-labelled bit by itself, as the demapper in front of a binary decoder does.
    Square QAM is two independent amplitude ladders, so Gauss-Hermite quadrature over one real noise serves.
    """
    ladders = min(modulation_bits, 2)
    bits = modulation_bits // ladders
    level = np.arange(2**bits)
    noise, weight = hermegauss(40)
    weight = weight / weight.sum()
    spacing = np.sqrt(24 * snr / (ladders * (4**bits - 1)))  # in standard deviations of the noise
    distance = spacing[:, None, None] * np.arange(-level[-1], level[-1] + 1)
    # p(received | a level so many steps away) / p(received | sent), as [point, noise, step]
    ratio = np.exp(np.maximum(distance * (noise[:, None] - distance / 2), -100))
    gray = level ^ (level >> 1)
    decisions = 1 << np.arange(bits) if bitwise else level[-1:]  # the label's bits that each one covers
    senders = level[: len(level) // 2]  # the upper half of the ladder mirrors the lower
    mean, square = np.zeros((2, len(snr)))
    for sent in senders:
        likelihood = ratio[..., level[-1] - sent :][..., : len(level)]
        wrong = (((gray ^ gray[sent])[:, None] & decisions) > 0).astype(float)
        doubt = np.log1p((likelihood @ wrong) / (likelihood @ (1 - wrong))).sum(axis=-1) / math.log(2)
        mean += doubt @ weight / len(senders)
        square += doubt**2 @ weight / len(senders)
    return ladders * mean, ladders * (square - mean**2)


class Constellations:
    """Information against SNR, and back, for the modulations up to `most_bits`. Arguments broadcast.

    It is held as equivocation, the bits of a symbol that are still in doubt, which keeps its precision
    where the information is all but full.
    """

    def __init__(self, most_bits: int, bitwise: bool = False) -> None:
        modulations = MODULATION_BITS[: most_bits // 2 + 1]
        grid_db = np.linspace(LOWEST_DB, HIGHEST_DB, 441)
        snr = from_db(grid_db)
        moments = np.array([equivocation_moments(bits, snr, bitwise) for bits in modulations])
        # A trace of doubt that falls with SNR keeps the curves invertible where the true one underflows.
        doubt, dispersion = moments.swapaxes(0, 1) + 1e-9 / (1 + snr)
        self._equivocation, self._dispersion = Lookup(grid_db, doubt), Lookup(grid_db, dispersion)
        odds_grid = np.linspace(-15, 40, 1101)
        odds = _log_odds(np.array(modulations)[:, None], doubt)
        self._snr_db = Lookup(odds_grid, np.array([np.interp(odds_grid, row, grid_db) for row in odds]))

    def equivocation(self, modulation_bits: IntArray, snr_db: FloatArray) -> FloatArray:
        """The bits in a symbol less its mutual information."""
        return self._equivocation(modulation_bits // 2, snr_db)

    def information(self, modulation_bits: IntArray, snr_db: FloatArray) -> FloatArray:
        """The mutual information, in bits a symbol."""
        return modulation_bits - self.equivocation(modulation_bits, snr_db)

    def dispersion(self, modulation_bits: IntArray, snr_db: FloatArray) -> FloatArray:
        """The variance of one symbol's information, in bits²."""
        return self._dispersion(modulation_bits // 2, snr_db)

    def snr_db(self, modulation_bits: IntArray, equivocation: FloatArray) -> FloatArray:
        """The SNR that leaves this equivocation."""
        return self._snr_db(modulation_bits // 2, _log_odds(modulation_bits, equivocation))


def _log_odds(modulation_bits: IntArray, equivocation: FloatArray) -> FloatArray:
    """ln(information / equivocation), in which SNR in dB is smooth enough for a uniform grid."""
    return np.log(modulation_bits / np.maximum(equivocation, 1e-30) - 1)


constellations = cache(Constellations)
"""The tables, made on first use."""
