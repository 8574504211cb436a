"""The trace: a row for each code block that is sent, handed on in pieces."""

import numpy as np

from syssim.common.arrays import BoolArray, FloatArray
from syssim.common.units import to_db
from syssim.engine.tables import Columns, TraceSink
from syssim.engine.world import World
from syssim.mac.grants import Sending
from syssim.scenario.schema import Trace

PIECE_FRAMES = 64


class Tracer:
    """Follows some users through a drop."""

    def __init__(self, world: World, drop: int, users: tuple[int, ...] | None, sink: TraceSink) -> None:
        self._world, self._drop, self._sink = world, drop, sink
        everyone = np.arange(len(world.serving))
        self._followed = np.isin(everyone, everyone if users is None else users)
        self._frames: list[Columns] = []

    def add(
        self,
        frame: int,
        sending: Sending,
        failed: BoolArray,
        sinr: FloatArray,
        resources: FloatArray,
        power_share: FloatArray,
    ) -> None:
        """One frame. The last three are [user]: the mean SINR, its number of terms and the share of full power."""
        world, scenario, blocks = self._world, self._world.scenario, sending.blocks
        rows = np.flatnonzero(self._followed[blocks.user])
        rows = rows[np.argsort(blocks.user[rows])]
        user = blocks.user[rows]
        granted = np.zeros((len(self._followed), scenario.carrier.subbands), bool)
        granted[sending.grants.user, sending.grants.subband] = True
        granted = granted[user]
        full_dbm = (
            scenario.ms.power_dbm
            if scenario.direction == "uplink"
            else world.layout.sector_power_dbm[world.serving[user]]
        )
        self._frames.append(
            {
                "drop": np.full(len(user), self._drop),
                "frame": np.full(len(user), frame),
                "user": user,
                "sector": world.serving[user],
                "subbands": granted.sum(axis=1),
                "subband_map": np.where(granted, "#", ".").view(f"U{granted.shape[1]}")[:, 0],
                "layers": resources[user] / (granted.sum(axis=1) * scenario.carrier.points_per_subband),
                "power_dbm": full_dbm + to_db(power_share[user]),
                "mcs": blocks.mcs[rows].astype(int),
                "bits_per_symbol": blocks.bits_per_symbol[rows].astype(float),
                "bits": blocks.bits[rows].astype(int),
                "transmission": blocks.transmission[rows] + 1,
                "sinr_db": to_db(sinr[user]),
                "decoded": ~failed[rows],
            }
        )
        if len(self._frames) == PIECE_FRAMES:
            self.flush()

    def flush(self) -> None:
        """Hand on what is held."""
        if self._frames:
            self._sink({name: np.concatenate([frame[name] for frame in self._frames]) for name in self._frames[0]})
        self._frames = []


def start_trace(world: World, drop: int, sink: TraceSink | None) -> Tracer | None:
    """A tracer, if `output.trace` asks for this drop and something takes the trace."""
    asked = world.scenario.output.trace
    if sink is None or asked is False:
        return None
    asked = Trace() if asked is True else asked
    return Tracer(world, drop, asked.users, sink) if asked.drops is None or drop in asked.drops else None
