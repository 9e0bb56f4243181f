"""Input checks for the plain-array kernels, which solvers call unchecked at their trial values."""

import functools
import inspect
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

import numpy as np
import xarray as xr

from toolkit.errors import InputError

P = ParamSpec("P")
T = TypeVar("T")


def checked(kernel: Callable[P, T]) -> Callable[P, T]:
    """`kernel` for the public: it takes finite numbers in shapes that fit, and returns the same."""
    signature = inspect.signature(kernel)

    @functools.wraps(kernel)
    def call(*args: P.args, **kwargs: P.kwargs) -> T:
        given = signature.bind(*args, **kwargs).arguments
        arrays: dict[str, Any] = {name: _numbers(name, value) for name, value in given.items()}
        try:
            xr.align(*(v for v in given.values() if isinstance(v, xr.DataArray)), join="exact")
            with np.errstate(all="raise", under="ignore"):
                return kernel(**arrays)  # type: ignore[call-arg]
        except (ValueError, IndexError) as error:
            shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
            raise InputError(f"The shapes or coordinates do not fit: {shapes}.") from error
        except FloatingPointError as error:
            raise InputError(f"{kernel.__name__} has no finite value at these inputs.") from error

    call.__module__ = __package__  # where a worker process will look for it
    return call


def _numbers(name: str, value: Any) -> np.ndarray:
    try:
        array = np.asarray(value)
    except (TypeError, ValueError):
        array = np.asarray(None)
    if array.dtype.kind not in "fiu" or not array.size or not np.isfinite(array).all():
        raise InputError(f"{name} must be a finite number, or an array of them.")
    return array.astype(float)
