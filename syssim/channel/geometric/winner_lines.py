"""The WINNER II tables, with their clusters and sub-clusters laid out as taps."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from syssim.common.arrays import BoolArray, FloatArray, IntArray
from syssim.common.data import read_table
from syssim.common.units import from_db

SCATTERED_RAYS = 20
RAYS = SCATTERED_RAYS + 1
"""The last place of a cluster's first tap is for the direct ray, or for a stationary user's fixed ray."""


@dataclass(frozen=True, eq=False)
class DelayLine:
    """A clustered delay line. Taps are in order of delay; the first belongs to the first cluster."""

    # [cluster]
    cluster_power: FloatArray
    """Of the scattered rays. It sums to 1."""
    cluster_delays_ns: FloatArray
    """The mean of its taps' delays."""
    first_tap: IntArray

    # [tap]
    cluster: IntArray
    delays_s: FloatArray

    # [tap, ray]
    scattered: BoolArray
    """The places that hold a scattered ray; they come first. The others lie at the cluster's mean angles."""
    departure_deg: FloatArray
    arrival_deg: FloatArray

    xpd_db: float
    k0_db: float
    rice_k_db: float | None
    """The mean. None: no line of sight."""


@cache
def delay_line(name: str) -> DelayLine:
    """The line of a table in winner.yaml, such as `c2-nlos`."""
    tables = read_table("channel/geometric/winner")
    table = tables["lines"][name]
    delays_ns, ray_power_db, departure_deg, arrival_deg = np.array(table["clusters"]).T
    whole: list[dict[str, Any]] = [{"delay_ns": 0, "rays": range(1, SCATTERED_RAYS + 1)}]
    taps = sorted(
        (delay_ns + part["delay_ns"], cluster, list(part["rays"]))
        for cluster, delay_ns in enumerate(delays_ns)
        for part in (tables["subclusters"] if cluster + 1 in table["split"] else whole)
    )
    tap_delays_ns, cluster = np.array([tap[0] for tap in taps]), np.array([tap[1] for tap in taps])

    ray_offsets_deg = np.outer(tables["ray_offsets_deg"], [1, -1]).ravel()
    offsets_deg = np.zeros((len(taps), RAYS))
    for tap, (_, _, numbers) in enumerate(taps):
        offsets_deg[tap, : len(numbers)] = ray_offsets_deg[np.subtract(numbers, 1)]

    return DelayLine(
        cluster_power=from_db(ray_power_db) / from_db(ray_power_db).sum(),
        cluster_delays_ns=np.bincount(cluster, tap_delays_ns) / np.bincount(cluster),
        first_tap=np.unique(cluster, return_index=True)[1],
        cluster=cluster,
        delays_s=tap_delays_ns / 1e9,
        scattered=offsets_deg != 0,
        departure_deg=(departure_deg[cluster, None] + table["bs_spread_deg"] * offsets_deg).astype(np.float32),
        arrival_deg=(arrival_deg[cluster, None] + table["ms_spread_deg"] * offsets_deg).astype(np.float32),
        xpd_db=table["xpd_db"],
        k0_db=table["k0_db"],
        rice_k_db=table.get("rice_k_db"),
    )
