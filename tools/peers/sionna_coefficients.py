"""Sionna's coefficients: python sionna_coefficients.py [LINKS]

It has no SCM, so its TR 38.901 coefficient generator is given rays of SCM's shape, without sub-clusters.
"""

import sys
from importlib.metadata import version

import job
import torch
from sionna.phy.channel.tr38901 import AntennaArray, ChannelCoefficientsGenerator, Rays, Topology

torch.set_num_threads(1)
torch.set_grad_enabled(False)
torch.manual_seed(1)
BS, MS = (
    AntennaArray(1, job.ANTENNAS, "single", "V", "omni", job.FREQUENCY_HZ, horizontal_spacing=spacing)
    for spacing in (job.BS_SPACING_WL, job.MS_SPACING_WL)
)
GENERATOR = ChannelCoefficientsGenerator(job.FREQUENCY_HZ, BS, MS, subclustering=False)


def draw(links):
    """One BS and `links` users, with uniform angles in the horizontal plane."""
    taps, rays = (1, 1, links, job.TAPS), (1, 1, links, job.TAPS, job.RAYS)
    arrival, departure = torch.pi * (2 * torch.rand(2, *rays) - 1)
    phases, horizon = torch.pi * (2 * torch.rand(*rays, 4) - 1), torch.full(rays, torch.pi / 2)
    delays_s, powers = 1e-6 * torch.rand(taps).sort().values, torch.full(taps, 1 / job.TAPS)
    zero = torch.zeros(1, 1, links)
    velocities = torch.tensor([job.SPEED_MPS, 0, 0]).expand(1, links, 3)
    orientations = torch.zeros(1, 1, 3), torch.zeros(1, links, 3)
    return (
        zero + 1,  # the Rice factor, which is unused without LOS
        Rays(delays_s, powers, arrival, departure, horizon, horizon, torch.ones(rays), phases),
        Topology(velocities, "rx", zero, zero, zero, zero, zero.bool(), zero + 500, *orientations),
    )


def evolve(drawn):
    return GENERATOR(job.SAMPLES, job.SAMPLE_RATE_HZ, *drawn)[0]


def measure(links, batch):
    calls = max(links // batch, 1)
    drawn = [draw(batch) for _ in range(calls)]
    alone_s = job.cpu_s(lambda: [evolve(rays) for rays in drawn], 2)
    drawing_s = job.cpu_s(lambda: [draw(batch) for _ in drawn])
    return [seconds * links / (calls * batch) for seconds in (alone_s, alone_s + drawing_s)]


if __name__ == "__main__":
    assert evolve(draw(2)).numel() * job.RAYS == job.ray_terms(2)
    links = int(sys.argv[1]) if sys.argv[1:] else 5000
    job.report(
        name="Sionna",
        version=f"{version('sionna-no-rt')} on PyTorch {torch.__version__}",
        ray_terms=job.ray_terms(links),
        **job.at_best_batches(measure, links, (10, 25, 50, 200)),
        differs="No SCM: angles are uniform, drawn by PyTorch. The same call also makes array responses, "
        "in three dimensions with polarisation, and a LOS term, so they count in both figures. "
        "It is built for GPUs.",
    )
