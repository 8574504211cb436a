import numpy as np
import pytest
from numpy.testing import assert_allclose

from syssim.common.errors import ModelWarning
from syssim.network.gain_reduction import draw_gain_reduction_db, gain_reduction_statistics_db


@pytest.mark.parametrize(
    ("beamwidth_deg", "season", "expected_db"),
    [(20, "winter", (6.332, 2.746)), (20, "summer", (5.086, 2.630)), (360, "summer", (0, 0))],
)
def test_worked_values(beamwidth_deg, season, expected_db):
    """For 20°, ln(20/360) is -2.8904; the source speaks of nearly 7 dB, with a deviation near 3."""
    assert_allclose(gain_reduction_statistics_db(beamwidth_deg, season), expected_db, atol=0.001)


def test_reduction_grows_with_shadowing_loss_and_is_never_a_gain():
    rng = np.random.default_rng(0)
    shadowing_gain = rng.standard_normal(50_000)
    reduction_db = draw_gain_reduction_db(20, "winter", 2500, shadowing_gain, rng)
    assert np.corrcoef(reduction_db, -shadowing_gain)[0, 1] == pytest.approx(0.77, abs=0.01)
    assert np.median(reduction_db) == pytest.approx(6.332, abs=0.05)
    assert reduction_db.min() == 0


@pytest.mark.parametrize("frequency_mhz", [900, 5800])
def test_a_carrier_outside_the_stated_range_warns(frequency_mhz):
    with pytest.warns(ModelWarning, match="1 to 4 GHz"):
        draw_gain_reduction_db(20, "winter", frequency_mhz, np.zeros(3), np.random.default_rng(0))
