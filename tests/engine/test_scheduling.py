"""Who is served, where in the band and in which format, over whole drops."""

import numpy as np
import pytest

from syssim.engine.drop import run_drop
from tests.engine.drops import ONE_CELL, granted, small, traced, users_of

VOICE = {"traffic": "voice", "users.per_sector": 10, "frames": 100}
UPLINK = {"direction": "uplink", "users.per_sector": 8, "frames": 200, "warmup_frames": 50, "carrier.subbands": 24}


@pytest.mark.parametrize("scheduler", ["round-robin", "proportional-fair"])
@pytest.mark.parametrize("changes", [{}, {"direction": "uplink", "proposal.uplink_waveform": "single-carrier"}])
def test_a_light_load_spreads_over_the_band(scheduler, changes):
    use = granted(traced(small(VOICE, changes, scheduler=scheduler))[1]).sum(axis=0)
    assert use.max() < 1.5 * use.mean()


@pytest.mark.parametrize("link_model", ["mutual-information", "shannon"])
def test_a_voice_packet_takes_the_slowest_format_that_holds_it(link_model):
    tables, trace = traced(small(ONE_CELL, VOICE, {"carrier.frame_ms": 1}, link_model=link_model, overhead=0))
    # 320 bits in 750 symbols; the table's rates nearest above and below are QPSK at 251 and at 193 in 1024.
    expected = 320 / 750 if link_model == "shannon" else 2 * 251 / 1024
    assert trace.bits_per_symbol.to_numpy() == pytest.approx(expected, abs=0.001)
    assert tables.users["block_errors"].sum() == 0 < len(trace)


@pytest.mark.parametrize(("scheduler", "users"), [("round-robin", 10), ("equal-share", 8), ("equal-share", 15)])
def test_blind_schedulers_give_equal_users_equal_resources(scheduler, users):
    weak = {"direction": "uplink", "channel": "none", "users.per_sector": users, "ms.power_dbm": 33, "frames": 240}
    held = traced(small(ONE_CELL, weak, scheduler=scheduler))[1].groupby("user").subbands.sum()
    assert held.to_numpy() == pytest.approx(np.full(users, 12 * 240 / users), rel=0.05)


@pytest.mark.parametrize("waveform", ["ofdma", "single-carrier"])
def test_uplink_proportional_fair_beats_equal_shares_at_what_it_aims_for(waveform):
    blind, fair = (
        np.log(users_of(small(UPLINK, scheduler=scheduler, uplink_waveform=waveform)).throughput_mbps + 0.01).mean()
        for scheduler in ("equal-share", "proportional-fair")
    )
    assert fair > blind


def test_harq_costs_multi_user_mimo_no_throughput():
    antennas = {"bs_antennas": 4, "bs_spacing_wavelengths": 0.5, "transmission": "mu-mimo"}
    without, with_harq = (
        users_of(small({"users.per_sector": 8}, {"proposal.harq.max_transmissions": most}, **antennas))
        for most in (1, 4)
    )
    assert with_harq.throughput_mbps.sum() > 0.98 * without.throughput_mbps.sum()


def test_a_sector_that_has_its_third_to_itself_sees_no_rise_over_thermal():
    tables = run_drop(small({"direction": "uplink", "layout.rings": 0, "users.per_sector": 10}, reuse=3), 0)
    assert tables.sectors["iot_db"] == pytest.approx(0, abs=1e-4)


@pytest.mark.parametrize("changes", [{}, {"direction": "uplink", "proposal.scheduler": "equal-share"}])
def test_a_weak_user_takes_no_more_band_than_the_slowest_format_needs(changes):
    trace = traced(small(ONE_CELL, VOICE, {"propagation.penetration_db": 45, "users.per_sector": 3}, changes))[1]
    assert trace.sinr_db.median() < -12
    # A sub-band has 750 kHz x 5 ms x 0.7 symbols, and the slowest format is QPSK at 78 in 1024.
    assert (trace.subbands == np.ceil(trace.bits / (2625 * 2 * 78 / 1024))).all()


def test_a_queue_that_its_link_cannot_carry_takes_one_subband():
    far = {"propagation.penetration_db": 55}
    trace = traced(small(ONE_CELL, VOICE, far, link_model="shannon", scheduler="round-robin"))[1]
    assert set(trace.bits) == {0}
    assert set(trace.subbands) == {1}


@pytest.mark.parametrize("changes", [{}, {"direction": "uplink", "proposal.uplink_waveform": "single-carrier"}])
def test_a_file_that_fits_in_an_idle_band_goes_in_one_block(changes):
    files = {"traffic": {"name": "poisson-files", "file_bytes": 2000, "files_per_s": 10}, "frames": 2000}
    strong = {"users.per_sector": 1, "carrier.subbands": 48, "ms.power_dbm": 50, "proposal.power_control.p0_dbm": -100}
    trace = traced(small(ONE_CELL, files, strong, {"channel": "itu-veh-a", "users.speed_kmh": 30}, changes))[1]
    roomy = trace[(trace.transmission == 1) & (trace.subbands < 48)]
    after_a_full_band = roomy.frame.sub(1).isin(trace.frame[trace.subbands == 48])
    assert len(roomy) > 50
    assert (roomy.bits[~after_a_full_band] % 16000 == 0).all()


def test_uplink_edge_users_share_their_own_band_under_fractional_reuse():
    loud = {"proposal.power_control.p0_dbm": -40, "ms.power_dbm": 30, "layout.rings": 0, "users.per_sector": 10}
    tables = run_drop(small(UPLINK, loud, {"propagation.penetration_db": 0}, reuse="fractional"), 0)
    assert tables.sectors["utilisation"] == pytest.approx(2 / 3, abs=0.02)
