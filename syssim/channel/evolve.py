"""The taps of drawn rays at any times, for link-level use. A SIMD row holds neighbouring samples."""

import numpy as np
from numpy.typing import ArrayLike

from syssim.channel.lanes import (
    LANES,
    TILE,
    add_product,
    load,
    phasors,
    repeat_tile,
    row_array,
    store,
    store_complex,
    zero_tile,
)
from syssim.channel.rays import Rays
from syssim.common.arrays import ComplexArray, FloatArray
from syssim.common.errors import InputError
from syssim.common.jit import kernel, plain

FRESH_ROWS = 16
"""At even steps a phasor is turned on by multiplication; it is made afresh this often, so no error builds up."""


def taps_at(rays: Rays, times_s: ArrayLike) -> ComplexArray:
    """h[link, sector, ms_antenna, bs_antenna, tap, sample], by the formula that `Rays` states."""
    times = np.atleast_1d(np.asarray(times_s, float))
    if times.ndim != 1 or not np.isfinite(times).all():
        raise InputError(f"times_s must be a list of finite times; it has shape {times.shape}")
    links, sectors, ms, bs, taps, count = rays.sizes()
    h = np.empty((links, sectors * ms * bs, taps, len(times)), np.complex64)
    if h.size:
        doppler_hz = plain(rays.doppler_hz, float)
        _sum_rays(
            plain(rays.gain, np.complex64),
            plain(rays.bs_response, np.complex64),
            plain(rays.ms_response, np.complex64),
            doppler_hz,
            np.pad(times, (0, -len(times) % LANES), "edge"),
            np.full(LANES, LANES * _even_step_s(times, max(doppler_hz.max(), -doppler_hz.min()))),
            row_array(count),
            row_array(count),
            h,
        )
    return h.reshape(links, sectors, ms, bs, taps, len(times))


def _even_step_s(times_s: FloatArray, most_doppler_hz: float) -> float:
    """The step between the times, if taking it as constant turns no ray by a millionth of a turn; else NaN."""
    step_s = float(times_s[-1] - times_s[0]) / max(len(times_s) - 1, 1)
    error_s = np.abs(times_s - times_s[0] - step_s * np.arange(len(times_s))).max()
    return step_s if error_s * most_doppler_hz < 1e-6 else np.nan


@kernel
def _sum_rays(
    gain: ComplexArray,
    bs_response: ComplexArray,
    ms_response: ComplexArray,
    doppler_hz: FloatArray,
    times_s: FloatArray,
    row_step_s: FloatArray,
    wave: FloatArray,
    turn: FloatArray,
    h: ComplexArray,
) -> None:
    links, sectors, bs, taps, rays = bs_response.shape
    ms = ms_response.shape[1]
    even = not np.isnan(row_step_s[0])
    weight = np.zeros(((sectors * ms * bs + TILE - 1) // TILE, rays, TILE), np.complex64)
    for link in range(links):
        out = h[link]
        for tap in range(taps):
            for sector in range(sectors):
                for u in range(ms):
                    for s in range(bs):
                        tile, row = divmod((sector * ms + u) * bs + s, TILE)
                        for ray in range(rays):
                            weight[tile, ray, row] = (
                                gain[link, sector, tap, ray]
                                * bs_response[link, sector, s, tap, ray]
                                * ms_response[link, u, tap, ray]
                            )
            if even and len(times_s) > LANES:
                for ray in range(rays):
                    store(turn, (ray,), phasors(row_step_s, (0,), doppler_hz[link, tap, ray]))
            for sample in range(0, len(times_s), LANES):
                if even and sample % (FRESH_ROWS * LANES):
                    for ray in range(rays):
                        store(wave, (ray,), load(wave, (ray,)) * load(turn, (ray,)))
                else:
                    for ray in range(rays):
                        store(wave, (ray,), phasors(times_s, (sample,), doppler_hz[link, tap, ray]))
                for tile in range(len(weight)):  # of antenna pairs
                    total = zero_tile()
                    for ray in range(rays):
                        total = add_product(total, repeat_tile(weight, (tile, ray)), load(wave, (ray,)))
                    store_complex(out, (tile * TILE, tap, sample), total)
