"""Power azimuth spectra, and the antenna correlation that follows from them (IEEE 802.20, Appendix A)."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from syssim.channel.rays import rms_spread, steering
from syssim.common.arrays import ComplexArray, FloatArray
from syssim.common.units import wrap_deg
from syssim.network.antenna import AntennaArray

LEAST_NODES = 4096
NODES_PER_TURN = 4
"""Of the phase across an array, so that the integral stays right for wide spacings."""
LAPLACIAN_REACH = 12
"""Spreads from the mean, beyond which lies under 1e-7 of the power."""


@dataclass(frozen=True, eq=False)
class AzimuthSpectrum:
    """Power against the offset from the mean angle, even between neighbouring edges."""

    edges_deg: FloatArray
    """Rising, within ±180°."""
    cdf: FloatArray
    """The share of the power below each edge."""

    def offset_deg(self, quantile: FloatArray) -> FloatArray:
        """The offset below which this share of the power lies."""
        offset_deg: FloatArray = np.interp(quantile, self.cdf, self.edges_deg)
        return offset_deg

    def power_between(self, low_deg: FloatArray, high_deg: FloatArray) -> FloatArray:
        """The share of the power on the arc between two offsets, which may pass ±180°."""
        low, high = (
            np.interp(wrap_deg(end), self.edges_deg, self.cdf) + np.rint(end / 360) for end in (low_deg, high_deg)
        )
        share: FloatArray = high - low
        return share

    def nodes(self, array: AntennaArray) -> tuple[FloatArray, FloatArray]:
        """Offsets and their powers, dense enough to integrate this array's response."""
        aperture_wl = float(np.linalg.norm(np.ptp(array.positions_wl, axis=0)))
        low_deg, high_deg = self.edges_deg[[0, -1]].tolist()
        turns = aperture_wl * math.radians(high_deg - low_deg)
        even_deg = np.linspace(low_deg, high_deg, max(LEAST_NODES, math.ceil(NODES_PER_TURN * turns)) + 1)
        edges_deg = np.union1d(self.edges_deg, even_deg)
        powers = np.diff(np.interp(edges_deg, self.edges_deg, self.cdf))
        return ((edges_deg[1:] + edges_deg[:-1]) / 2)[powers > 0], powers[powers > 0]


def uniform_sector(half_width_deg: float) -> AzimuthSpectrum:
    """Even within this angle on either side of the mean."""
    return AzimuthSpectrum(np.array([-half_width_deg, half_width_deg], float), np.array([0.0, 1.0]))


UNIFORM = uniform_sector(180)


@lru_cache(maxsize=32)
def laplacian(spread_deg: float) -> AzimuthSpectrum:
    """exp(-√2 |offset| / spread), cut at ±180° (IEEE 802.20 channel models, 5.2.4 and 5.3.4)."""
    edges_deg = min(180, LAPLACIAN_REACH * spread_deg) * np.linspace(-1, 1, LEAST_NODES + 1)
    area = np.sign(edges_deg) * -np.expm1(-math.sqrt(2) * np.abs(edges_deg) / spread_deg)
    return AzimuthSpectrum(edges_deg, (1 + area / area[-1]) / 2)


def sub_paths(spectrum: AzimuthSpectrum, count: int) -> AzimuthSpectrum:
    """Equal sub-paths at the middles of a spectrum's quantiles, stretched to keep its rms spread."""
    offsets_deg = spectrum.offset_deg((np.arange(count) + 0.5) / count)
    if spectrum is not UNIFORM:
        middles_deg = (spectrum.edges_deg[1:] + spectrum.edges_deg[:-1]) / 2
        offsets_deg *= rms_spread(middles_deg, np.diff(spectrum.cdf)) / offsets_deg.std()
    edges_deg = offsets_deg[:, None] + [-1e-6, 1e-6]
    return AzimuthSpectrum(edges_deg.ravel(), (np.arange(count)[:, None] + [0, 1]).ravel() / count)


def correlation_matrix(array: AntennaArray, angles_deg: FloatArray, powers: FloatArray) -> ComplexArray:
    """R[i, k] = Σ p(θ) exp(j 2π (d_i - d_k) sin θ) / Σ p(θ), for a linear array; other shapes likewise."""
    response = steering(array, angles_deg[None])[:, 0].astype(complex)
    matrix: ComplexArray = (response * (powers / powers.sum())) @ response.conj().T
    return matrix
