"""The one way in which functions are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use, and keep the result on disk: beside the source, or else in the user's cache."""
    try:
        return cast(Function, numba.njit(function, cache=True, nogil=True, error_model="numpy"))
    except RuntimeError:  # neither place can be written
        return cast(Function, numba.njit(function, nogil=True, error_model="numpy"))


def inlined(function: Function) -> Function:
    """A part of a kernel, compiled into its caller."""
    return cast(Function, numba.njit(function, inline="always", error_model="numpy"))


def plain(values: ArrayLike, dtype: DTypeLike) -> NDArray[Any]:
    """A C-ordered, writable array, copied only if need be. Numba compiles anew for any other kind."""
    return np.require(values, dtype, "CAWE")
