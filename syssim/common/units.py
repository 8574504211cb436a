"""Constants and conversions between units."""

import math

import numpy as np
from numpy.typing import ArrayLike

from syssim.common.arrays import ComplexArray, FloatArray

SPEED_OF_LIGHT_MPS = 299_792_458.0
THERMAL_NOISE_DBM_PER_HZ = -174.0


def from_db(level_db: ArrayLike) -> FloatArray:
    """The power ratio of a level in dB."""
    ratio: FloatArray = np.exp(np.multiply(level_db, math.log(10) / 10))
    return ratio


def to_db(ratio: ArrayLike) -> FloatArray:
    """The level in dB of a power ratio; zero gives -inf."""
    with np.errstate(divide="ignore"):
        level_db: FloatArray = 10 * np.log10(ratio)
    return level_db


def wrap_deg(angle_deg: ArrayLike) -> FloatArray:
    """The same direction within ±180°."""
    angle = np.asarray(angle_deg)
    wrapped: FloatArray = angle - 360 * np.rint(angle / 360)
    return wrapped


def phasor(turns: FloatArray) -> ComplexArray:
    """exp(j 2π turns) in single precision. NumPy vectorises real sines, but not its complex exp."""
    angle = (turns - np.rint(turns)).astype(np.float32, copy=False) * np.float32(2 * np.pi)
    result = np.empty(angle.shape, np.complex64)
    result.real, result.imag = np.cos(angle), np.sin(angle)
    return result


def max_doppler_hz(speed_kmh: ArrayLike, frequency_mhz: float) -> FloatArray:
    """The shift of a ray that is met head on: speed over wavelength."""
    shift_hz: FloatArray = np.multiply(speed_kmh, frequency_mhz * 1e6 / 3.6 / SPEED_OF_LIGHT_MPS)
    return shift_hz
