import numpy as np
import pytest

from syssim.phy.link.model import Blocks
from syssim.phy.link.shannon import Shannon


def test_rate_is_attenuated_capped_and_cut_off():
    sinr = np.array([0, 0.099, 1, 15, 1e12], np.float32)
    assert Shannon().rate(sinr) == pytest.approx([0, 0, 0.6, 2.4, 4.4])
    assert Shannon(factor=1, max_bps_per_hz=3, min_sinr_db=3).rate(sinr) == pytest.approx([0, 0, 0, 3, 3])


@pytest.mark.parametrize(("true", "copies", "error"), [((1, 15), 1, 0), ((1, 14), 1, 1), ((1, 3), 2, 0)])
def test_a_block_fails_only_if_it_outruns_its_channel(true, copies, error):
    def block(sinr, copies):
        return Blocks(np.array(sinr, float), np.zeros(2, int), np.array([100.0]), np.array([copies]))

    formats = Shannon().select(block((1, 15), 1))
    assert formats.bits_per_symbol == pytest.approx([1.5])
    assert Shannon().error_probability(block(true, copies), formats) == [error]
