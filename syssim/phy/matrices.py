"""Algebra on many small matrices at once. Arrays are [..., row, column].

NumPy's own routines take the matrices one by one. These loop over rows and columns instead, and let each step
run over the whole stack, which is many times faster when the stack is innermost in memory.
"""

import numpy as np

from syssim.common.arrays import ComplexArray, FloatArray

DEEPEST_NULL = 1e-6
"""In single precision a pivot this far below its diagonal entry is rounding. So nulls stop at 60 dB."""
TINY = 1e-30
"""Keeps an unused layer, which is all zeros, from dividing by zero."""


def power(values: ComplexArray) -> FloatArray:
    """|values|²"""
    squared: FloatArray = (values * values.conj()).real
    return squared


def hermitian(a: ComplexArray) -> ComplexArray:
    """aᴴ"""
    return a.conj().swapaxes(-1, -2)


def diagonal(a: ComplexArray) -> FloatArray:
    """[..., row]: the real diagonal, as a view that can be written."""
    view: FloatArray = np.einsum("...ii->...i", a).real
    return view


def product(a: ComplexArray, b: ComplexArray) -> ComplexArray:
    """a b"""
    if a.shape[-1] > 8:
        return a @ b
    total: ComplexArray = a[..., :, :1] * b[..., :1, :]
    for k in range(1, a.shape[-1]):
        total += a[..., :, k : k + 1] * b[..., k : k + 1, :]
    return total


def whiten(covariance: ComplexArray, x: ComplexArray) -> ComplexArray:
    """L⁻¹ x, where L Lᴴ = covariance: x as it is seen once the disturbance is made white, of unit power."""
    size = covariance.shape[-1]
    least = DEEPEST_NULL * diagonal(covariance) + TINY
    if size > 8:
        loaded = covariance.astype(complex) + 4 * least[..., None] * np.eye(size)
        return np.linalg.solve(np.linalg.cholesky(loaded), x).astype(x.dtype)
    white, rest = x.copy(order="K"), covariance
    for k in range(size):
        scale = 1 / np.sqrt(np.maximum(rest[..., :1, :1].real, least[..., k, None, None]))
        white[..., k : k + 1, :] *= scale
        if k + 1 < size:
            column = rest[..., 1:, :1] * scale
            white[..., k + 1 :, :] -= column * white[..., k : k + 1, :]
            rest = rest[..., 1:, 1:] - column * hermitian(column)
    return white


def inverse_root(covariance: ComplexArray) -> ComplexArray:
    """L⁻¹, so that covariance⁻¹ = L⁻ᴴ L⁻¹."""
    identity = np.zeros_like(covariance)
    diagonal(identity)[...] = 1
    return whiten(covariance, identity)


def solve(covariance: ComplexArray, x: ComplexArray) -> ComplexArray:
    """covariance⁻¹ x"""
    root = inverse_root(covariance)
    return product(hermitian(root), product(root, x))
