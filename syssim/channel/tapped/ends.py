"""The two ends of a tapped delay line: their correlation matrices, and rays that have them."""

from dataclasses import dataclass

import numpy as np

from syssim.channel.rays import Links, steering
from syssim.channel.tapped.azimuth import AzimuthSpectrum, correlation_matrix
from syssim.channel.tapped.doppler import stratified_quantiles
from syssim.channel.tapped.matrices import Matrix, as_matrix, matrix_root
from syssim.common.arrays import ComplexArray, FloatArray
from syssim.common.streams import Streams
from syssim.common.units import phasor
from syssim.network.antenna import AntennaArray

End = AzimuthSpectrum | float | Matrix
"""What correlates an array: a spectrum about the direct line, one coefficient for all pairs, or a matrix."""
RayShape = tuple[int, int, int]
"""Links, taps and rays."""


@dataclass(frozen=True)
class Ends:
    """The correlation of each tap is the Kronecker product of the two ends'."""

    bs: End
    ms: End
    pattern_weighting: bool = True
    """Whether the BS element pattern multiplies the BS spectrum, or is taken on the direct line alone."""

    def bs_matrix(self, link: Links, sector: int = 0) -> tuple[ComplexArray, float]:
        """One link's matrix, and the mean power gain of its BS element."""
        direct_gain = float(link.bs_amplitude(link.departure_deg)[0, sector] ** 2)
        if not isinstance(self.bs, AzimuthSpectrum):
            return as_matrix(self.bs, link.bs_array.size), direct_gain
        offsets_deg, powers = self.bs.nodes(link.bs_array)
        angles_deg = link.departure_deg[..., None] + offsets_deg
        powers = powers * (link.bs_amplitude(angles_deg)[0, sector] ** 2 if self.pattern_weighting else direct_gain)
        return correlation_matrix(link.bs_array, angles_deg[0, sector], powers), float(powers.sum())

    def ms_matrix(self, link: Links) -> ComplexArray:
        """One link's matrix."""
        if not isinstance(self.ms, AzimuthSpectrum):
            return as_matrix(self.ms, link.ms_array.size)
        offsets_deg, powers = self.ms.nodes(link.ms_array)
        return correlation_matrix(link.ms_array, link.arrival_deg[0] + offsets_deg, powers)

    def draw_bs(self, links: Links, shape: RayShape, streams: Streams) -> tuple[FloatArray, ComplexArray]:
        """Amplitudes [link, sector, tap, ray] and responses of random rays whose mean c cᴴ is the matrix."""
        amplitude = links.bs_amplitude(links.departure_deg)[..., None, None]
        if not isinstance(self.bs, AzimuthSpectrum):
            response = _coloured(self.bs, links.bs_array, shape, streams("bs columns"))
            return amplitude, np.repeat(response[:, None], links.sectors, axis=1)
        angles_deg = _angles_deg(self.bs, links.departure_deg, shape, streams("bs angles"))
        if self.pattern_weighting:
            amplitude = links.bs_amplitude(angles_deg)
        return amplitude, steering(links.bs_array, angles_deg)

    def draw_ms(self, links: Links, shape: RayShape, streams: Streams) -> ComplexArray:
        """Responses [link, element, tap, ray], likewise."""
        if not isinstance(self.ms, AzimuthSpectrum):
            return _coloured(self.ms, links.ms_array, shape, streams("ms columns"))
        angles_deg = _angles_deg(self.ms, links.arrival_deg[:, None], shape, streams("ms angles"))
        return steering(links.ms_array, angles_deg[:, 0])


def _angles_deg(
    spectrum: AzimuthSpectrum, mean_deg: FloatArray, shape: RayShape, rng: np.random.Generator
) -> FloatArray:
    """[link, sector, tap, ray], shuffled so that the two ends and the Doppler shift are independent."""
    offsets_deg = rng.permuted(spectrum.offset_deg(stratified_quantiles(*shape, rng)), axis=-1)
    return mean_deg.astype(np.float32)[..., None, None] + offsets_deg.astype(np.float32)[:, None]


def _coloured(
    correlation: float | Matrix, array: AntennaArray, shape: RayShape, rng: np.random.Generator
) -> ComplexArray:
    """[link, element, tap, ray]: the root's columns, mixed with random phases."""
    root = matrix_root(as_matrix(correlation, array.size)).astype(np.complex64)
    white = phasor(rng.random((array.size, *shape), np.float32))
    return np.ascontiguousarray(np.tensordot(root, white, 1).swapaxes(0, 1))
