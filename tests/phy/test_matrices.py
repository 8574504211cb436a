import numpy as np
import pytest

from syssim.phy.matrices import hermitian, product, solve, whiten
from tests.twins import complex_normal, error_over_rms


@pytest.mark.parametrize("size", [1, 2, 3, 8, 9, 16])
def test_algebra_agrees_with_lapack(size):
    rng = np.random.default_rng(size)
    a, x = complex_normal(rng, 50, 3, size, 2 * size), complex_normal(rng, 50, 3, size, 2)
    covariance = a @ a.conj().swapaxes(-1, -2) + np.eye(size)
    single = covariance.astype(np.complex64), x.astype(np.complex64)
    assert error_over_rms(product(*single), covariance @ x) < 1e-5
    assert error_over_rms(solve(*single), np.linalg.solve(covariance, x)) < 2e-4
    assert error_over_rms(whiten(*single), np.linalg.solve(np.linalg.cholesky(covariance), x)) < 1e-4


@pytest.mark.parametrize("size", [2, 4, 12])
def test_a_singular_covariance_gives_finite_results(size):
    v = complex_normal(np.random.default_rng(0), 1000, size, 1).astype(np.complex64)
    assert np.isfinite(whiten(product(v, hermitian(v)), np.ones_like(v))).all()
