"""Correlation matrices that a table or the user gives, and their roots."""

import cmath
import numbers
from typing import Annotated, Any

import numpy as np
from pydantic import PlainSerializer, PlainValidator, WithJsonSchema

from syssim.common.arrays import ComplexArray

Matrix = tuple[tuple[complex, ...], ...]

ROUNDING = 1e-3
"""How far a matrix that was typed with few decimals may be from a valid one."""
MOST_ELEMENTS = 64


def parse_correlation(value: Any) -> float | Matrix:
    """One coefficient for every pair of elements, or a matrix; ValueError says why it is impossible."""
    if not isinstance(value, list | tuple | np.ndarray):
        coefficient = _entry(value)
        if coefficient.imag or not 0 <= coefficient.real <= 1:
            raise ValueError("one coefficient for all pairs must be real, from 0 to 1; else give the matrix")
        return coefficient.real
    size = len(value)
    rows_fit = all(isinstance(row, list | tuple | np.ndarray) and len(row) == size for row in value)
    if not (1 <= size <= MOST_ELEMENTS and rows_fit):
        raise ValueError(f"a correlation matrix must be a square list of rows, for 1 to {MOST_ELEMENTS} elements")
    entries = tuple(tuple(_entry(entry) for entry in row) for row in value)
    matrix = np.array(entries)
    if np.abs(matrix.diagonal() - 1).max() > ROUNDING:
        raise ValueError("impossible correlation matrix: its diagonal must be 1")
    if np.abs(matrix - matrix.conj().T).max() > ROUNDING:
        raise ValueError("impossible correlation matrix: it must be Hermitian, R[i, k] = conj(R[k, i])")
    if (least := np.linalg.eigvalsh(matrix)[0]) < -ROUNDING:
        raise ValueError(
            f"impossible correlation matrix: it must be positive semidefinite, and has the eigenvalue {least:.3g}"
        )
    return entries


def _entry(value: Any) -> complex:
    """A number, text such as 0.46+0.85j, or [real, imaginary]."""
    entry = complex("nan")
    try:
        if isinstance(value, str):
            entry = complex(value.replace(" ", "").replace("i", "j"))
        elif isinstance(value, list | tuple) and len(value) == 2:
            entry = complex(*value)
        elif isinstance(value, numbers.Complex) and not isinstance(value, bool):
            entry = complex(value)
    except (TypeError, ValueError, OverflowError):
        pass
    if not cmath.isfinite(entry):
        raise ValueError(f"{value!r} is no correlation: write 0.5, 0.46+0.85j or [0.46, 0.85]")
    if max(abs(entry.real), abs(entry.imag)) > 2 or abs(entry) > 1 + ROUNDING:
        raise ValueError(f"impossible correlation {value!r}: its magnitude must be at most 1")
    return entry


def _plain(value: float | Matrix) -> Any:
    if isinstance(value, tuple):
        return [[str(entry).strip("()") if entry.imag else entry.real for entry in row] for row in value]
    return value


Correlation = Annotated[
    float | Matrix,
    PlainValidator(parse_correlation),
    PlainSerializer(_plain),
    WithJsonSchema({"anyOf": [{"type": "number", "minimum": 0, "maximum": 1}, {"type": "array"}]}),
]
"""The type of an option that holds a coefficient or a matrix."""


def as_matrix(correlation: float | Matrix, elements: int) -> ComplexArray:
    """[element, element]"""
    if isinstance(correlation, tuple):
        return np.array(correlation)
    return (correlation + (1 - correlation) * np.eye(elements)).astype(complex)


def matrix_root(matrix: ComplexArray) -> ComplexArray:
    """The lower triangle L with L Lᴴ = R, so that an added element leaves the others' fading as it was.

    The diagonal is lifted just enough for a singular or rounded matrix to have one.
    """
    lift = 1e-10 - min(round(float(np.linalg.eigvalsh(matrix)[0]), 11), 0)
    root = np.linalg.cholesky(matrix + lift * np.eye(len(matrix)))
    unit: ComplexArray = root / np.linalg.norm(root, axis=1, keepdims=True)
    return unit


def mixed_root(matrix: ComplexArray) -> ComplexArray:
    """[element, column]: columns c whose mean c cᴴ is R exactly, each about as strong at every element.

    They are the root times an orthogonal matrix of unit chirps, so every ray serves every antenna.
    """
    row, column = np.indices(matrix.shape)
    mixed: ComplexArray = matrix_root(matrix) @ np.exp(1j * np.pi * row * (row - 2 * column) / len(matrix))
    return mixed
