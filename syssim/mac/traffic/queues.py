"""First-in, first-out queues that follow each file or packet through blocks that land out of order."""

import math
import warnings
from dataclasses import dataclass

import numpy as np

from syssim.common.arrays import BoolArray, FloatArray, IntArray
from syssim.common.errors import ModelWarning
from syssim.mac.rows import Rows
from syssim.mac.traffic.arrivals import Arrivals, Transfers

MOST_OPEN_SHARE = 0.2
"""With more than this share of transfers still open at the end, the finished ones are no fair sample."""


@dataclass(frozen=True)
class Items(Rows):
    """Files, web objects or packets in the network, oldest first."""

    serial: IntArray
    user: IntArray
    arrival_s: FloatArray
    bits: FloatArray
    end: FloatArray
    """Its last bit's place among all the bits that its user has queued."""
    open_bits: FloatArray
    """Queued or in the air."""
    lost_bits: FloatArray


@dataclass(frozen=True)
class Pieces(Rows):
    """The parts of items that are in the air."""

    block: IntArray
    serial: IntArray
    bits: FloatArray


class Tally:
    """Sums [user] since recording began."""

    def __init__(self, offered_bits: FloatArray) -> None:
        self.offered_bits = offered_bits
        self.delivered_bits, self.dropped_bits = np.zeros((2, len(offered_bits)))
        self.transfers, self.rate_bps, self.delay_s = np.zeros((3, len(offered_bits)))
        self.ended, self.late = np.zeros((2, len(offered_bits)))


class BurstyQueues:
    """Queues fed by `arrivals`.

    With a deadline, an item is of use only whole and in time, and is discarded once it cannot be in time.
    An item that finds `most_items` of its user's in the network is dropped.
    """

    def __init__(
        self,
        arrivals: Arrivals,
        frame_s: float,
        deadline_s: float | None = None,
        most_items: float = math.inf,
    ) -> None:
        self._arrivals, self._frame_s = arrivals, frame_s
        self._deadline_s, self._most_items = deadline_s, most_items
        self._users = len(arrivals.due_s)
        self._head, self._tail = np.zeros((2, self._users))  # bits ever taken from, and put in, each queue
        self._serials = 0
        whole, real = np.empty(0, np.int64), np.empty(0)
        self._items = Items(whole, whole, real, real, real, real, real)
        self._in_air = Pieces(whole, whole, real)
        self._tally = Tally(np.zeros(self._users))

    def waiting_bits(self, frame: int) -> FloatArray:
        self._admit(frame * self._frame_s)
        if self._deadline_s is not None:
            self._discard(frame, self._deadline_s)
        return self._tail - self._head

    def send(self, frame: int, user: IntArray, bits: FloatArray) -> None:
        taken = self._take(self._by_user(user, bits))
        rows = taken.nonzero()
        block = frame * self._users + self._items.user[rows]
        self._in_air = self._in_air.join(Pieces(block, self._items.serial[rows], taken[rows]))

    def deliver(self, frame: int, user: IntArray, first_frame: IntArray, bits: FloatArray) -> None:
        if len(user):
            self._settle(frame, self._land(user, first_frame), lost=False)

    def drop(self, frame: int, user: IntArray, first_frame: IntArray, bits: FloatArray) -> None:
        if len(user):
            self._settle(frame, self._land(user, first_frame), lost=True)

    def start_recording(self, frame: int) -> None:
        self._tally = Tally(self._queued_bits())

    def columns(self, frame: int) -> dict[str, FloatArray]:
        tally = self._tally
        with np.errstate(invalid="ignore"):
            columns = {
                "offered_bits": tally.offered_bits.copy(),
                "delivered_bits": tally.delivered_bits.copy(),
                "queued_bits": self._queued_bits(),
                "dropped_bits": tally.dropped_bits.copy(),
                "transfers": tally.transfers.copy(),
                "perceived_mbps": tally.rate_bps / tally.transfers / 1e6,
                "delay_ms": tally.delay_s / tally.transfers * 1e3,
            }
            if self._deadline_s is not None:
                columns["late_share"] = tally.late / tally.ended
        still_open = len(self._items.user)
        if still_open > MOST_OPEN_SHARE * (still_open + tally.ended.sum()):
            warnings.warn(
                f"Over {MOST_OPEN_SHARE:.0%} of a drop's transfers were unfinished at its end, so delay and "
                "perceived throughput favour the quick ones. "
                "Raise frames and warmup_frames, or lower the load.",
                ModelWarning,
                stacklevel=2,
            )
        return columns

    def _by_user(self, user: IntArray, values: FloatArray | BoolArray | None = None) -> FloatArray:
        return np.bincount(user, values, self._users).astype(float, copy=False)

    def _queued_bits(self) -> FloatArray:
        return self._by_user(self._items.user, self._items.open_bits)

    def _admit(self, now_s: float) -> None:
        """Queue all that has arrived. Each round takes one item from every user that has any left."""
        rounds, held = [], self._by_user(self._items.user)
        while len(user := np.flatnonzero(self._arrivals.due_s <= now_s)):
            arrival_s = self._arrivals.due_s[user]
            bits = self._arrivals.emit(user)
            full = held[user] >= self._most_items
            self._tally.offered_bits[user] += bits
            self._tally.dropped_bits[user] += bits * full
            enters = (bits > 0) & ~full
            user, arrival_s, bits = user[enters], arrival_s[enters], bits[enters]
            held[user] += 1
            self._tail[user] += bits
            serial = self._serials + np.arange(len(user))
            self._serials += len(user)
            rounds.append(Items(serial, user, arrival_s, bits, self._tail[user], bits, np.zeros(len(user))))
        if rounds:
            self._items = self._items.join(*rounds)

    def _discard(self, frame: int, deadline_s: float) -> None:
        """Lose the unsent bits that would be late even if this frame carried them."""
        items = self._items
        unsent = np.minimum(items.end - self._head[items.user], items.bits)
        stale = (unsent > 0) & (items.arrival_s + deadline_s < (frame + 1) * self._frame_s)
        if stale.any():
            # A user's stale items are its oldest, so they lie at the head of its queue.
            self._settle(frame - 1, self._take(self._by_user(items.user, unsent * stale)), lost=True)

    def _take(self, bits: FloatArray) -> FloatArray:
        """Take bits [user] from the heads of the queues; how many [item] come from each item."""
        items, before = self._items, self._head
        self._head = before + bits
        first = np.maximum(items.end - items.bits, before[items.user])
        taken: FloatArray = np.maximum(np.minimum(items.end, self._head[items.user]) - first, 0)
        return taken

    def _land(self, user: IntArray, first_frame: IntArray) -> FloatArray:
        """Take these blocks out of the air; how many bits [item] they held."""
        air, serial = self._in_air, self._items.serial
        lands = np.isin(air.block, first_frame.astype(np.int64) * self._users + user, kind="table")
        self._in_air = air.take(~lands)
        bits = np.bincount(serial.searchsorted(air.serial[lands]), air.bits[lands], len(serial))
        return bits.astype(float, copy=False)

    def _settle(self, frame: int, bits: FloatArray, lost: bool) -> None:
        """These bits [item] were delivered or lost by the end of this frame."""
        items, tally = self._items, self._tally
        items.open_bits[:] -= bits
        if lost:
            items.lost_bits[:] += bits
        (tally.dropped_bits if lost else tally.delivered_bits)[:] += self._by_user(items.user, bits)
        over = items.open_bits == 0
        if over.any():
            self._items = items.take(~over)
            self._record(items.take(over), (frame + 1) * self._frame_s)

    def _record(self, ended: Items, now_s: float) -> None:
        tally, useful_bits = self._tally, ended.bits - ended.lost_bits
        tally.ended += self._by_user(ended.user)
        if self._deadline_s is not None:
            damaged = ended.lost_bits > 0
            useful_bits[damaged] = 0
            tally.late += self._by_user(ended.user, damaged | (ended.arrival_s + self._deadline_s < now_s))
        done = self._arrivals.finish(Transfers(ended.user, ended.arrival_s, useful_bits), now_s)
        done = done.take(done.delivered_bits > 0)
        delay_s = now_s - done.arrival_s
        tally.transfers += self._by_user(done.user)
        tally.delay_s += self._by_user(done.user, delay_s)
        tally.rate_bps += self._by_user(done.user, done.delivered_bits / delay_s)
