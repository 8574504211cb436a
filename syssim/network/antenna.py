"""Element patterns and antenna arrays."""

from dataclasses import dataclass
from typing import Literal, Protocol

import numpy as np

from syssim.common.arrays import FloatArray
from syssim.common.units import wrap_deg

Polarisation = Literal["none", "vertical", "slant-45"]


class Pattern(Protocol):
    """The gain of one element. Equal patterns must compare and hash equal."""

    def gain_db(self, azimuth_deg: FloatArray, depression_deg: FloatArray) -> FloatArray:
        """Gain in dBi. Azimuth runs counter-clockwise from boresight, depression down from the horizon.

        The arguments broadcast to the shape of `azimuth_deg`, which the result has too.
        """


def sector_gain_db(offset_deg: FloatArray, beamwidth_deg: float, max_attenuation_db: float) -> FloatArray:
    """Gain relative to boresight of the parabolic sector pattern (IEEE 802.20 channel models, 5.2.1)."""
    gain_db: FloatArray = -np.minimum(12 * (wrap_deg(offset_deg) / beamwidth_deg) ** 2, max_attenuation_db)
    return gain_db


@dataclass(frozen=True)
class SectorPattern:
    """The parabolic pattern, with the vertical cut of 3GPP TR 36.814, Table A.2.1.1-2.

    A beamwidth of None makes that cut flat.
    """

    gain_dbi: float = 0.0
    beamwidth_deg: float | None = None
    max_attenuation_db: float = 20.0
    vertical_beamwidth_deg: float | None = None
    vertical_max_attenuation_db: float = 20.0
    downtilt_deg: float = 0.0

    def gain_db(self, azimuth_deg: FloatArray, depression_deg: FloatArray) -> FloatArray:
        if self.beamwidth_deg is None:
            relative_db = np.zeros_like(azimuth_deg)
        else:
            relative_db = sector_gain_db(azimuth_deg, self.beamwidth_deg, self.max_attenuation_db)
        if self.vertical_beamwidth_deg is not None:
            relative_db += sector_gain_db(
                depression_deg - self.downtilt_deg,
                self.vertical_beamwidth_deg,
                self.vertical_max_attenuation_db,
            )
            relative_db = np.maximum(relative_db, -self.max_attenuation_db)
        return self.gain_dbi + relative_db


@dataclass(frozen=True, eq=False)
class AntennaArray:
    """Where the elements of one end are, and how they lean."""

    positions_wl: FloatArray
    """[element, 3] in wavelengths: along broadside, along the array (90° counter-clockwise), and up."""
    slant_deg: FloatArray | None = None
    """[element], from the vertical. None: polarisation is not modelled."""

    @property
    def size(self) -> int:
        return len(self.positions_wl)


def linear_array(elements: int, spacing_wl: float, polarisation: Polarisation = "none") -> AntennaArray:
    """A uniform linear array. With `slant-45`, each place holds a +45° and a -45° element."""
    place = np.arange(elements) // (2 if polarisation == "slant-45" else 1)
    positions_wl = np.zeros((elements, 3))
    positions_wl[:, 1] = spacing_wl * place
    return AntennaArray(positions_wl, slants_deg(elements, polarisation))


def slants_deg(elements: int, polarisation: Polarisation) -> FloatArray | None:
    """Each element's angle from the vertical."""
    if polarisation == "none":
        return None
    return np.resize([45.0, -45.0] if polarisation == "slant-45" else [0.0], elements)
