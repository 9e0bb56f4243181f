"""Reading a result back: as it was returned, loaded from a file, or picked out of a sweep."""

from typing import Any

import numpy as np
import xarray as xr

from toolkit import validation
from toolkit.errors import InputError
from toolkit.sweeps import require_solved_point, result_name
from toolkit.world import projections, timeline
from toolkit.world.economy import Economy
from toolkit.world.labels import PERSONAL

NEEDED = projections.DIMENSIONS | {
    name: dims
    for dims, names in {
        PERSONAL: "consumption leisure assets",
        ("region", "year", "age"): "population",
        ("region", "skill", "year"): "labor wage bequests",
        ("region", "year"): "output energy debt health education disability mean_earnings "
        "consumption_tax_rate wage_tax_rate payroll_tax_rate interest_tax_rate progressivity",
        ("region", "skill", "cohort"): "pension past_earnings",
        ("region", "cohort"): "productivity retirement_age",
        ("year",): "interest_rate rebate_rate trend",
        ("cohort",): "time_endowment",
    }.items()
    for name in names.split()
}
"""The variables from which scenarios, life cycles and welfare are built, and their dimensions."""


def read_result(name: str, result: Any) -> tuple[Economy, xr.Dataset]:
    """The economy behind `result`, with the regions that are still in it, and what is NEEDED."""
    validation.instance(name, result, xr.Dataset)
    require_solved_point(name, result)
    # A sweep moves the parameters that it varies from the attributes to the coordinates.
    swept = {n: c.item() for n, c in result.coords.items() if c.ndim == 0 and n not in PERSONAL}
    attrs = result.attrs | swept
    if lacking := [n for n in ("regions", *Economy.declarations()) if n not in attrs]:
        raise _not_whole(name, f"the attribute {lacking[0]}")
    variables = {}
    for variable, dims in NEEDED.items():
        found = result.variables.get(result_name(variable, swept), result.variables.get(variable))
        if found is None or not (
            set(found.dims) == set(dims) or (variable in swept and not found.dims)
        ):
            raise _not_whole(name, f"{variable} over {dims}")
        variables[variable] = found.set_dims({dim: result.sizes[dim] for dim in dims})
        if found.dtype.kind not in "fiu" or not np.isfinite(found.values).all():
            raise InputError(f"{name} has missing values in {variable}: it is not a solved path.")

    e = Economy.from_attrs(attrs)
    axes: dict[str, Any] = projections.COORDS | {
        "year": timeline.FIRST_YEAR + np.arange(e.years),
        "skill": np.array(timeline.SKILLS),
        "cohort": timeline.birth_years(e.years),
    }
    for dim, labels in axes.items():
        if not np.array_equal(result[dim], labels):
            raise InputError(f"{name} has lost or reordered part of its {dim} axis: select later.")
    by_name = dict(zip(e.names, e.regions, strict=True))
    kept = [validation.one_of("region", n, by_name) for n in result.region.values.tolist()]
    if not kept:
        raise InputError(f"{name} has no regions left.")
    e = e.replace(regions=[by_name[n] for n in kept])
    return e, xr.Dataset(variables, axes | {"region": kept}, attrs)


def _not_whole(name: str, lacking: str) -> InputError:
    return InputError(
        f"{name} must be one whole result of world.baseline or world.scenario, but lacks "
        f"{lacking}. To keep some regions, select them with a list: .sel(region=['US'])."
    )
