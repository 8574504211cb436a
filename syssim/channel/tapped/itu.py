"""The ITU profiles, and 802.20's four link-level cases on them."""

from typing import Self

import numpy as np
from pydantic import Field, model_validator

from syssim.channel.rays import Links
from syssim.channel.tapped.profile import Profile, table_profile
from syssim.channel.tapped.spatial import Side, SpatialLine, SpectrumName
from syssim.common.choices import register
from syssim.common.data import read_table
from syssim.common.streams import Streams
from syssim.common.units import from_db

LOS_ARRIVAL_DEG = 22.5
LOS_K_FACTOR_DB = 6.0


def itu_profile(name: str) -> Profile:
    """The taps of `itu-ped-a` and the like."""
    taps = read_table("channel/tapped/itu")["profiles"][name]
    return table_profile(np.multiply(taps["delays_ns"], 1e-9), taps["powers_db"])


@register("itu-ped-a", "itu-ped-b", "itu-veh-a", "itu-veh-b")
class Itu(SpatialLine):
    """An ITU profile, with a Laplacian spectrum at the BS and a uniform one at the MS."""

    def profile(self, links: Links, streams: Streams) -> Profile:
        return itu_profile(self.name)


@register("link-case-2", "link-case-3", "link-case-4")
class LinkCase(SpatialLine):
    """An 802.20 link-level case: an ITU profile, Laplacian spectra and a direction of travel."""

    def profile(self, links: Links, streams: Streams) -> Profile:
        return itu_profile(read_table("channel/tapped/itu")["cases"][self.name]["profile"])

    def own_spectrum(self, side: Side) -> SpectrumName:
        return "laplacian"

    def own_angles_deg(self) -> dict[str, float]:
        return super().own_angles_deg() | {
            "travel_deg": read_table("channel/tapped/itu")["cases"][self.name]["travel_deg"]
        }


@register("link-case-1")
class FirstLinkCase(LinkCase):
    """802.20's link-level case on Pedestrian A, which may have line of sight."""

    los: bool = False
    """Add a ray on the direct line; the other power then arrives uniformly."""
    k_factor_db: float | None = Field(None, ge=-50, le=50)
    """That ray's power over all the rest. null: 6."""

    @model_validator(mode="after")
    def _k_factor_needs_los(self) -> Self:
        if self.k_factor_db is not None and not self.los:
            raise ValueError("k_factor_db needs los: true")
        return self

    def profile(self, links: Links, streams: Streams) -> Profile:
        taps = super().profile(links, streams)
        k_factor = self.los * from_db(LOS_K_FACTOR_DB if self.k_factor_db is None else self.k_factor_db)
        first = taps.delays_s == 0
        return Profile(taps.delays_s, taps.scattered / (k_factor + 1), first * k_factor / (k_factor + 1))

    def own_spectrum(self, side: Side) -> SpectrumName:
        return "uniform" if self.los and side == "ms" else "laplacian"

    def own_angles_deg(self) -> dict[str, float]:
        return super().own_angles_deg() | ({"ms_angle_deg": LOS_ARRIVAL_DEG} if self.los else {})

    def line_of_sight(self) -> bool:
        return self.los
