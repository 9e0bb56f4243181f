"""Sweep a model that solves many points at once, in blocks small enough for its work arrays."""

import functools
import itertools
import math
from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr

from toolkit.parameters import Parameters
from toolkit.sweeps.axes import NOT_REACHED, Axes
from toolkit.sweeps.running import Runner, require_memory

BLOCK_POINTS = 100_000
Block = tuple[slice, ...]


def solve(
    grid_solver: Callable[..., xr.Dataset],
    base: Parameters,
    options: dict[str, Any],
    axes: Axes,
    runner: Runner,
) -> xr.Dataset:
    """The results over `axes`, without their coordinates."""
    shape = tuple(map(len, axes.values()))
    work = functools.partial(_solve_block, grid_solver, base, options, axes)
    if math.prod(shape) <= BLOCK_POINTS and runner.executor is None:
        return work((slice(None),) * len(shape))

    result = work((slice(1),) * len(shape))
    require_memory(math.prod(shape), result.nbytes)
    blank = {
        name: (
            v.dims,
            np.full(shape, NOT_REACHED if name == "status" else np.nan, v.dtype),
            v.attrs,
        )
        for name, v in result.data_vars.items()
    }
    result = xr.Dataset(blank, attrs=result.attrs)

    def keep(block: Block, part: xr.Dataset) -> None:
        for name in part.data_vars:  # `status` comes last, so "ok" means complete
            result[name].values[block] = part[name].values
        result.attrs["max_residual"] = max(result.attrs["max_residual"], part.attrs["max_residual"])

    cuts = _cuts(shape)
    runner.run(work, itertools.product(*cuts), math.prod(map(len, cuts)), keep)
    return result


def _cuts(shape: tuple[int, ...]) -> list[list[slice]]:
    """For each axis, its slices. The last axes stay whole for as long as a block has room."""
    room, cuts = BLOCK_POINTS, []
    for size in reversed(shape):
        cuts.append([slice(start, start + room) for start in range(0, size, room)])
        room = max(room // size, 1)
    return cuts[::-1]


def _solve_block(
    grid_solver: Callable[..., xr.Dataset],
    base: Parameters,
    options: dict[str, Any],
    axes: Axes,
    block: Block,
) -> xr.Dataset:
    values = (axis[part] for axis, part in zip(axes.values(), block, strict=True))
    mesh = np.meshgrid(*values, indexing="ij", sparse=True)
    return grid_solver(
        base._broadcast(**dict(zip(axes, mesh, strict=True))), tuple(axes), **options
    )
