"""Outer-loop link adaptation."""

import numpy as np

from syssim.common.arrays import BoolArray, IntArray

LEAST_OFFSET_DB = -25.0
START_BOOST = 3.0
START_BLOCKS = 4
"""The first steps are START_BOOST times as large, falling as 1/√(1 + blocks / START_BLOCKS), to settle in a short drop."""


class OuterLoop:
    """An offset on each user's reported SINR that steers its first transmissions to the error target.

    An error lowers it by a step, and a success raises it by step · target / (1 - target): no drift at the target.
    """

    def __init__(self, users: int, step_db: float, error_target: float, most_offset_db: float) -> None:
        self.offset_db = np.zeros(users)
        self._blocks = np.zeros(users)
        self._step_db, self._most_offset_db = step_db, most_offset_db
        self._rise = error_target / (1 - error_target)

    def hear(self, user: IntArray, failed: BoolArray) -> None:
        """The fate of these users' first transmissions."""
        step_db = self._step_db * np.maximum(START_BOOST / np.sqrt(1 + self._blocks[user] / START_BLOCKS), 1)
        moved_db = self.offset_db[user] + step_db * np.where(failed, -1, self._rise)
        self.offset_db[user] = np.clip(moved_db, LEAST_OFFSET_DB, self._most_offset_db)
        self._blocks[user] += 1
