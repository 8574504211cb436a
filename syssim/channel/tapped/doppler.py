"""Doppler spectra, and the shifts that give a sum of equal rays such a spectrum."""

from dataclasses import dataclass

import numpy as np

from syssim.channel.tapped.azimuth import AzimuthSpectrum
from syssim.common.arrays import FloatArray

POINTS = 4097
GUARD = 0.2
"""On a single link, the part of its stratum that a ray leaves free on either side."""
EDGE_DEG = 9
EDGE_SHARE = 0.05
"""A spectrum is flattened this near its edges, where rays would crowd. Jakes's shifts move by up to 0.3%."""


@dataclass(frozen=True, eq=False)
class DopplerSpectrum:
    """Power against the shift, which is in units of the largest shift."""

    shifts: FloatArray
    cdf: FloatArray

    def shift(self, quantile: FloatArray) -> FloatArray:
        """The shift below which this share of the power lies."""
        shift: FloatArray = np.interp(quantile, self.cdf, self.shifts)
        return shift

    def quantile(self, shift: float) -> float:
        """The share of the power below this shift."""
        return float(np.interp(shift, self.shifts, self.cdf))


def rounded_spectrum() -> DopplerSpectrum:
    """S(f) = 1 - 1.72 f² + 0.785 f⁴ for |f| ≤ 1, of fixed links (IEEE 802.16a-03/01)."""
    shifts = np.linspace(-1, 1, POINTS)
    area = shifts - 1.72 * shifts**3 / 3 + 0.785 * shifts**5 / 5
    return DopplerSpectrum(shifts, (1 + area / area[-1]) / 2)


def travel_spectrum(arrivals: AzimuthSpectrum, heading_deg: float) -> DopplerSpectrum:
    """For an MS that moves at this angle to the mean arrival (IEEE 802.20 channel models, 5.3.6).

    A wave from ψ off the heading is shifted by cos ψ. Uniform arrivals give Jakes's spectrum.
    """
    off_deg = np.linspace(180, 0, POINTS)
    cdf = np.maximum.accumulate(1 - arrivals.power_between(heading_deg - off_deg, heading_deg + off_deg))
    crowded = (np.abs(off_deg - 90) > 90 - EDGE_DEG) & (np.abs(cdf - 0.5) > 0.5 - EDGE_SHARE)
    crowded[[0, -1]] = False
    return DopplerSpectrum(np.cos(np.radians(off_deg[~crowded])), cdf[~crowded])


def stratified_quantiles(links: int, taps: int, rays: int, rng: np.random.Generator) -> FloatArray:
    """[link, tap, ray]: ray r lies anywhere in the r-th of equal strata, so links average to the spectrum."""
    return (np.arange(rays, dtype=np.float32) + rng.random((links, taps, rays), np.float32)) / rays


def separated_quantiles(links: int, taps: int, rays: int, rng: np.random.Generator) -> FloatArray:
    """[link, tap, ray]: stratified, and such that no two rays of a link come close.

    Two rays at one shift would add in amplitude for ever, and spoil every average over time. So a stratum's
    rays, one from each tap, are spaced evenly over its middle; where they start is drawn for each stratum.
    """
    place = (rng.random((links, 1, rays)) + np.arange(taps)[:, None] / taps) % 1
    return (np.arange(rays) + GUARD + (1 - 2 * GUARD) * place) / rays
