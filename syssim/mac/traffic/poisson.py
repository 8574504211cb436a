"""Files of one size that arrive at random, whatever the network does."""

import numpy as np
from pydantic import Field

from syssim.common.arrays import FloatArray, IntArray
from syssim.common.choices import register
from syssim.common.streams import Streams
from syssim.mac.traffic.arrivals import Arrivals, UserDraws
from syssim.mac.traffic.queues import BurstyQueues
from syssim.mac.traffic.source import Queues, Traffic


@register("poisson-files")
class PoissonFiles(Traffic):
    """Each user's files arrive as a Poisson process and are served in turn. The defaults are our choice."""

    file_bytes: int = Field(100_000, ge=1, le=10**9)
    """The size of every file."""
    files_per_s: float = Field(0.5, ge=1e-6, le=10_000)
    """The mean rate of arrivals for one user."""
    queue_files: int = Field(1000, ge=1, le=100_000)
    """The files that a user's queue holds. One that finds it full is dropped."""

    def start(self, users: int, frame_s: float, streams: Streams) -> Queues:
        return BurstyQueues(PoissonArrivals(self, users, streams), frame_s, most_items=self.queue_files)


class PoissonArrivals(Arrivals):
    """Exponential gaps, which have no memory: the first wait is like any other."""

    def __init__(self, model: PoissonFiles, users: int, streams: Streams) -> None:
        self._bits, self._gap_s = 8.0 * model.file_bytes, 1 / model.files_per_s
        self._draws = UserDraws(users, streams)
        self.due_s = self._draws.exponential(np.arange(users), self._gap_s)

    def emit(self, user: IntArray) -> FloatArray:
        self.due_s[user] += self._draws.exponential(user, self._gap_s)
        return np.full(len(user), self._bits)
