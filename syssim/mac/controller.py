"""The MAC of all sectors: from reports and queues to what is sent, and from SINRs to what arrives."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from syssim.common.arrays import BoolArray, ComplexArray, FloatArray, IntArray
from syssim.common.choices import ask, checked, checked_kind
from syssim.common.streams import Streams
from syssim.common.units import from_db
from syssim.mac.allocation import NOBODY, band_groups, places_in_groups, sector_members
from syssim.mac.demand import Demand
from syssim.mac.grants import CodeBlocks, Grants, Sending
from syssim.mac.harq import Harq, as_blocks
from syssim.mac.multiuser import group_users
from syssim.mac.outer_loop import OuterLoop
from syssim.mac.power import PowerPlan
from syssim.mac.schedulers import Scheduler, SchedulerState
from syssim.mac.traffic.source import Queues
from syssim.phy.equaliser import equalised_sinr
from syssim.phy.link.model import Blocks, Formats
from syssim.phy.matrices import TINY, pick
from syssim.phy.sensing import Report, Sensor

LEAST_AVERAGE_RATE = 1e-9
TIE_BREAK = 1e-12
"""Priorities get this much noise. Otherwise the first user and the first sub-band would win every tie, and lightly
loaded sectors would all collide there."""
ALLOCATIONS = 4
"""The band is given out at most this often in a frame, while a queue is left short beside idle sub-bands."""
START_FRAMES = 5
"""The first guess at a user's average rate weighs as much as this many frames."""
LEAST_SETTLING = 1 / 6
"""Averages are plain means during the warm-up, and at least for this share of their time constant. A mean of fewer
frames is so rough that, once it moves slowly, users whose mean is too high would long go unserved."""


@dataclass(frozen=True)
class MacSettings:
    """What stays fixed during a drop."""

    scheduler: Scheduler
    harq: Harq
    power: PowerPlan
    sector: IntArray
    """[user]"""
    sectors: int
    symbols: float
    """Data symbols of one layer, on one sub-band, in one frame."""
    users_per_subband: int
    single_carrier: bool
    outer_loop_step_db: float
    round_trip_frames: int
    averaging_frames: float
    warmup_frames: int


class Controller:
    """Schedules, adapts the links and runs HARQ. It sees the channel only through reports."""

    def __init__(self, settings: MacSettings, sensor: Sensor, queues: Queues, streams: Streams) -> None:
        self.settings, self._sensor, self._queues = settings, sensor, queues
        self._link_model = link_model = sensor.link_model
        users = len(settings.sector)
        self._members = sector_members(settings.sector, settings.sectors)
        self._usable = np.asfortranarray(settings.power.density > 0)  # users innermost, as in phy/matrices.py
        self._usable_subbands: IntArray = np.maximum(self._usable.sum(axis=1), 1)
        self._band_group = band_groups(settings.sector, self._usable)
        self._outer_loop = OuterLoop(
            users, settings.outer_loop_step_db, link_model.error_target, link_model.most_offset_db
        )
        self._average_rate = np.zeros(users)
        self._last_served = np.full(users, -1)
        self._waited_frames = np.ones(users)
        self._feedback: dict[int, tuple[Sending, tuple[IntArray, BoolArray, BoolArray]]] = {}
        """By the frame it arrives in: what to repeat, and what the outer loop hears."""
        self._luck, self._tie_luck = streams("block errors"), streams("ties")
        self._tie_breaks = 1 + TIE_BREAK * self._tie_luck.random(2 * self._usable.size)

    def schedule(self, frame: int, report: Report) -> Sending:
        """This frame's repeats, and new blocks on the sub-bands that they leave."""
        settings = self.settings
        waiting_bits = self._queues.waiting_bits(frame)
        wanted_bits = waiting_bits.copy()
        free = np.ones((settings.sectors, report.rate.shape[1]), bool)
        repeats = None
        if frame in self._feedback:
            repeats, outcomes = self._feedback.pop(frame)
            self._outer_loop.hear(*outcomes)
            wanted_bits[repeats.blocks.user] = 0
            free[settings.sector[repeats.grants.user], repeats.grants.subband] = False
        if frame == 0:
            sharing = np.bincount(settings.sector)[settings.sector]
            self._average_rate = np.maximum(report.rate.mean(axis=1, dtype=float) / sharing, LEAST_AVERAGE_RATE)

        priority = self._priority(frame, report, waiting_bits)
        offset = from_db(self._outer_loop.offset_db).astype(np.float32)
        demand = self._demand(report, offset, waiting_bits, wanted_bits)
        for _ in range(ALLOCATIONS):
            owner = demand.share(self._members, free, priority, settings.single_carrier)
            grants, sinr = self._grants_of(owner, repeats, report, priority, demand)
            sending = self._new_blocks(frame, grants, sinr, offset, waiting_bits)
            if not demand.raise_if_short(sending, free & (owner == NOBODY), settings.sector, priority):
                break

        self._queues.send(frame, sending.blocks.user, sending.blocks.bits)
        self._update_averages(frame, grants.user, self._sensor.rate(sinr) / free.shape[1])
        sending = sending.join(repeats) if repeats else sending
        self._last_served[sending.blocks.user] = frame
        share = np.bincount(sending.grants.user, minlength=len(offset)) / self._usable_subbands
        self._waited_frames = self._waited_frames * (1 - share) + 1
        return sending

    def decode(self, frame: int, sending: Sending, sinr: FloatArray) -> BoolArray:
        """Which blocks fail, at the true sinr[grant, point, layer]. Queues, HARQ and the outer loop move on."""
        blocks, harq, block = sending.blocks, self.settings.harq, sending.block_of_grant
        luck = self._luck.random(len(self._last_served))[blocks.user]  # by user, so that proposals share it
        if not len(block):
            return np.zeros(0, bool)
        sending.grants.heard_sinr[np.arange(len(block)), blocks.transmission[block]] = sinr
        heard = harq.combine(sending.grants.heard_sinr, block, blocks.symbols, blocks.transmission)
        model = self._link_model
        chance = ask(model, model.error_probability, heard, Formats(blocks.bits_per_symbol, blocks.mcs))
        failed: BoolArray = luck < checked(model, "error probabilities", chance, luck.shape, bounds=(0, 1))

        last = blocks.transmission + 1 == harq.max_transmissions
        for settle, rows in (self._queues.deliver, ~failed), (self._queues.drop, failed & last):
            settle(frame, blocks.user[rows], blocks.first_frame[rows], blocks.bits[rows])
        again = sending.take(failed & ~last)
        again = replace(again, blocks=replace(again.blocks, transmission=again.blocks.transmission + 1))
        first = blocks.transmission == 0
        outcomes = blocks.user[first], failed[first], blocks.slowed[first]
        self._feedback[frame + self.settings.round_trip_frames] = again, outcomes
        return failed

    def _priority(self, frame: int, report: Report, waiting_bits: FloatArray) -> FloatArray:
        scheduler = self.settings.scheduler
        state = SchedulerState(
            frame,
            self.settings.sector,
            report.rate,
            self._average_rate,
            frame - self._last_served,
            waiting_bits,
            self._usable,
            self._waited_frames,
        )
        priority = ask(scheduler, scheduler.priority, state)
        priority = checked(scheduler, "priorities", priority, report.rate.shape, bounds=(0, np.inf))
        # A random window on noise that was drawn once costs less than a draw in every frame.
        start = self._tie_luck.integers(priority.size)
        tie_breaks = self._tie_breaks[start : start + priority.size].reshape(priority.shape, order="F")
        usable_priority: FloatArray = priority * tie_breaks * self._usable
        return usable_priority

    def _demand(self, report: Report, offset: FloatArray, waiting_bits: FloatArray, wanted_bits: FloatArray) -> Demand:
        symbols, most_subbands = self.settings.symbols, self._most_subbands(report, waiting_bits)
        if np.isinf(waiting_bits).all():  # only a queue that can run dry needs to know what will really be carried
            return Demand(wanted_bits, symbols * report.rate, most_subbands)
        rate = np.maximum(self._sensor.rate(report.sinr * offset[:, None, None, None]), self._least_rate)
        # No band would cover a queue whose link carries nothing. One sub-band keeps its outer loop going.
        return Demand(wanted_bits, symbols * rate, np.where(rate.any(axis=1), most_subbands, 1))

    @cached_property
    def _least_rate(self) -> float:
        """The bits a symbol that are sent when no format meets the target. More band would only be padding."""
        hopeless = Blocks(np.full(1, TINY), np.zeros(1, int), np.full(1, self.settings.symbols), np.ones(1, int))
        return float(self._formats(1, self._link_model.select, hopeless).bits_per_symbol[0])

    def _most_subbands(self, report: Report, waiting_bits: FloatArray) -> IntArray:
        settings, usable = self.settings, self._usable_subbands
        if not (settings.power.limited and settings.scheduler.keeps_power_density):
            return usable
        sharing = np.bincount(self._band_group, waiting_bits > 0)[self._band_group]
        sinr = (report.sinr[..., 0].mean(axis=2) * self._usable).sum(axis=1) / usable
        return settings.power.most_subbands(usable / np.maximum(sharing, 1), sinr)

    def _grants_of(
        self, owner: IntArray, repeats: Sending | None, report: Report, priority: FloatArray, demand: Demand
    ) -> tuple[Grants, FloatArray]:
        """The new grants of owner[sector, subband], and of those who join them."""
        if self.settings.users_per_subband > 1:
            return self._group(owner, repeats, report, priority, demand.subbands())
        sector, subband = np.nonzero(owner != NOBODY)
        user = owner[sector, subband]
        return self._grants(user, subband, pick(report.precoders, user, subband), pick(report.sinr, user, subband))

    def _grants(
        self, user: IntArray, subband: IntArray, precoder: ComplexArray, sinr: FloatArray
    ) -> tuple[Grants, FloatArray]:
        """The grants at their real power, and the sinr[grant, point, layer] that their reports then promise."""
        density = self.settings.power.granted(user, subband)[:, None, None]
        sinr = sinr * (density / self.settings.power.density[user, subband, None, None])
        sinr[..., 0] = np.maximum(sinr[..., 0], TINY)  # a block is never without resources
        heard = np.zeros((len(user), self.settings.harq.max_transmissions, *sinr.shape[1:]), np.float32)
        return Grants(user, subband, precoder * np.sqrt(density), heard), sinr

    def _group(
        self,
        owner: IntArray,
        repeats: Sending | None,
        report: Report,
        priority: FloatArray,
        wanted_subbands: FloatArray,
    ) -> tuple[Grants, FloatArray]:
        """The new grants. Others may join a repeat on its sub-bands, so `repeats` get new precoders too."""
        places, sector_of = self.settings.users_per_subband, self.settings.sector
        given = np.full((*owner.shape, places), NOBODY)
        given[..., 0] = owner
        if repeats:
            again = repeats.grants
            cell = sector_of[again.user] * owner.shape[1] + again.subband
            repeated = sector_of[again.user], again.subband, places_in_groups(cell)
            given[repeated] = again.user
        groups = group_users(
            given,
            self._members,
            sector_of,
            direction=report.precoders[..., 0],
            sinr=report.sinr[..., 0].mean(axis=2),
            weight=priority / np.maximum(report.rate, LEAST_AVERAGE_RATE),
            wanted_subbands=wanted_subbands,
            rate=lambda sinr: self._sensor.rate(sinr[..., None, None]),
        )
        new = groups.users != NOBODY
        if repeats:
            new[repeated] = False
            density = self.settings.power.granted(again.user, again.subband)
            again.precoder[...] = groups.own_precoders(*repeated) * np.sqrt(density)[:, None, None]
        sector, subband, place = np.nonzero(new)
        user = groups.users[sector, subband, place]
        sinr = report.sinr[user, subband] * groups.sinr_share[sector, subband, place, None, None]
        return self._grants(user, subband, groups.own_precoders(sector, subband, place), sinr)

    def _new_blocks(
        self, frame: int, grants: Grants, sinr: FloatArray, offset: FloatArray, waiting_bits: FloatArray
    ) -> Sending:
        """One block for each user with grants, in the format that its report and outer loop call for."""
        granted = np.bincount(grants.user, minlength=len(offset)) > 0
        user, block = np.flatnonzero(granted), (granted.cumsum() - 1)[grants.user]
        symbols = self.settings.symbols * np.bincount(block, (sinr > 0).any(axis=1).sum(axis=1), len(user))
        fastest = formats = Formats(np.zeros(0), np.zeros(0, int))
        if len(user):
            if self.settings.single_carrier:
                sinr = equalised_sinr(sinr, block)
            expected = as_blocks(sinr * offset[grants.user, None, None], block, symbols, np.ones_like(user))
            fastest = formats = self._formats(len(user), self._link_model.select, expected)
            needed = (waiting_bits[user] + 0.5) / symbols  # half a bit more, so that rounding cuts none off
            if (needed < fastest.bits_per_symbol).any():
                formats = self._formats(len(user), self._link_model.slowest, fastest, needed)
        rate, slowed = formats.bits_per_symbol, formats.bits_per_symbol < fastest.bits_per_symbol
        bits = np.minimum(np.floor(rate * symbols), waiting_bits[user])
        first = np.full(len(user), frame), np.zeros_like(user)
        return Sending(CodeBlocks(user, *first, bits, symbols, rate, formats.mcs, slowed), grants)

    def _formats(self, blocks: int, method: Callable[..., Formats], *arguments: object) -> Formats:
        model = self._link_model
        formats = checked_kind(model, ask(model, method, *arguments), Formats)
        return Formats(
            checked(model, "bits a symbol", formats.bits_per_symbol, (blocks,), bounds=(0, 1e30)),
            checked(model, "MCS rows", formats.mcs, (blocks,), np.int64),
        )

    def _update_averages(self, frame: int, user: IntArray, rate: FloatArray) -> None:
        settings = self.settings
        weight = min(1 / settings.averaging_frames, 1)
        if frame < max(settings.warmup_frames, LEAST_SETTLING * settings.averaging_frames):
            weight = max(weight, 1 / (frame + 1 + START_FRAMES))
        given = np.bincount(user, rate, len(self._average_rate))
        self._average_rate = np.maximum(self._average_rate + weight * (given - self._average_rate), LEAST_AVERAGE_RATE)
