import numpy as np
import pytest

from syssim.phy.link.information import constellations
from syssim.phy.link.model import Blocks
from syssim.phy.link.mutual_information import MutualInformation


@pytest.mark.parametrize(
    ("mcs", "bits", "per_bit"),
    [(3, 2, [0.4859, 0.9968]), (14, 4, [0.2474, 0.7910]), (25, 6, [0.1653, 0.5448])],
)
def test_the_effective_snr_holds_the_mean_information(mcs, bits, per_bit):
    blocks = Blocks(np.array([1.0, 10.0]), np.zeros(2, int), np.array([100.0]), np.ones(1, int))
    model = MutualInformation()
    snr_db = model.effective_snr_db(blocks, np.array([mcs]))
    assert constellations(6).information(np.array(bits), snr_db) / bits == pytest.approx(np.mean(per_bit), abs=3e-4)
    assert model.candidate_snr_db(blocks)[:, mcs] == pytest.approx(snr_db)
