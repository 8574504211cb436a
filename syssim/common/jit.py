"""The one way in which functions are compiled."""

import functools
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

Function = TypeVar("Function", bound=Callable[..., Any])
_OPTIONS = {"error_model": "numpy", "fastmath": {"contract"}}


def kernel(function: Function) -> Function:
    """Compile on first use, and keep the result on disk: beside the source, or else in the user's cache.

    Numba itself is started only then, which spares commands that run no frames.
    """

    @functools.cache
    def compiled() -> Any:
        import numba

        try:
            return numba.njit(function, cache=True, nogil=True, **_OPTIONS)
        except RuntimeError:  # neither place can be written
            return numba.njit(function, nogil=True, **_OPTIONS)

    return cast(Function, functools.wraps(function)(lambda *arguments: compiled()(*arguments)))


def inlined(function: Function) -> Function:
    """A part of a kernel, compiled into its caller."""
    import numba

    return cast(Function, numba.njit(function, inline="always", **_OPTIONS))


def plain(values: ArrayLike, dtype: DTypeLike) -> NDArray[Any]:
    """A C-ordered, writable array, copied only if need be. Numba compiles anew for any other kind."""
    array = np.ascontiguousarray(values, dtype)
    return array if array.flags.writeable else array.copy()
