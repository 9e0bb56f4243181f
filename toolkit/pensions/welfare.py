"""The social welfare function, and differences in welfare as shares of consumption."""

import numpy as np
import xarray as xr

from toolkit.errors import InputError
from toolkit.pensions import households
from toolkit.pensions.economy import Economy, Values
from toolkit.pensions.government import Payments
from toolkit.results import labeled
from toolkit.sweeps import SOLVED

LABELS = {
    "everyone": ("Welfare gain of everyone", "share of consumption"),
    "young": ("Welfare gain of those below the retirement age", "share of consumption"),
    "old": ("Welfare gain of those above the retirement age", "share of consumption"),
}
MUST_AGREE = ("birth_rate", "death_rate", "time_preference", "public_good_weight")


def social_welfare(
    e: Economy, interest_rate: Values, pay: Payments, public_goods: Values, variant: str
) -> tuple[Values, Values]:
    """The discounted utility of all present and future people, while young and while old.

        U(a) = (1 - kappa) (ln c(0) + (r - rho) a) + kappa ln G,   c(0) = (rho + m) W(0)
        welfare = U(1 / eta) / (rho + m - n)
        welfare of the old = exp(-eta R) U(R + 1 / eta) / (rho + m - n)

    Utility is linear in age, so each group has the utility of its average age. The paper's
    equation (39) reverses the sign for the old, and gives them a newborn's wages plus a pension.
    """

    def utility(wealth: Values, age: Values) -> Values:
        private = (
            np.log(e.propensity_to_consume * wealth) + (interest_rate - e.time_preference) * age
        )
        return (1 - e.public_good_weight) * private + e.public_good_weight * np.log(public_goods)

    horizon = np.reciprocal(e.propensity_to_consume - e.population_growth)
    wealth, old_age = (
        households.human_wealth(e, interest_rate, pay),
        e.retirement_age + 1 / e.birth_rate,
    )
    old = horizon * e.retired_share * utility(wealth, old_age)
    young = horizon * utility(wealth, 1 / e.birth_rate) - old
    if variant == "published":
        old = -horizon * e.retired_share * utility(pensioner_wealth(e, interest_rate, pay), old_age)
    return young, old


def pensioner_wealth(e: Economy, interest_rate: Values, pay: Payments) -> Values:
    """The paper's human wealth of the old: that of a newborn who draws a pension at once."""
    return households.human_wealth(e._broadcast(retirement_age=0.0), interest_rate, pay)


def consumption_equivalent(reform: xr.Dataset, base: xr.Dataset) -> xr.Dataset:
    """The rise in private consumption, at every age of `base`, that is worth as much as `reform`.

    Either may be a sweep. Returns `everyone`, `young` and `old`; 0.01 means 1%. The last two
    compare the average member of the group, so with different retirement ages they compare
    people of different ages. Steady states only: the path between them is not counted.
    """
    for name, state in {"reform": reform, "base": base}.items():
        if not isinstance(state, xr.Dataset) or "welfare_old" not in state:
            raise InputError(f"{name} must be a result of pensions.steady_state.")
        for part in ("welfare", "welfare_young", "welfare_old"):
            if part not in state or state[part].dtype.kind != "f":
                raise InputError(f"{name} has no {part}: pass a whole steady state.")
            # Only a sweep's unsolved points may lack a value.
            solved = state["status"] == SOLVED if "status" in state else True
            if (solved & ~np.isfinite(state[part])).any():
                raise InputError(f"The {part} of {name} is not a finite number.")
        if "max_residual" not in state.attrs:
            raise InputError(f"{name} has lost its attributes: pass a whole steady state.")
        if np.any(_setting(state, "variant") != "consistent"):
            raise InputError(
                f"{name} is not of the consistent variant. The published welfare of the old has "
                "the wrong sign, so it has no consumption equivalent."
            )
    try:
        reform, base = xr.align(reform, base, join="exact")
    except ValueError as error:
        raise InputError("reform and base were swept over different values.") from error
    for name in MUST_AGREE:
        if np.any(_setting(reform, name) != _setting(base, name)):
            raise InputError(
                f"{name} differs between reform and base. It sets the scale of the welfare "
                "function, so the two cannot be compared."
            )
    birth, death, patience, public = (_setting(base, name) for name in MUST_AGREE)
    scale = (patience + 2 * death - birth) / (1 - public)

    def log_consumption(state: xr.Dataset) -> xr.Dataset:
        retired = np.exp(-birth * _setting(state, "retirement_age"))
        young, old = state.welfare_young / (1 - retired), state.welfare_old / retired
        return scale * xr.Dataset({"everyone": state.welfare, "young": young, "old": old})

    gain = (log_consumption(reform) - log_consumption(base)).map(np.expm1)
    return labeled(
        dict(gain.data_vars.items()),  # type: ignore[arg-type]
        LABELS,
        attrs=reform.attrs,
        max_residual=max(reform.attrs["max_residual"], base.attrs["max_residual"]),
    )


def _setting(state: xr.Dataset, name: str) -> Values:
    """A parameter is a coordinate where it was swept, and an attribute otherwise."""
    if name in state.coords:
        return state[name] if state[name].ndim else state[name].item()
    if name not in state.attrs:
        raise InputError(f"The result no longer records its {name}. Select without drop=True.")
    return state.attrs[name]
