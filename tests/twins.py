"""The kernels' formulas, stated plainly in float64."""

import numpy as np

from syssim.channel.rays import Rays


def complex_normal(rng, *shape):
    return (rng.standard_normal(shape) + 1j * rng.standard_normal(shape)) / np.sqrt(2)


def random_rays(links, sectors, ms, bs, taps, rays, seed=0):
    rng = np.random.default_rng(seed)
    return Rays(
        delays_s=rng.uniform(0, 5e-6, (links, taps)),
        doppler_hz=rng.uniform(-250, 250, (links, taps, rays)),
        gain=complex_normal(rng, links, sectors, taps, rays),
        bs_response=complex_normal(rng, links, sectors, bs, taps, rays),
        ms_response=complex_normal(rng, links, ms, taps, rays),
    )


def taps_twin(rays, times_s):
    """[link, sector, ms, bs, tap, sample]"""
    wave = np.exp(2j * np.pi * np.multiply.outer(rays.doppler_hz.astype(float), times_s))
    factors = (part.astype(complex) for part in (rays.gain, rays.bs_response, rays.ms_response))
    return np.einsum("lcnm,lcsnm,lunm,lnmt->lcusnt", *factors, wave, optimize=True)


def grid_twin(points, step_hz):
    return (np.arange(points) + 0.5 - 4 * np.ceil(points / 8)) * step_hz


def response_twin(rays, time_s, frequencies_hz):
    """[link, sector, point, ms, bs]"""
    turn = np.exp(-2j * np.pi * np.multiply.outer(rays.delays_s.astype(float), frequencies_hz))
    return np.einsum("lcusn,lnf->lcfus", taps_twin(rays, [time_s])[..., 0], turn)


def error_over_rms(value, truth):
    return np.abs(value - truth).max() / np.sqrt(np.mean(np.abs(truth) ** 2))


def sinr_twin(receiver, g, r):
    """[..., stream]: |wᴴg|² / wᴴRw, with R holding the user's other streams too."""
    sinr = []
    for stream in range(g.shape[-1]):
        own, others = g[..., stream : stream + 1], np.delete(g, stream, axis=-1)
        rest = r + others @ others.conj().swapaxes(-1, -2)
        if receiver == "mrc":
            w = own
        elif receiver == "zf":
            w = np.linalg.pinv(g)[..., stream, :, None].conj()
        else:
            w = np.linalg.solve(rest, own)
        w_h = w.conj().swapaxes(-1, -2)
        sinr.append((np.abs(w_h @ own) ** 2 / (w_h @ rest @ w).real)[..., 0, 0])
    return np.stack(sinr, axis=-1)
