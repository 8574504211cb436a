"""The channel `delay-line`: a tapped delay line that the user writes in the scenario."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from syssim.channel.rays import Links
from syssim.channel.tapped.doppler import rounded_spectrum
from syssim.channel.tapped.line import Motion
from syssim.channel.tapped.profile import Profile, table_profile
from syssim.channel.tapped.spatial import Side, SpatialLine
from syssim.common.choices import register
from syssim.common.streams import Streams

MOST_TAPS = 200
ONE_A_TAP = Field(min_length=1, max_length=MOST_TAPS)


@register("delay-line")
class OwnLine(SpatialLine):
    """Your own taps. With no options: flat Rayleigh fading, independent between all antennas."""

    delays_ns: Annotated[tuple[Annotated[float, Field(ge=0, le=1e6)], ...], ONE_A_TAP] = (0.0,)
    """Each tap's delay."""
    powers_db: Annotated[tuple[Annotated[float, Field(ge=-200, le=200)], ...], ONE_A_TAP] = (0.0,)
    """Each tap's mean power, fixed part included. They are scaled to add up to 1."""
    k_factors: Annotated[tuple[Annotated[float, Field(ge=0, le=1e9)], ...], ONE_A_TAP] | None = None
    """Each tap's fixed over scattered power, linear; the fixed part is on the direct line. null: all 0."""
    doppler_spectrum: Literal["moving", "rounded"] = "moving"
    """`moving` follows from the MS spectrum, and is Jakes's if that is uniform. `rounded` is 802.16a's."""
    doppler_hz: float | None = Field(None, ge=0, le=1e5)
    """The largest shift. null: speed over wavelength."""
    rays_per_tap: int | None = Field(None, ge=1, le=4096)
    """In a drop; more are slower and closer to Gaussian. null: 128 over the taps, and at least 24."""

    @model_validator(mode="after")
    def _one_value_a_tap(self) -> Self:
        for key, values in (("powers_db", self.powers_db), ("k_factors", self.k_factors)):
            if values is not None and len(values) != len(self.delays_ns):
                raise ValueError(
                    f"{key} and delays_ns need one value for each tap; "
                    f"they have {len(values)} and {len(self.delays_ns)}"
                )
        return self

    def profile(self, links: Links, streams: Streams) -> Profile:
        return table_profile(np.multiply(self.delays_ns, 1e-9), self.powers_db, self.k_factors or 0.0)

    def motion(self, links: Links) -> Motion:
        moving = super().motion(links)
        return Motion(
            moving.max_doppler_hz if self.doppler_hz is None else np.full((1, 1), self.doppler_hz),
            moving.spectrum if self.doppler_spectrum == "moving" else rounded_spectrum(),
        )

    def own_spectrum(self, side: Side) -> None:
        return None

    def follows_speed(self) -> bool:
        return self.doppler_hz is None

    def drop_rays(self, taps: int) -> int:
        return self.rays_per_tap or super().drop_rays(taps)
