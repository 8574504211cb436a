"""The base of every channel model."""

from abc import abstractmethod

import numpy as np

from syssim.channel.rays import Links, Rays, Spreads
from syssim.common.arrays import ComplexArray, FloatArray
from syssim.common.choices import Choice, ask, blame, checked, checked_kind
from syssim.common.errors import InputError
from syssim.common.streams import Streams
from syssim.network.antenna import AntennaArray


class ChannelModel(Choice):
    """Draws rays for links. Only `draw` must be written."""

    kind = "channel"

    @abstractmethod
    def draw(self, links: Links, streams: Streams) -> Rays:
        """The rays of these links. The numbers of taps and rays may not depend on which links they are.

        Take a stream for each purpose, and phases from `streams("phases", links.band)`, so that proposals
        with other antennas meet the same paths.
        """

    def spreads(self, links: Links, streams: Streams) -> Spreads:
        """The spreads of the rays that `draw` gives for the same arguments."""
        unknown = np.full(len(links), np.nan)
        return Spreads(1e9 * self.draw(links, streams).delay_spread_s(), unknown, unknown)

    def check(self, bs_array: AntennaArray, ms_array: AntennaArray) -> None:
        """Raise InputError if the model cannot serve these arrays. By default, polarised ones are refused."""
        if bs_array.slant_deg is not None or ms_array.slant_deg is not None:
            raise InputError(f"channel {self.name!r} does not model polarisation; use an scm or winner channel")

    def spread_correlation(self) -> FloatArray:
        """The correlation matrix of delay spread, angle spread and shadowing gain."""
        return np.eye(3)

    def line_of_sight(self) -> bool | None:
        """The state that the model forces on every link, path loss included. None follows the law's draw."""
        return None

    def gain_reduction_db(self) -> float:
        """The loss that the model's own table adds for a directional MS antenna."""
        return 0.0

    def correlation_matrices(self, links: Links) -> tuple[ComplexArray, ComplexArray] | None:
        """The BS and MS matrices [link, element, element] of the first sector, if the model colours with any."""
        return None


def draw_rays(model: ChannelModel, links: Links, streams: Streams) -> Rays:
    """The links' rays. Those of a user's own model are checked."""
    rays = checked_kind(model, ask(model, model.draw, links, streams), Rays)
    with blame(model):
        count, paths = len(links), rays.sizes()[4:]
    sectors, bs, ms = links.sectors, links.bs_array.size, links.ms_array.size
    return Rays(
        checked(model, "delays_s", rays.delays_s, (count, paths[0]), bounds=(0, 1)),
        checked(model, "doppler_hz", rays.doppler_hz, (count, *paths)),
        checked(model, "gain", rays.gain, (count, sectors, *paths), np.complex64),
        checked(model, "bs_response", rays.bs_response, (count, sectors, bs, *paths), np.complex64),
        checked(model, "ms_response", rays.ms_response, (count, ms, *paths), np.complex64),
    )
