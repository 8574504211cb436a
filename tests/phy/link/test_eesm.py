import numpy as np
import pytest
from scipy.special import logsumexp

from syssim.phy.link.eesm import Eesm
from syssim.phy.link.model import Blocks
from syssim.phy.link.mutual_information import MutualInformation
from syssim.phy.link.tables import Mcs


def blocks_of(sinr):
    count, size = sinr.shape
    return Blocks(sinr.ravel(), np.repeat(np.arange(count), size), np.full(count, 1e3), np.ones(count, int))


def test_the_mapping_with_given_betas_also_where_its_terms_underflow():
    model = Eesm(beta=2).with_table((Mcs("common", 2, 0.5), Mcs("own", 6, 0.5, beta=20)))
    sinr = np.random.default_rng(1).exponential(size=(6, 5)) * np.logspace(-1, 4, 6)[:, None]
    expected = np.array([-beta * logsumexp(-sinr / beta, axis=1, b=1 / 5) for beta in (2, 20)]).T
    blocks, mcs = blocks_of(sinr), np.arange(6) % 2
    assert 10 ** (model.candidate_snr_db(blocks) / 10) == pytest.approx(expected, rel=1e-3)
    assert 10 ** (model.effective_snr_db(blocks, mcs) / 10) == pytest.approx(expected[range(6), mcs], rel=1e-3)


@pytest.mark.parametrize("mcs", range(0, 31, 5))
def test_fitted_beta_agrees_with_mutual_information_on_other_channels(mcs):
    rng, model = np.random.default_rng(mcs), MutualInformation()
    target_db = model.schemes.required_snr_db(0.1)[mcs]
    sinr_db = target_db + rng.uniform(-2, 4, (1000, 1)) + rng.normal(0, 4, (1000, 24))
    blocks, rows = blocks_of(10 ** (sinr_db / 10)), np.full(1000, mcs)
    information_db = model.effective_snr_db(blocks, rows)
    error_db = (Eesm().effective_snr_db(blocks, rows) - information_db)[abs(information_db - target_db) < 0.5]
    assert np.sqrt(np.mean(error_db**2)) < 0.3
