"""Modulation and coding schemes with their AWGN error curves, as users bring them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ErrorCurve:
    """Block error rate against Es/N0 in AWGN, as measured: exact zeros and Monte Carlo noise may be in it."""

    snr_db: tuple[float, ...]
    """Strictly ascending."""
    bler: tuple[float, ...]


@dataclass(frozen=True)
class Mcs:
    """One modulation and coding scheme."""

    label: str
    modulation_bits: int
    """Coded bits in a symbol: 1 (BPSK), 2, 4, 6, 8 or 10."""
    code_rate: float
    curve: ErrorCurve | None = None
    """None takes the built-in finite-block-length curve."""
    beta: float | None = None
    """EESM's β, linear. None fits it."""


McsTable = tuple[Mcs, ...]
