"""quadriga-lib's coefficients: python quadriga_coefficients.py [LINKS]

It has no call that evolves rays in time. Its fastest route is `get_channels_planar` once, and then the AVX2
`baseband_freq_response` with Doppler shifts in place of delays and times in place of frequencies.
"""

import sys
from importlib.metadata import version

import job
import numpy as np
from quadriga_lib import arrayant, channel

RNG = np.random.default_rng(1)
# The grid is coarse because the elements are omnidirectional.
BS, MS = (
    arrayant.generate("ula", res=90, freq=job.FREQUENCY_HZ, N=job.ANTENNAS, spacing=spacing)
    for spacing in (job.BS_SPACING_WL, job.MS_SPACING_WL)
)
MOST_SHIFT_HZ = job.SPEED_MPS * job.FREQUENCY_HZ / 299_792_458


def draw(links):
    """Angles and phases in place of SCM's, which quadriga-lib lacks; then its array responses."""
    rays = links * job.TAPS * job.RAYS
    departure, arrival, phase = RNG.uniform(-np.pi, np.pi, (3, rays))
    jones, level = np.zeros((8, rays), order="F"), np.zeros(rays)
    jones[0], jones[1] = np.cos(phase), np.sin(phase)
    paths = departure, level, arrival, level, level + 1 / (job.TAPS * job.RAYS), level + 500, jones
    places = [0, 0, 0], [0, 0, 0], [500, 0, 0], [0, 0, 0]
    weights, *_ = arrayant.get_channels_planar(BS, MS, *paths, *places, job.FREQUENCY_HZ, complex=True)
    shifts_hz = MOST_SHIFT_HZ * np.cos(arrival)
    taps = [slice(first, first + job.RAYS) for first in range(0, rays, job.RAYS)]
    negated = -shifts_hz[None, None]  # a delay turns the phase backward
    return [weights[..., tap] for tap in taps], [negated[..., tap] for tap in taps]


def evolve(weights, negated_shifts_hz):
    """h[ms, bs, sample, link x tap]."""
    span_s = (job.SAMPLES - 1) / job.SAMPLE_RATE_HZ
    return channel.baseband_freq_response(weights, negated_shifts_hz, span_s, job.SAMPLES)


def check():
    """The borrowed call must really give the sum of rays."""
    weights, negated = draw(1)
    turns = -np.outer(negated[0], np.arange(job.SAMPLES) / job.SAMPLE_RATE_HZ)
    np.testing.assert_allclose(evolve(weights, negated)[..., 0], weights[0] @ np.exp(2j * np.pi * turns), atol=1e-4)


def measure(links, batch):
    calls = max(links // batch, 1)
    drawn = [draw(batch) for _ in range(calls)]
    alone_s = job.cpu_s(lambda: [evolve(*rays) for rays in drawn])
    whole_s = job.cpu_s(lambda: [evolve(*draw(batch)) for _ in drawn])
    return np.array([alone_s, whole_s]) * links / (calls * batch)


if __name__ == "__main__":
    check()
    links = int(sys.argv[1]) if sys.argv[1:] else 5000
    job.report(
        name="quadriga-lib",
        version=version("quadriga-lib"),
        ray_terms=job.ray_terms(links),
        **job.at_best_batches(measure, links, (5, 20, 100)),
        differs="No SCM: angles are uniform, drawn by NumPy. Its array responses (get_channels_planar, "
        "in double precision, with pattern interpolation and polarisation) count as drawing. "
        "The result is complex128.",
    )
