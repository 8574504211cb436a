"""Look-up tables on uniform grids, which need no search, and the root finder that fills some of them."""

from collections.abc import Callable

import numpy as np

from syssim.common.arrays import FloatArray, IntArray


class Lookup:
    """Functions sampled as values[row, point] on one uniform grid: straight between points, level beyond."""

    def __init__(self, grid: FloatArray, values: FloatArray) -> None:
        self._first, self._step, self._points = float(grid[0]), float(grid[1] - grid[0]), len(grid)
        self._values = values.ravel()
        self._rises = np.diff(values, append=values[:, -1:]).ravel()

    def __call__(self, row: IntArray, x: FloatArray) -> FloatArray:
        """Function `row` at x. The two broadcast."""
        place = ((x - self._first) / self._step).clip(0.0, self._points - 1.0)
        below = place.astype(np.intp)
        index = below + row * self._points
        value: FloatArray = self._values.take(index) + (place - below) * self._rises.take(index)
        return value


def zero_crossing(rising: Callable[[FloatArray], FloatArray], low: float, high: float) -> FloatArray:
    """Where rising functions reach 0, by bisection, from above and to a millionth of the range."""
    above, step = np.array([high], float), high - low
    for _ in range(20):
        step /= 2
        above = above - step * (rising(above - step) >= 0)
    return above
