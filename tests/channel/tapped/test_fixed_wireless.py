import numpy as np
import pytest

from syssim.channel.tapped.fixed_wireless import median_delay_spread_ns, median_k_factor
from syssim.common.errors import ModelWarning
from syssim.common.streams import Streams
from tests.channel.measures import drop_links


@pytest.mark.parametrize(
    ("distance_m", "height_m", "beamwidth_deg", "season", "expected"),
    [
        (1000, 3, 17, "summer", 10),
        (4000, 3, 17, "winter", 12.5),
        (1000, 6, 17, "summer", 13.755),
        (1000, 3, 34, "summer", 6.507),
        (7000, 6, 30, "summer", 3.656),
    ],
)
def test_worked_k_factors(distance_m, height_m, beamwidth_deg, season, expected):
    assert median_k_factor(distance_m, height_m, beamwidth_deg, season) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(("beamwidth_deg", "expected"), [(360, 600), (32, 600 / 2.3), (10, 600 / 2.6), (5, 600 / 2.6)])
def test_worked_delay_spreads(beamwidth_deg, expected):
    assert median_delay_spread_ns(4000, 300, 0.5, beamwidth_deg) == pytest.approx(expected)


def test_links_follow_both_laws_and_the_profile():
    model, links = drop_links("spike-exponential", links=4000, distance_m=4000, ms_height_m=3, ms_beamwidth_deg=32)
    rays = model.draw(links, Streams(1))
    powers = np.abs(rays.gain[:, 0].astype(complex)) ** 2
    assert powers.sum(axis=(1, 2)) == pytest.approx(1, abs=1e-5)

    fading = (powers * (rays.doppler_hz != 0)).sum(axis=-1)
    k_db = 10 * np.log10((powers[:, 0] * (rays.doppler_hz[:, 0] == 0)).sum(axis=-1) / fading.sum(axis=1))
    assert (k_db.mean(), k_db.std()) == pytest.approx((10 * np.log10(5 * (32 / 17) ** -0.62), 8), abs=0.4)
    assert np.diff(10 * np.log10(fading)) == pytest.approx(-3, abs=1e-3)
    assert np.diff(rays.delays_s, 2) == pytest.approx(0, abs=1e-15)

    taps = powers.sum(axis=-1)
    mean_s = (taps * rays.delays_s).sum(axis=1, keepdims=True)
    spread_db = 5 * np.log10((taps * (rays.delays_s - mean_s) ** 2).sum(axis=1))
    assert (spread_db.mean(), spread_db.std()) == pytest.approx((10 * np.log10(800e-9 / 2.3), 4), abs=0.2)


@pytest.mark.parametrize(
    ("setup", "words"),
    [
        ({"ms_height_m": 1.5}, "MS height of 2 to 10 m"),
        ({"ms_height_m": 3, "frequency_mhz": 5800}, "1000 to 4000 MHz"),
    ],
)
def test_use_outside_the_stated_range_warns(setup, words):
    with pytest.warns(ModelWarning, match=words):
        drop_links("spike-exponential", **setup)
