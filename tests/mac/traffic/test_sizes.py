import numpy as np
import pytest
from scipy.stats import lognorm

from syssim.mac.traffic.ftp import Ftp
from syssim.mac.traffic.sizes import pareto_count
from syssim.mac.traffic.web import Web

QUANTILES = (np.arange(200_000) + 0.5) / 200_000


@pytest.mark.parametrize(
    ("sizes", "mu", "sigma", "low", "high"),
    [
        (Ftp().sizes, 14.45, 0.35, 1, 5e6),
        (Web().main, 8.35, 1.37, 100, 2e6),
        (Web().embedded, 6.17, 2.36, 50, 2e6),
    ],
)
def test_default_sizes_are_the_usual_cut_lognormals(sizes, mu, sigma, low, high):
    size, law = sizes.bits(QUANTILES) / 8, lognorm(sigma, scale=np.exp(mu))
    cdf = (law.cdf(size) - law.cdf(low)) / (law.cdf(high) - law.cdf(low))
    assert abs(cdf - QUANTILES).max() < 0.004
    assert low <= size.min() and size.max() <= high and sizes.bits(np.zeros(1)) == [8 * low]


def test_the_count_of_embedded_objects_has_the_mean_of_its_capped_pareto():
    count = pareto_count(QUANTILES, 1.1, 2, 53)
    assert count.mean() == pytest.approx(20 * (1 - (2 / 55) ** 0.1), rel=0.005)
    assert (count.min(), count.max()) == (0, 53)


def test_a_mean_outside_its_cut_is_refused():
    with pytest.raises(ValueError, match=r"mean_bytes is 1e\+07.*max_bytes"):
        Ftp(mean_bytes=1e7)
    with pytest.raises(ValueError, match="embedded_min_bytes"):
        Web(embedded_mean_bytes=10)
