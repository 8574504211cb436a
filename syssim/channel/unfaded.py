"""The channel `none`."""

import numpy as np

from syssim.channel.model import ChannelModel
from syssim.channel.rays import Links, Rays, Spreads, steering
from syssim.common.choices import register
from syssim.common.streams import Streams


@register("none")
class Unfaded(ChannelModel):
    """No fading: one still plane wave along the direct line."""

    def draw(self, links: Links, streams: Streams) -> Rays:
        departure_deg = links.departure_deg[..., None, None]
        return Rays(
            delays_s=np.zeros((len(links), 1)),
            doppler_hz=np.zeros((len(links), 1, 1)),
            gain=links.bs_amplitude(departure_deg).astype(np.complex64),
            bs_response=steering(links.bs_array, departure_deg),
            ms_response=steering(links.ms_array, links.arrival_deg[:, None, None]),
        )

    def spreads(self, links: Links, streams: Streams) -> Spreads:
        return Spreads(*np.zeros((3, len(links))))
