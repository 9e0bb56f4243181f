"""Everything that a person earns, pays and receives, rebuilt from a result alone."""

import numpy as np
import xarray as xr

from toolkit.results import labeled
from toolkit.world import households, people, setting
from toolkit.world.economy import Economy, Region
from toolkit.world.labels import PERSONAL, PERSONAL_LABELS
from toolkit.world.reading import read_result
from toolkit.world.timeline import ADULT, AGES, SKILLS

INCOME = ("earnings", "inheritance", "interest", "pension", "disability", "rebate")
TAXES = ("consumption_tax", "wage_tax", "payroll_tax", "interest_tax")


def life_cycles(result: xr.Dataset) -> xr.Dataset:
    """Each person's budget by region, skill, year and age, in goods that are not detrended.

        next year's assets = assets + inheritance + interest + earnings + pension + disability
                             + rebate - the four taxes - consumption - child_consumption

    `population` times an amount, summed over skill and age, is the region's total. Children pay
    and receive nothing but `health` and `education`. All six regions take 55 MB, so select first
    if you need fewer: `life_cycles(result.sel(region=["US"]))`.
    """
    e, result = read_result("result", result)
    shape = result.consumption.shape
    tables: dict[str, np.ndarray] = {}
    for row, region in enumerate(e.regions):
        for name, values in _one_region(e, region, result).items():
            tables.setdefault(name, np.empty(shape))[row] = values
    closing = tables["assets"] - tables["consumption"] - tables["child_consumption"]
    closing += sum(tables[name] for name in INCOME) - sum(tables[name] for name in TAXES)
    carried = np.pad(tables["assets"][..., 1:, 1:], ((0, 0), (0, 0), (0, 0), (0, 1)))
    gap = (closing[..., :-1, :] - carried)[..., ADULT:] / tables["consumption"][..., :-1, ADULT:]
    return labeled(
        {name: (PERSONAL, values) for name, values in tables.items()},
        PERSONAL_LABELS,
        coords={"region": e.names, "skill": list(SKILLS), "year": result.year.values, "age": AGES},
        attrs={name: value for name, value in result.attrs.items() if name != "max_residual"},
        max_residual=np.abs(gap).max(),
    )


def _one_region(e: Economy, region: Region, result: xr.Dataset) -> dict[str, np.ndarray]:
    own = result.sel(region=region.name)
    rates = people.Rates.of(result, region.name)
    projected = people.project(rates, e.years)
    heads, adult = own.population.values, AGES >= ADULT
    population = np.array([1 - region.high_skilled, region.high_skilled])[:, None, None] * heads
    # Children's places point at a cohort that is not theirs, and `adult` blanks them.
    cohort = (own.year.values[:, None] - AGES - own.cohort.values[0]).clip(max=own.cohort.size - 1)

    def yearly(name: str) -> np.ndarray:
        return own[name].values[..., None]

    def lifelong(name: str) -> np.ndarray:
        return own[name].values[..., cohort]

    def shared_out(total: str, weights: np.ndarray) -> np.ndarray:
        return yearly(total) * weights / (weights * heads).sum(axis=-1, keepdims=True)

    endowment, leisure = lifelong("time_endowment"), own.leisure.values
    efficiency = lifelong("productivity") * np.pad(setting.age_profile(e), (ADULT, 0))
    earned = yearly("wage") * efficiency * (1 - leisure)  # per time endowment
    multiple = np.array([np.inf, region.payroll_ceiling or np.inf])[:, None, None]
    taxes = households.Taxes(
        wage_tax=yearly("wage_tax_rate"),
        progressivity=yearly("progressivity"),
        payroll_tax=yearly("payroll_tax_rate"),
        payroll_at_margin=None,
        ceiling=multiple * yearly("mean_earnings"),
    )
    consumption, children = own.consumption.values, people.children(projected)
    per_child = households.child_consumption(
        e, np.where(adult, consumption / endowment, 1), leisure
    )
    child_consumption = e.child_weight * children * per_child * endowment
    inheritance = yearly("bequests") * people.heirs(projected) / population
    invested = own.assets.values + inheritance
    interest = yearly("interest_rate") * invested
    return {
        "population": population,
        "survival": 1 - projected.death_rate,
        "migrants": population / heads * rates.net_migration,
        "children": children,
        "consumption": consumption,
        "child_consumption": child_consumption,
        "leisure": leisure,
        "assets": own.assets.values,
        "inheritance": inheritance,
        "interest": interest,
        "earnings": earned * endowment,
        "pension": lifelong("pension") * (lifelong("retirement_age") <= AGES),
        "disability": shared_out("disability", endowment * adult),
        "rebate": yearly("rebate_rate") * invested,
        "consumption_tax": yearly("consumption_tax_rate") * (consumption + child_consumption),
        "wage_tax": taxes.on_income(earned) * endowment,
        "payroll_tax": taxes.on_payroll(earned) * endowment,
        "interest_tax": yearly("interest_tax_rate") * interest,
        "health": shared_out("health", setting.health_profile(region)),
        "education": shared_out("education", setting.EDUCATION),
    }
