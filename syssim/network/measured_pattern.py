"""An antenna known by its horizontal and vertical cuts."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from syssim.common.arrays import FloatArray

STEPS_PER_DEG = 20
GRID_DEG = np.arange(360 * STEPS_PER_DEG + 2) / STEPS_PER_DEG


@dataclass(frozen=True)
class Cut:
    """Loss below the stated gain all round one plane, straight in dB between its points."""

    angle_deg: tuple[float, ...]
    """Ascending, from 0 to under 360."""
    loss_db: tuple[float, ...]

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash((self.angle_deg, self.loss_db))

    @cached_property
    def table_db(self) -> FloatArray:
        """The loss on a regular grid, so that looking an angle up needs no search."""
        table_db = np.interp(GRID_DEG, self.angle_deg, self.loss_db, period=360)
        return table_db.astype(np.float32)

    def at(self, angle_deg: FloatArray) -> FloatArray:
        """The loss in dB at any angles."""
        steps = (angle_deg - 360 * np.floor(angle_deg / 360)) * STEPS_PER_DEG
        whole = np.floor(steps)
        index = whole.astype(np.intp)
        below = self.table_db.take(index, mode="clip")
        loss_db: FloatArray = below + (steps - whole) * (self.table_db.take(index + 1, mode="clip") - below)
        return loss_db


def untilt_deg(azimuth_deg: FloatArray, depression_deg: FloatArray, tilt_deg: float) -> tuple[FloatArray, FloatArray]:
    """A direction as an antenna sees it whose face leans down: the front drops and the back rises."""
    azimuth, depression = np.radians(azimuth_deg), np.radians(depression_deg)
    cos, sin = float(np.cos(np.radians(tilt_deg))), float(np.sin(np.radians(tilt_deg)))
    level, down = np.cos(depression), np.sin(depression)
    ahead, left = level * np.cos(azimuth), level * np.sin(azimuth)
    ahead, down = cos * ahead + sin * down, cos * down - sin * ahead
    return np.degrees(np.arctan2(left, ahead)), np.degrees(np.arctan2(down, np.sqrt(ahead**2 + left**2)))


@dataclass(frozen=True)
class MeasuredPattern:
    """The sum of the two cuts in dB, no deeper than the deepest value in either (our choice).

    Only the front half of the vertical cut is added: its back half repeats the front-to-back ratio, which the
    horizontal cut already holds.
    """

    gain_dbi: float
    horizontal: Cut
    """Angles run clockwise from boresight, seen from above."""
    vertical: Cut
    """Angles run down from the horizon."""
    mechanical_tilt_deg: float = 0.0

    @cached_property
    def _shared_and_deepest_db(self) -> tuple[float, float]:
        """A cut that misses the peak holds, at its own best, a loss that the other cut holds too."""
        horizontal_db, vertical_db = self.horizontal.table_db, self.vertical.table_db
        front_db = vertical_db[np.abs(GRID_DEG - 180) >= 90]
        return float(max(horizontal_db.min(), front_db.min())), float(max(horizontal_db.max(), vertical_db.max()))

    @cached_property
    def peak_deg(self) -> float:
        """The electrical tilt: how far below the horizon the vertical cut is strongest."""
        depression_deg = np.arange(-180, 181) / 2
        loss_db = self.vertical.at(depression_deg)
        return float(np.median(depression_deg[loss_db == loss_db.min()]))

    def gain_db(self, azimuth_deg: FloatArray, depression_deg: FloatArray) -> FloatArray:
        azimuth_deg = np.asarray(azimuth_deg)
        depression_deg = np.asarray(depression_deg, np.result_type(azimuth_deg, np.float32))
        if self.mechanical_tilt_deg:
            azimuth_deg, depression_deg = untilt_deg(azimuth_deg, depression_deg, self.mechanical_tilt_deg)
        shared_db, deepest_db = self._shared_and_deepest_db
        loss_db = self.horizontal.at(-azimuth_deg) + (self.vertical.at(depression_deg) - shared_db)
        return self.gain_dbi - np.minimum(loss_db, deepest_db)
