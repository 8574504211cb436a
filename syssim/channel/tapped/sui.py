"""The six modified SUI channels for fixed wireless links (IEEE 802.16a-03/01)."""

import warnings
from typing import Any, Literal, Self

import numpy as np
from pydantic import model_validator

from syssim.channel.rays import Links
from syssim.channel.tapped.doppler import rounded_spectrum
from syssim.channel.tapped.ends import Ends
from syssim.channel.tapped.line import Motion, TappedChannel
from syssim.channel.tapped.profile import Profile, table_profile
from syssim.common.choices import register
from syssim.common.data import read_table
from syssim.common.errors import ModelWarning
from syssim.common.streams import Streams


@register("sui-1", "sui-2", "sui-3", "sui-4", "sui-5", "sui-6")
class Sui(TappedChannel):
    """Three taps with the rounded Doppler spectrum; the first may have a fixed part. Speed plays no part."""

    antenna: Literal["omni", "directional"] = "omni"
    """The subscriber antenna. `directional` is 30° wide, and brings the table's gain reduction."""
    coverage_percent: Literal[90, 75, 50] = 90
    """The share of the cell with at least the K-factor that is used. Only SUI-5 and SUI-6 have 50."""

    @model_validator(mode="after")
    def _coverage_is_in_the_table(self) -> Self:
        if self.coverage_percent not in self._row[self.antenna]["k_factor"]:
            raise ValueError(f"{self.name} has no K-factor for coverage_percent 50; use 90 or 75")
        return self

    @property
    def _row(self) -> dict[str, Any]:
        row: dict[str, Any] = read_table("channel/tapped/sui")[self.name]
        return row

    def profile(self, links: Links, streams: Streams) -> Profile:
        if not links.link_level and (self.antenna == "omni") != (links.ms_beamwidth_deg == 360):
            warnings.warn(
                f"channel {self.name!r} has the taps for antenna: {self.antenna}, "
                f"but ms.beamwidth_deg is {links.ms_beamwidth_deg:g}",
                ModelWarning,
                stacklevel=1,
            )
        taps = self._row[self.antenna]
        k_factors = [taps["k_factor"][self.coverage_percent], 0, 0]
        return table_profile(np.multiply(self._row["delays_us"], 1e-6), taps["powers_db"], k_factors)

    def motion(self, links: Links) -> Motion:
        return Motion(np.array([self._row["doppler_hz"]], float), rounded_spectrum())

    def ends(self) -> Ends:
        return Ends(self._row["antenna_correlation"], self._row["antenna_correlation"])

    def follows_speed(self) -> bool:
        return False

    def gain_reduction_db(self) -> float:
        return float(self._row["gain_reduction_db"]) if self.antenna == "directional" else 0.0
