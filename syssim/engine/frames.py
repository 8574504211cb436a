"""The frame loop: report, schedule, send, receive, decode."""

import math
from collections import deque

import numpy as np

from syssim.common.arrays import ComplexArray, FloatArray
from syssim.engine.air import Air, Downlink, Uplink
from syssim.engine.recorder import Recorder
from syssim.engine.world import World
from syssim.mac.allocation import NOBODY, sector_members, share_band
from syssim.mac.controller import Controller, MacSettings
from syssim.mac.grants import Grants, Sending
from syssim.phy.equaliser import equalised_sinr
from syssim.phy.matrices import TINY, hermitian, pick, power, product
from syssim.phy.sensing import Report, Sensor
from syssim.scenario.build import build_link_model
from syssim.scenario.schema import Scenario


def whole_frames(scenario: Scenario, time_ms: float) -> int:
    """A time, rounded up to frames."""
    return math.ceil(time_ms / scenario.carrier.frame_ms - 1e-9)


def run_frames(world: World, recorder: Recorder) -> None:
    """Run the warm-up and the recorded frames of a drop."""
    scenario, proposal = world.scenario, world.scenario.proposal
    air = Uplink(world) if scenario.direction == "uplink" else Downlink(world)
    sensor = _build_sensor(world)
    queues = scenario.traffic.start(
        len(world.serving), scenario.carrier.frame_ms / 1000, world.streams.under("traffic")
    )
    mac = Controller(_mac_settings(world, air), sensor, queues, world.streams)
    usable = air.plan.density > 0
    # None spares a multiplication in every frame.
    amplitude = None if (air.plan.density == 1).all() else np.sqrt(air.plan.density)[..., None, None, None]

    # Before frame 0 every sector sends pilots, for as long as the first report takes to arrive.
    delay, period = (
        whole_frames(scenario, proposal.reports.delay_ms),
        max(whole_frames(scenario, proposal.reports.period_ms), 1),
    )
    start, end = -max(delay, 1), scenario.warmup_frames + scenario.frames
    grants = _pilots(world, air)
    under_way: deque[tuple[int, Report]] = deque()
    felt, weight = air.disturbance(start, grants), _averaging_weight(scenario)

    for frame in range(start, end):
        channel = air.channel(frame)
        sounded = channel if amplitude is None else channel * amplitude
        measuring = (frame + delay) % period == 0
        if measuring and delay == 0:  # a bound, not a real system: the present channel with the last interference
            under_way.append((frame, sensor.report(sounded, felt, usable)))
        if frame == scenario.warmup_frames:
            queues.start_recording(frame)
        if frame >= 0:
            while under_way and under_way[0][0] <= frame:
                report = under_way.popleft()[1]
            sending = mac.schedule(frame, report)
            grants = sending.grants

        disturbance = air.disturbance(frame, grants)
        felt = disturbance if weight == 1 else (1 - weight) * felt + weight * disturbance
        if measuring and delay > 0:
            under_way.append((frame + delay, sensor.report(sounded, felt, usable)))
        if frame < 0:
            continue
        sinr = _receive(sending, channel, disturbance, air, sensor, mac.settings)
        failed = mac.decode(frame, sending, sinr)
        if frame >= scenario.warmup_frames:
            recorder.add_everyone(sensor.sinr(sounded, disturbance, report.single), usable)
            recorder.add_sent(frame - scenario.warmup_frames, sending, sinr, failed)
            if isinstance(air, Uplink):
                recorder.add_over_thermal(air.over_thermal)
    recorder.finish(queues.columns(end))


def _averaging_weight(scenario: Scenario) -> float:
    """Of the newest frame, in the interference that reports go by."""
    average_ms = scenario.proposal.reports.interference_average_ms
    if average_ms is None:  # on the uplink the interferers change with every allocation
        average_ms = 50 if scenario.direction == "uplink" else 0
    return scenario.carrier.frame_ms / max(average_ms, scenario.carrier.frame_ms)


def _receive(
    sending: Sending,
    channel: ComplexArray,
    disturbance: ComplexArray,
    air: Air,
    sensor: Sensor,
    settings: MacSettings,
) -> FloatArray:
    """The true SINR [grant, point, layer] of what was sent."""
    grants = sending.grants
    h, r = (pick(values, grants.user, grants.subband) for values in (channel, disturbance))
    own = grants.precoder
    if settings.users_per_subband > 1 and isinstance(air, Downlink):
        others = air.sector_precoders(grants)[settings.sector[grants.user], grants.subband] - own
        leaked = product(h, others[:, None])
        r = r + product(leaked, hermitian(leaked))
        own = own.sum(axis=-1, keepdims=True)
    sinr = sensor.sinr(h, r, own)
    # Zero marks a layer that is not sent, so one that is sent stays above it.
    sent = power(own).sum(axis=1)[:, None, : sinr.shape[2]] > 0
    sent[..., 0] = True
    sinr = np.where(sent, np.maximum(sinr, TINY), 0)
    return equalised_sinr(sinr, sending.block_of_grant) if settings.single_carrier else sinr


def _build_sensor(world: World) -> Sensor:
    # Copies, so that a model that keeps state carries none from drop to drop.
    proposal = world.scenario.proposal
    return Sensor(
        proposal.transmission.model_copy(deep=True),
        proposal.receiver.model_copy(deep=True),
        build_link_model(world.scenario).model_copy(deep=True),
        proposal.reports.wideband,
        proposal.pilot_gain_db,
        world.streams("channel estimates"),
    )


def _mac_settings(world: World, air: Air) -> MacSettings:
    scenario, carrier, proposal = world.scenario, world.scenario.carrier, world.scenario.proposal
    uplink = scenario.direction == "uplink"
    time_share = 1 if carrier.duplex == "fdd" else 1 - carrier.downlink_share if uplink else carrier.downlink_share
    overhead = proposal.link_model.default_overhead if proposal.overhead is None else proposal.overhead
    return MacSettings(
        scheduler=proposal.scheduler.model_copy(deep=True),
        harq=proposal.harq,
        power=air.plan,
        sector=world.serving,
        sectors=world.layout.sectors,
        symbols=carrier.occupied_hz / carrier.subbands * carrier.frame_ms / 1000 * time_share * (1 - overhead),
        users_per_subband=proposal.transmission.users_per_subband(proposal.bs_antennas),
        single_carrier=uplink and proposal.uplink_waveform == "single-carrier",
        outer_loop_step_db=proposal.outer_loop.step_db,
        round_trip_frames=max(whole_frames(scenario, proposal.harq.round_trip_ms), 1),
        averaging_frames=proposal.scheduler.memory_ms / carrier.frame_ms,
        warmup_frames=scenario.warmup_frames,
    )


def _pilots(world: World, air: Air) -> Grants:
    """A full load without data: each sub-band goes to a random user, and is sent from the first antenna."""
    proposal, plan = world.scenario.proposal, air.plan
    users, subbands = plan.density.shape
    priority = world.streams("pilots").random((users, subbands)) * (plan.density > 0)
    members, free = (
        sector_members(world.serving, world.layout.sectors),
        np.ones((world.layout.sectors, subbands), bool),
    )
    owner = share_band(members, free, priority, np.zeros_like(priority), np.ones(users), plan.most_subbands(), False)
    sector, subband = np.nonzero(owner != NOBODY)
    user = owner[sector, subband]
    antennas = proposal.ms_antennas if plan.limited else proposal.bs_antennas
    precoder = np.zeros((len(user), antennas, 1 + proposal.transmission.paired), np.complex64)
    precoder[:, 0, 0] = np.sqrt(plan.granted(user, subband))
    return Grants(user, subband, precoder, np.zeros((len(user), 0, 0, 0)))
