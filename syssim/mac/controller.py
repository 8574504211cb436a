"""The MAC of all sectors: from reports and queues to what is sent, and from SINRs to what arrives."""

from dataclasses import dataclass, replace

import numpy as np

from syssim.common.arrays import BoolArray, ComplexArray, FloatArray, IntArray
from syssim.common.choices import blame, checked
from syssim.common.streams import Streams
from syssim.common.units import from_db
from syssim.mac.allocation import NOBODY, sector_members, share_band
from syssim.mac.grants import CodeBlocks, Grants, Sending
from syssim.mac.harq import Harq, as_blocks
from syssim.mac.multiuser import group_users
from syssim.mac.outer_loop import OuterLoop
from syssim.mac.power import PowerPlan
from syssim.mac.schedulers import Scheduler, SchedulerState
from syssim.mac.traffic.source import Queues
from syssim.phy.equaliser import equalised_sinr
from syssim.phy.link.model import Formats
from syssim.phy.matrices import TINY, pick
from syssim.phy.sensing import Report, Sensor

LEAST_AVERAGE_RATE = 1e-9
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
        self._usable = np.asfortranarray(settings.power.density > 0)
        self._most_subbands = (
            settings.power.most_subbands if settings.scheduler.keeps_power_density else self._usable.sum(axis=1)
        )
        self._outer_loop = OuterLoop(
            users, settings.outer_loop_step_db, link_model.error_target, link_model.most_offset_db
        )
        self._average_rate = np.zeros(users)
        self._last_served = np.full(users, -1)
        self._feedback: dict[int, tuple[Sending, IntArray, BoolArray]] = {}
        """By the frame it arrives in: what to repeat, and whose first transmissions failed."""
        self._luck = streams("block errors")

    def schedule(self, frame: int, report: Report) -> Sending:
        """This frame's repeats, and new blocks on the sub-bands that they leave."""
        settings = self.settings
        waiting_bits = self._queues.waiting_bits(frame)
        wanted_bits = waiting_bits.copy()
        free = np.ones((settings.sectors, report.rate.shape[1]), bool)
        repeats = None
        if frame in self._feedback:
            repeats, user, failed = self._feedback.pop(frame)
            self._outer_loop.hear(user, failed)
            wanted_bits[repeats.blocks.user] = 0
            free[settings.sector[repeats.grants.user], repeats.grants.subband] = False
        if frame == 0:
            sharing = np.bincount(settings.sector)[settings.sector]
            self._average_rate = np.maximum(report.rate.mean(axis=1, dtype=float) / sharing, LEAST_AVERAGE_RATE)

        priority = self._priority(frame, report, waiting_bits)
        offset = from_db(self._outer_loop.offset_db).astype(np.float32)
        # Only a queue that can run dry needs to know what a sub-band will really carry.
        rate = (
            self._sensor.rate(report.sinr * offset[:, None, None, None])
            if np.isfinite(waiting_bits).any()
            else report.rate
        )
        bits = settings.symbols * rate
        owner = share_band(
            self._members, free, priority, bits, wanted_bits, self._most_subbands, settings.single_carrier
        )
        if settings.users_per_subband > 1:
            grants, sinr = self._group(owner, report, priority, wanted_bits / np.maximum(bits.mean(axis=1), 1e-9))
        else:
            sector, subband = np.nonzero(owner != NOBODY)
            user = owner[sector, subband]
            grants, sinr = self._grants(
                user, subband, pick(report.precoders, user, subband), pick(report.sinr, user, subband)
            )

        sending = self._new_blocks(frame, grants, sinr, offset, waiting_bits)
        self._queues.send(frame, sending.blocks.user, sending.blocks.bits)
        self._update_averages(frame, grants.user, self._sensor.rate(sinr) / free.shape[1])
        sending = sending.join(repeats) if repeats else sending
        self._last_served[sending.blocks.user] = frame
        return sending

    def decode(self, frame: int, sending: Sending, sinr: FloatArray) -> BoolArray:
        """Which blocks fail, at the true sinr[grant, point, layer]. Queues, HARQ and the outer loop move on."""
        blocks, harq, block = sending.blocks, self.settings.harq, sending.block_of_grant
        luck = self._luck.random(len(self._last_served))[blocks.user]  # by user, so that proposals share it
        if not len(block):
            return np.zeros(0, bool)
        sending.grants.heard_sinr[np.arange(len(block)), blocks.transmission[block]] = sinr
        heard = harq.combine(sending.grants.heard_sinr, block, blocks.symbols, blocks.transmission)
        with blame(self._link_model):
            chance = self._link_model.error_probability(heard, Formats(blocks.bits_per_symbol, blocks.mcs))
        failed: BoolArray = luck < checked(self._link_model, "error probabilities", chance, luck.shape, bounds=(0, 1))

        last = blocks.transmission + 1 == harq.max_transmissions
        for settle, rows in (self._queues.deliver, ~failed), (self._queues.drop, failed & last):
            settle(frame, blocks.user[rows], blocks.first_frame[rows], blocks.bits[rows])
        again = sending.take(failed & ~last)
        again = replace(again, blocks=replace(again.blocks, transmission=again.blocks.transmission + 1))
        first = blocks.transmission == 0
        self._feedback[frame + self.settings.round_trip_frames] = again, blocks.user[first], failed[first]
        return failed

    def _priority(self, frame: int, report: Report, waiting_bits: FloatArray) -> FloatArray:
        scheduler = self.settings.scheduler
        known = (
            self.settings.sector,
            report.rate,
            self._average_rate,
            frame - self._last_served,
            waiting_bits,
            self._usable,
        )
        views = [values.view() for values in known]
        for view in views:
            view.setflags(write=False)  # so that no scheduler can change what it is shown
        state = SchedulerState(frame, *views)
        with blame(scheduler):
            priority = checked(
                scheduler, "priorities", scheduler.priority(state), report.rate.shape, bounds=(0, np.inf)
            )
        usable_priority: FloatArray = priority * self._usable
        return usable_priority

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
        self, owner: IntArray, report: Report, priority: FloatArray, wanted_subbands: FloatArray
    ) -> tuple[Grants, FloatArray]:
        places = self.settings.users_per_subband
        groups = group_users(
            owner,
            self._members,
            self.settings.sector,
            direction=report.precoders[..., 0],
            sinr=report.sinr[..., 0].mean(axis=2),
            weight=priority / np.maximum(report.rate, LEAST_AVERAGE_RATE),
            wanted_subbands=wanted_subbands,
            rate=lambda sinr: self._sensor.rate(sinr[..., None, None]),
            places=places,
        )
        sector, subband, place = np.nonzero(groups.users != NOBODY)
        user = groups.users[sector, subband, place]
        precoder = groups.precoders[sector, subband] * (np.arange(places) == place[:, None, None])
        return self._grants(
            user,
            subband,
            precoder,
            report.sinr[user, subband] * groups.sinr_share[sector, subband, place, None, None],
        )

    def _new_blocks(
        self, frame: int, grants: Grants, sinr: FloatArray, offset: FloatArray, waiting_bits: FloatArray
    ) -> Sending:
        """One block for each user with grants, in the format that its report and outer loop call for."""
        granted = np.bincount(grants.user, minlength=len(offset)) > 0
        user, block = np.flatnonzero(granted), (granted.cumsum() - 1)[grants.user]
        symbols = self.settings.symbols * np.bincount(block, (sinr > 0).any(axis=1).sum(axis=1), len(user))
        rate, mcs = np.zeros(0), np.zeros(0, int)
        if len(user):
            if self.settings.single_carrier:
                sinr = equalised_sinr(sinr, block)
            expected = as_blocks(sinr * offset[grants.user, None, None], block, symbols, np.ones_like(user))
            with blame(self._link_model):
                formats = self._link_model.select(expected)
                rate = checked(self._link_model, "bits a symbol", formats.bits_per_symbol, user.shape, bounds=(0, 1e30))
                mcs = checked(self._link_model, "MCS rows", formats.mcs, user.shape, np.int64)
        bits = np.minimum(np.floor(rate * symbols), waiting_bits[user])
        return Sending(
            CodeBlocks(user, np.full(len(user), frame), np.zeros_like(user), bits, symbols, rate, mcs), grants
        )

    def _update_averages(self, frame: int, user: IntArray, rate: FloatArray) -> None:
        settings = self.settings
        weight = min(1 / settings.averaging_frames, 1)
        if frame < max(settings.warmup_frames, LEAST_SETTLING * settings.averaging_frames):
            weight = max(weight, 1 / (frame + 1 + START_FRAMES))
        given = np.bincount(user, rate, len(self._average_rate))
        self._average_rate = np.maximum(self._average_rate + weight * (given - self._average_rate), LEAST_AVERAGE_RATE)
