import numpy as np
import pytest

from syssim.mac.harq import Harq
from syssim.phy.link.model import Formats
from syssim.scenario.schema import Scenario


def heard(*copies):
    """One block on two sub-bands, with room for four transmissions and an unused second layer."""
    sinr = np.zeros((2, 4, 1, 2))
    sinr[:, : len(copies), 0, 0] = copies
    return sinr, np.zeros(2, int), np.array([500.0]), np.array([len(copies) - 1])


def test_two_equal_chase_copies_gain_3_db():
    once, twice = (Harq(name="chase").combine(*heard(*copies)) for copies in ([1.3], [1.3, 1.3]))
    assert 10 * np.log10(twice.sinr / once.sinr) == pytest.approx([3.0103] * 2, abs=1e-4)
    assert twice.copies.tolist() == [1]


def test_incremental_redundancy_adds_information():
    shannon = Scenario.model_validate({"proposal": {"link_model": "shannon"}}).proposal.link_model
    blocks = Harq(name="incremental-redundancy").combine(*heard(3, 15))  # 2 and 4 bits, of which 0.6 are carried
    chances = [shannon.error_probability(blocks, Formats(np.array([rate]), np.array([-1])))[0] for rate in (3.59, 3.61)]
    assert chances == [0, 1]
