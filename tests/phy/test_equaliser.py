import numpy as np
import pytest

from syssim.phy.equaliser import equalised_sinr
from tests.twins import complex_normal


def test_equalised_sinr_is_that_of_a_time_domain_mmse_filter():
    response = 2 * complex_normal(np.random.default_rng(4), 12)
    dft = np.fft.fft(np.eye(12), norm="ortho")
    circulant = dft.conj().T @ np.diag(response) @ dft
    truth = 1 / np.linalg.inv(np.eye(12) + circulant.conj().T @ circulant)[0, 0].real - 1

    sinr = np.concatenate([np.abs(response) ** 2, [7, 7]]).reshape(7, 2, 1)
    result = equalised_sinr(sinr, np.array([1] * 6 + [0]))
    assert result[:6] == pytest.approx(truth)
    assert result[6] == pytest.approx(7)
