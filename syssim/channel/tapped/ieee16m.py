"""The five correlation scenarios that were proposed for 802.16m."""

from typing import Any

import numpy as np
from pydantic import Field

from syssim.channel.rays import Links
from syssim.channel.tapped.azimuth import UNIFORM, laplacian, sub_paths
from syssim.channel.tapped.ends import Ends
from syssim.channel.tapped.line import Motion, TappedChannel
from syssim.channel.tapped.profile import Profile, exponential_profile
from syssim.common.choices import register
from syssim.common.data import read_table
from syssim.common.streams import Streams

DECAY_DB = 3.0
"""From one tap to the next (our choice: the source gives no profile)."""


@register("16m-suburb", "16m-hill", "16m-urban", "16m-marketplace", "16m-indoor")
class CorrelationScenario(TappedChannel):
    """Equally spaced taps, with Laplacian sub-paths at the BS and a uniform spectrum at the MS."""

    delay_spread_ns: float | None = Field(None, ge=0, le=1e5)
    """The rms delay. null: the table's."""
    doppler_hz: float | None = Field(None, ge=0, le=1e5)
    """The largest shift. null: the table's on a single link, and speed over wavelength in a drop."""

    @property
    def _row(self) -> dict[str, Any]:
        row: dict[str, Any] = read_table("channel/tapped/ieee16m")[self.name]
        return row

    def profile(self, links: Links, streams: Streams) -> Profile:
        spread_ns = 1e3 * self._row["delay_spread_us"] if self.delay_spread_ns is None else self.delay_spread_ns
        return exponential_profile(np.array([1e-9 * spread_ns]), self._row["paths"], DECAY_DB, np.zeros(1))

    def motion(self, links: Links) -> Motion:
        if self.doppler_hz is None and not links.link_level:
            return Motion(links.max_doppler_hz[:, None], UNIFORM)
        doppler_hz = self._row["doppler_hz"] if self.doppler_hz is None else self.doppler_hz
        return Motion(np.full((1, 1), doppler_hz, float), UNIFORM)

    def ends(self) -> Ends:
        spread_deg = self._row["azimuth_spread_deg"]
        spectrum = UNIFORM if spread_deg == 360 else laplacian(spread_deg)
        return Ends(sub_paths(spectrum, self._row["sub_paths"]), UNIFORM)

    def follows_speed(self) -> bool:
        return False
