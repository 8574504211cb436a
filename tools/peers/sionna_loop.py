"""Sionna SYS on the reference job's sizes: python sionna_loop.py [SLOTS]

A slot is proportional-fair scheduling, precoding, LMMSE SINR of all 570 users against every sector, EESM,
outer-loop link adaptation and block errors. SINR is wired in two ways:
- `stock` uses Sionna's precoding block, which gives every user its own streams, at zero power when idle.
- `lean` does less: plain PyTorch applies one beam a sector and sub-band, before Sionna's LMMSE block.
"""

import sys
from importlib.metadata import version

import job
import numpy as np
import torch
from sionna.phy import config
from sionna.phy.channel import cir_to_ofdm_channel
from sionna.phy.channel.tr38901 import PanelArray, UMa
from sionna.phy.mimo import StreamManagement
from sionna.phy.ofdm import LMMSEPostEqualizationSINR, ResourceGrid, RZFPrecodedChannel
from sionna.sys import EESM, OuterLoopLinkAdaptation, PFSchedulerSUMIMO, PHYAbstraction, gen_hexgrid_topology

SECTORS, PLACES, SUBBANDS, ANTENNAS = job.SECTORS, job.USERS_PER_SECTOR, job.SUBBANDS, job.ANTENNAS
SUBBAND_HZ = 9e6 / SUBBANDS
SYMBOLS = 1400
"""Data symbols on a sub-band in a frame."""
SNR = 10 ** ((46 + 174 - 9 - 10 * np.log10(9e6)) / 10)
"""A sector's power over a user's noise. The channel is scaled by its root, which leaves both at 1."""
PDSCH = {"mcs_table_index": 1, "mcs_category": 1}


def urban_macro():
    """A function that draws h[user, ms, sector, bs, 1, subband]."""
    bs, ms = (
        PanelArray(1, ANTENNAS, "single", "V", pattern, job.FREQUENCY_HZ, element_horizontal_spacing=spacing)
        for pattern, spacing in (("38.901", job.BS_SPACING_WL), ("omni", job.MS_SPACING_WL))
    )
    model = UMa(job.FREQUENCY_HZ, "low", ms, bs, "downlink")
    model.set_topology(*gen_hexgrid_topology(1, 2, PLACES, "uma", isd=1000.0))
    frequencies_hz = (torch.arange(SUBBANDS) - SUBBANDS / 2) * SUBBAND_HZ
    return lambda: cir_to_ofdm_channel(frequencies_hz, *model(1, 200.0))[0] * SNR**0.5


def grid(streams):
    return ResourceGrid(1, SUBBANDS, SUBBAND_HZ, num_tx=SECTORS, num_streams_per_tx=streams)


def stock_sinr(h):
    """A function from is_scheduled to SINR, both [sector, 1, subband, place, stream]."""
    streams = PLACES * ANTENNAS
    wiring = grid(streams), StreamManagement(np.eye(SECTORS, dtype=int).repeat(PLACES, axis=0), streams)
    precode, equalise = RZFPrecodedChannel(*wiring), LMMSEPostEqualizationSINR(*wiring)

    def sinr(scheduled):
        power = scheduled.permute(0, 3, 4, 1, 2).reshape(1, SECTORS, streams, 1, SUBBANDS) / ANTENNAS
        heard = equalise(precode(h[None], tx_power=power, alpha=1.0), no=1.0)
        return heard.reshape(1, SUBBANDS, SECTORS, PLACES, ANTENNAS).permute(2, 0, 1, 3, 4)

    return sinr


def lean_sinr(h):
    """The same with one stream. A user's place in its sector is the batch axis."""
    equalise = LMMSEPostEqualizationSINR(grid(1), StreamManagement(np.eye(SECTORS, dtype=int), 1))
    h = h.reshape(SECTORS, PLACES, ANTENNAS, SECTORS, ANTENNAS, SUBBANDS)
    beams = torch.einsum("spsbf->sfpb", h[:, :, 0]).conj()
    beams = beams / beams.norm(dim=-1, keepdim=True)
    by_antenna = h.permute(4, 1, 0, 2, 3, 5).contiguous()  # [bs, place, own sector, ms, sector, subband]

    def sinr(scheduled):
        beam = (beams * scheduled[:, 0]).sum(dim=2).permute(2, 0, 1).contiguous()
        precoded = (by_antenna[0] * beam[0]).addcmul_(by_antenna[1], beam[1])
        return equalise(precoded[..., None, None, :], no=1.0).permute(3, 1, 2, 0, 4)

    return sinr


class Loop:
    """Sionna's scheduler, link adaptation and PHY abstraction around one way of finding SINRs."""

    def __init__(self, sinr, streams):
        self.sinr, self.eesm, self.phy = sinr, EESM(), PHYAbstraction()
        self.scheduler = PFSchedulerSUMIMO(PLACES, SUBBANDS, 1, [SECTORS], streams)
        self.adapt = OuterLoopLinkAdaptation(self.phy, PLACES, batch_size=[SECTORS])
        self.rate = torch.ones(SECTORS, 1, SUBBANDS, PLACES)
        self.bits, self.effective = torch.zeros(SECTORS, PLACES), torch.ones(SECTORS, PLACES)
        self.feedback = torch.full((SECTORS, PLACES), -1)

    def slot(self):
        scheduled = self.scheduler(self.bits.float(), self.rate)
        sinr = self.sinr(scheduled)
        symbols = SYMBOLS * scheduled.sum(dim=(1, 2, 4)).int()
        mcs = self.adapt(symbols, self.feedback, self.effective, **PDSCH)
        effective = self.eesm(sinr * scheduled, mcs_index=mcs, **PDSCH)
        self.bits, self.feedback, self.effective, *_ = self.phy(
            mcs, sinr_eff=effective, num_allocated_re=symbols, **PDSCH
        )
        self.rate = torch.where(sinr.sum(dim=-1) > 0, torch.log2(1 + sinr).sum(dim=-1), self.rate)


def measure(loop, slots):
    loop.slot()
    seconds = job.cpu_s(lambda: [loop.slot() for _ in range(slots)], 1)
    assert loop.bits.sum() > 0
    return seconds


if __name__ == "__main__":
    torch.set_num_threads(1)
    torch.set_grad_enabled(False)
    config.seed = 1
    slots = int(sys.argv[1]) if sys.argv[1:] else 10
    draw, channels = urban_macro(), []
    channel_s = job.cpu_s(lambda: channels.append(draw()), 1)
    job.report(
        name="Sionna SYS",
        version=f"{version('sionna-no-rt')} on PyTorch {torch.__version__}",
        slots=slots,
        stock_cpu_s=measure(Loop(stock_sinr(channels[0]), ANTENNAS), slots),
        lean_cpu_s=measure(Loop(lean_sinr(channels[0]), 1), slots),
        one_channel_cpu_s=channel_s,
        differs="Its TR 38.901 channel is drawn once, frozen and not timed; "
        "ours fades every link in every frame, and drawing its rays is not timed either. "
        "It has no report delay, codebook search, retransmissions or recording. Stock sends two streams by "
        "regularised zero forcing, lean one fixed beam a user. "
        "PyTorch runs eagerly: torch.compile did not speed up lean.",
    )
