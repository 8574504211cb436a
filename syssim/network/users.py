"""Dropping users, and attaching them to sectors."""

import numpy as np

from syssim.common.arrays import BoolArray, FloatArray, IntArray
from syssim.common.errors import InputError
from syssim.network.layout import Layout

LEAST_FREE_SHARE = 0.01
"""An exclusion that leaves less of the area than this is refused."""


def drop_users(layout: Layout, count: int, min_distance_m: float, rng: np.random.Generator) -> FloatArray:
    """[count, 2] positions, uniform over the area that is at least `min_distance_m` from every site."""
    kept = np.empty((0, 2))
    drawn = 0
    while len(kept) < count:
        xy_m = layout.area.draw_xy_m(max(count, 1000), rng)
        kept = np.concatenate([kept, xy_m[_clear_of_sites(xy_m, layout.site_xy_m, min_distance_m)]])
        drawn += len(xy_m)
        if drawn >= 10_000 and len(kept) < LEAST_FREE_SHARE * drawn:
            raise InputError(
                f"users.min_distance_m: {min_distance_m:g} m leaves under {LEAST_FREE_SHARE:.0%} of the area "
                "for users; lower it or move the sites apart"
            )
    return kept[:count]


def _clear_of_sites(xy_m: FloatArray, site_xy_m: FloatArray, min_distance_m: float) -> BoolArray:
    """[point]. SciPy's k-d tree would take longer to import than a large-scale run spends here."""
    x_m, y_m = xy_m.T.copy()
    clear = np.ones(len(xy_m), bool)
    for site_x_m, site_y_m in site_xy_m.tolist():
        clear &= (x_m - site_x_m) ** 2 + (y_m - site_y_m) ** 2 >= min_distance_m**2
    return clear


def attach(coupling_gain_db: FloatArray, margin_db: float, rng: np.random.Generator) -> IntArray:
    """Each user's sector: any, with equal odds, whose gain [user, sector] is within the margin of the best."""
    near_best = coupling_gain_db >= coupling_gain_db.max(axis=1, keepdims=True) - margin_db
    pick = np.floor(rng.random(len(near_best)) * near_best.sum(axis=1))
    sector: IntArray = np.argmax(near_best.cumsum(axis=1) > pick[:, None], axis=1)
    return sector
