"""Why a path is no equilibrium, in economic terms: which limit binds, where and when."""

import numpy as np

from toolkit.world import government, households, markets
from toolkit.world.guesses import HIGHEST_INTEREST_RATE, World
from toolkit.world.setting import Setting
from toolkit.world.timeline import FIRST_YEAR, SPAN, birth_years


def obstacle(world: World, x: np.ndarray) -> str | None:
    """The earliest thing that keeps the last pass from being an equilibrium, if there is one."""
    r, rebate, _ = world.unpack(x)
    found = []
    for s, outcome in zip(world.settings, world.outcomes, strict=True):
        found += _unfinanced(s, outcome)
    shortage = markets.capital_shortage(world.e, world.outcomes, r)
    if (short := (r > 0.99 * HIGHEST_INTEREST_RATE) & (shortage > 0)).any():
        found.append(_unheld(world, int(short.argmax())))
    for s, outcome in zip(world.settings, world.outcomes, strict=True):
        if not found and (broke := (outcome.plan.level < households.DESTITUTE + 1).any(0)).any():
            cohort = int(broke.argmax())
            year = max(cohort - SPAN, 0)
            message = (
                f"In {s.region.name}, people born in {birth_years(world.e.years)[cohort]} cannot "
                f"pay their way from {FIRST_YEAR + year}: taxes and inherited debts exceed all "
                "that they can earn. Lower spending, pensions or time_preference."
            )
            found.append((year, message))
    found = found or _unclaimed(world, rebate)
    if not found:
        return None
    # High interest rates can break one budget before that of the region which caused them.
    later = [
        f"{s.region.name} in {FIRST_YEAR + year}"
        for s, outcome in zip(world.settings, world.outcomes, strict=True)
        for year, message in _unfinanced(s, outcome)
        if message != min(found)[1]
    ]
    return min(found)[1] + (f" Also out of balance: {', '.join(later)}." if later else "")


def _unfinanced(s: Setting, outcome: markets.Outcome) -> list[tuple[int, str]]:
    """The first year in which a region's budget calls for tax rates beyond the limits."""
    wanted = outcome.called_for.rates
    beyond = np.array(wanted) - np.array(government.within_limits(wanted))
    if not (np.abs(beyond) > 1e-9).any():
        return []
    year = int((np.abs(beyond) > 1e-9).any(axis=0).argmax())
    where = f"{s.region.name} in {FIRST_YEAR + year}"
    if beyond[:, year].max() <= 1e-9:
        message = (
            f"The budget of {where} cannot be balanced: it has more revenue than a subsidy on "
            "goods or wages can hand back. Lower the tax rate that you set."
        )
        return [(year, message)]
    base = "spending on goods" if beyond[0, year] > 1e-9 else "the first good earned"
    message = (
        f"The budget of {where} cannot be financed: taxes would have to take over 95% of {base}. "
        "Lower pensions, spending or borrowing, raise the retirement age, or shift revenue to "
        "the other tax."
    )
    return [(year, message)]


def _unheld(world: World, year: int) -> tuple[int, str]:
    debts = [outcome.totals["debt"][year] for outcome in world.outcomes]
    return year, (
        f"The debt of {world.settings[int(np.argmax(debts))].region.name} cannot be financed in "
        f"{FIRST_YEAR + year}: even at an interest rate of {HIGHEST_INTEREST_RATE:.0%}, the "
        "world's savings cannot hold public debt and capital. Borrow less, or raise wealth."
    )


def _unclaimed(world: World, rebate: np.ndarray) -> list[tuple[int, str]]:
    """The first year with too little private wealth to pay the corporate rebate on."""
    wealth, capital, due, gdp = (
        markets.world_total(world.outcomes, name)
        for name in ("wealth", "capital", "corporate_rebate", "gdp")
    )
    # There the search's bounds on the rebate bind, and what is paid is not what is due.
    unpaid = (np.abs(rebate * wealth - due) > 1e-6 * gdp) & (
        wealth < np.maximum(due, 0.011 * capital)
    )
    if not unpaid.any():
        return []
    year = int(unpaid.argmax())
    debts = [outcome.totals["debt"][year] for outcome in world.outcomes]
    message = (
        f"By {FIRST_YEAR + year} the surpluses of {world.settings[int(np.argmin(debts))].region.name} "
        "have bought up the world's capital. Households own next to nothing, so the corporate "
        "rebate, which is paid on their wealth, has nobody to go to. Lower the tax rates that you "
        "set, shorten debt_years, or set corporate_rebate=0."
    )
    return [(year, message)]


def heaviest_burden(world: World) -> str:
    """Where to look when the search stalls although no limit binds."""
    rates = [o.called_for.rates for o in world.outcomes]
    kept = np.array([(1 - t.wage_tax - t.payroll_tax) / (1 + t.consumption_tax) for t in rates])
    region, year = np.unravel_index(np.nan_to_num(kept).argmin(), kept.shape)
    return (
        f"Taxes are heaviest in {world.settings[region].region.name} in {FIRST_YEAR + year}, at "
        f"{1 - kept[region, year]:.0%} of the first good earned. Try a milder change."
    )
