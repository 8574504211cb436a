"""The keys that a proponent may change."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from syssim.common.choices import Options
from syssim.network.antenna import AntennaArray, Polarisation, linear_array, slants_deg

Position = Annotated[
    tuple[Annotated[float, Field(ge=-1000, le=1000)], ...], Field(min_length=1, max_length=3)
]


def _array(
    elements: int, spacing_wl: float, polarisation: Polarisation, positions: tuple[Position, ...] | None
) -> AntennaArray:
    if positions is None:
        return linear_array(elements, spacing_wl, polarisation)
    along, out, up = np.array([(*position, 0.0, 0.0)[:3] for position in positions]).T
    return AntennaArray(np.stack([out, along, up], axis=1), slants_deg(elements, polarisation))


class Proposal(Options):
    """The antennas and the air interface."""

    bs_antennas: int = Field(2, ge=1, le=64)
    """Elements in a sector's array."""
    bs_spacing_wavelengths: float = Field(4, ge=0, le=100)
    """Between the places of a linear array."""
    bs_polarisation: Polarisation = "none"
    """`none` leaves polarisation out. `slant-45` puts a +45° and a -45° element at each place."""
    bs_positions_wavelengths: tuple[Position, ...] | None = None
    """In place of a linear array, each element's [along the array, toward broadside, up]; the last two may be left out."""
    ms_antennas: int = Field(2, ge=1, le=8)
    """Elements in a user's array."""
    ms_spacing_wavelengths: float = Field(0.5, ge=0, le=100)
    """Between the places of a linear array."""
    ms_polarisation: Polarisation = "none"
    """As at the BS. If only one end is polarised, the other is vertical."""
    ms_positions_wavelengths: tuple[Position, ...] | None = None
    """As at the BS."""

    @property
    def bs_array(self) -> AntennaArray:
        return _array(
            self.bs_antennas, self.bs_spacing_wavelengths, self.bs_polarisation, self.bs_positions_wavelengths
        )

    @property
    def ms_array(self) -> AntennaArray:
        return _array(
            self.ms_antennas, self.ms_spacing_wavelengths, self.ms_polarisation, self.ms_positions_wavelengths
        )

    def check(self, direction: Literal["downlink", "uplink"], subbands: int) -> None:
        """Raise InputError, with a message that starts with the dotted key, for a combination without sense."""
