"""How much of a directional subscriber antenna's gain local scattering takes away (IEEE 802.16a-03/01)."""

import math
import warnings
from typing import Literal

import numpy as np

from syssim.common.arrays import FloatArray
from syssim.common.errors import ModelWarning

Season = Literal["summer", "winter"]
SHADOWING_LOSS_CORRELATION = 0.77


def gain_reduction_statistics_db(beamwidth_deg: float, season: Season) -> tuple[float, float]:
    """Mean and standard deviation of the reduction, before it is cut at 0 dB."""
    x = math.log(beamwidth_deg / 360)
    i = 1 if season == "winter" else -1
    return -(0.53 + 0.1 * i) * x + (0.5 + 0.04 * i) * x**2, -(0.93 + 0.02 * i) * x


def draw_gain_reduction_db(
    beamwidth_deg: float, season: Season, frequency_mhz: float, shadowing_normal: FloatArray, rng: np.random.Generator
) -> FloatArray:
    """Each link's reduction. It grows with shadowing loss, which is minus the shadowing variable."""
    if not 1000 <= frequency_mhz <= 4000:
        warnings.warn("the gain-reduction law is used outside its range of 1 to 4 GHz", ModelWarning, stacklevel=1)
    mean_db, deviation_db = gain_reduction_statistics_db(beamwidth_deg, season)
    rho = SHADOWING_LOSS_CORRELATION
    normal = -rho * shadowing_normal + math.sqrt(1 - rho**2) * rng.standard_normal(shadowing_normal.shape)
    return np.maximum(mean_db + deviation_db * normal, 0)
