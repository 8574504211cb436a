"""Speech packets in talk spurts."""

import numpy as np
from pydantic import Field

from syssim.common.arrays import FloatArray, IntArray
from syssim.common.choices import register
from syssim.common.streams import Streams
from syssim.mac.traffic.arrivals import Arrivals, UserDraws
from syssim.mac.traffic.queues import BurstyQueues
from syssim.mac.traffic.source import Queues, Traffic


@register("voice")
class Voice(Traffic):
    """Regular packets while a user talks, which is half the time, and none in silence."""

    packet_bytes: int = Field(40, ge=1, le=10**6)
    """The size of a packet, with its headers."""
    packet_interval_ms: float = Field(20, ge=0.1, le=10_000)
    """The time between packets."""
    flip_probability: float = Field(0.01, ge=0, le=1)
    """The chance, at each packet time, of going from talk to silence or back."""
    deadline_ms: float = Field(50, ge=0.01, le=10_000)
    """A packet that is not decoded this long after it arrives is late."""

    def start(self, users: int, frame_s: float, streams: Streams) -> Queues:
        return BurstyQueues(Speakers(self, users, streams), frame_s, deadline_s=self.deadline_ms / 1e3)


class Speakers(Arrivals):
    """Two-state Markov chains, each started in either state and at any phase with equal chance."""

    def __init__(self, model: Voice, users: int, streams: Streams) -> None:
        self._model, self._draws = model, UserDraws(users, streams)
        everyone = np.arange(users)
        self._talking = self._draws.uniform(everyone) < 0.5
        self.due_s = self._draws.uniform(everyone) * model.packet_interval_ms / 1e3

    def emit(self, user: IntArray) -> FloatArray:
        self.due_s[user] += self._model.packet_interval_ms / 1e3
        self._talking[user] ^= self._draws.uniform(user) < self._model.flip_probability
        return 8.0 * self._model.packet_bytes * self._talking[user]
