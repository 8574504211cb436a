"""Downloads with a pause for reading after each."""

from typing import Self

import numpy as np
from pydantic import Field, model_validator

from syssim.common.arrays import FloatArray, IntArray
from syssim.common.choices import register
from syssim.common.streams import Streams
from syssim.mac.traffic.arrivals import Arrivals, Transfers, UserDraws
from syssim.mac.traffic.queues import BurstyQueues
from syssim.mac.traffic.sizes import Lognormal
from syssim.mac.traffic.source import Queues, Traffic


@register("ftp")
class Ftp(Traffic):
    """A user fetches a file of lognormal size, reads it, and fetches the next."""

    mean_bytes: float = Field(2e6, ge=1, le=1e9)
    """The mean size of a file, before the cut."""
    deviation_bytes: float = Field(0.722e6, ge=0, le=1e9)
    """The standard deviation of that size."""
    min_bytes: int = Field(1, ge=1, le=10**9)
    """The smallest file."""
    max_bytes: int = Field(5_000_000, ge=1, le=10**10)
    """The largest file."""
    reading_s: float = Field(180, ge=1e-3, le=1e6)
    """The mean of the exponential time from the end of one file to the request for the next."""

    @property
    def sizes(self) -> Lognormal:
        return Lognormal(self.mean_bytes, self.deviation_bytes, self.min_bytes, self.max_bytes)

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.sizes.check("")
        return self

    def start(self, users: int, frame_s: float, streams: Streams) -> Queues:
        return BurstyQueues(Readers(self, users, streams), frame_s)


class Readers(Arrivals):
    """Every user starts part-way through reading; what is left of an exponential time is exponential."""

    def __init__(self, model: Ftp, users: int, streams: Streams) -> None:
        self._model, self._draws = model, UserDraws(users, streams)
        self.due_s = self._draws.exponential(np.arange(users), model.reading_s)

    def emit(self, user: IntArray) -> FloatArray:
        self.due_s[user] = np.inf
        return self._model.sizes.bits(self._draws.uniform(user))

    def finish(self, ended: Transfers, now_s: FloatArray | float) -> Transfers:
        self.due_s[ended.user] = now_s + self._draws.exponential(ended.user, self._model.reading_s)
        return ended
