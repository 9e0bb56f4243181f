"""Cohort-component demography, with fractional children, heirs and migrants."""

from typing import NamedTuple

import numpy as np
import xarray as xr

from toolkit.errors import InputError
from toolkit.world.timeline import ADULT, AGES, FIRST_YEAR, HEIR_AGES, OLDEST, PARENT_AGES

RATE_YEARS = np.arange(1940, 2101)
NOW = FIRST_YEAR - RATE_YEARS[0]
"""The row of the first model year in a table of rates."""
PARENTS = slice(PARENT_AGES[0], PARENT_AGES[-1] + 1)


class Rates(NamedTuple):
    """One region's demographic inputs. Tables of rates have a row for each of RATE_YEARS."""

    initial_population: np.ndarray
    fertility_rate: np.ndarray
    death_rate: np.ndarray
    net_migration: np.ndarray
    last_projected_year: int

    @classmethod
    def of(cls, inputs: xr.Dataset, region: str) -> "Rates":
        """The rates of one region of a checked dataset."""
        row = inputs.region.values.tolist().index(region)
        return cls(*(inputs[name].values[row] for name in cls._fields))


class People(NamedTuple):
    """One region's projection, over (year, age). `fertility` starts with RATE_YEARS instead."""

    population: np.ndarray
    death_rate: np.ndarray
    fertility: np.ndarray


def project(rates: Rates, years: int) -> People:
    """Age the population one year at a time.

        N(t, a) = [N(t-1, a-1) + migrants(a)] (1 - m(t, a))
        N(t, 0) = (1 - m(t, 0)) sum over a of eta(t, a) N(t, a)

    m is the death rate and eta the birth rate. After the last projected year, births by parent's
    age stay as they were, and eta adjusts.
    """
    rows = np.arange(NOW + years).clip(max=len(RATE_YEARS) - 1)
    fertility, deaths = rates.fertility_rate[rows], rates.death_rate[rows[NOW:]]
    population = np.empty((years, len(AGES)))
    population[0] = rates.initial_population
    staying, arriving = 1 - deaths, rates.net_migration[1:]
    last = min(int(rates.last_projected_year) - FIRST_YEAR, years - 1)
    births = fertility[NOW] * population[0, PARENTS]
    for t in range(1, years):
        population[t, 1:] = (population[t - 1, :-1] + arriving) * staying[t, 1:]
        if t <= last:
            births = fertility[NOW + t] * population[t, PARENTS]
        population[t, 0] = staying[t, 0] * births.sum()
    fertility[NOW + last + 1 :] = births / population[last + 1 :, PARENTS]
    return People(population, deaths, fertility)


def checked_projection(rates: Rates, years: int, region: str) -> People:
    """`project`, refusing inputs that empty a cohort."""
    with np.errstate(divide="ignore", invalid="ignore"):
        people = project(rates, years)
    if (empty := ~(people.population > 0)).any():
        year, age = np.argwhere(empty)[0]
        raise InputError(
            f"Nobody aged {age} is left in {region} in {FIRST_YEAR + year}: emigration exceeds "
            "the cohort. Raise fertility or net_migration."
        )
    return people


def children(people: People) -> np.ndarray:
    """Children under 21 per person, over (year, age): each cohort is split among its parents."""
    population = people.population
    per_adult = np.zeros_like(population)
    for age in range(ADULT):
        rates = people.fertility[NOW - age : NOW - age + len(population)]
        parents = slice(PARENTS.start + age, PARENTS.stop + age)
        expected = (rates * population[:, parents]).sum(axis=1)
        per_adult[:, parents] += rates * (population[:, age] / expected)[:, None]
    return per_adult


def heirs(people: People) -> np.ndarray:
    """The ages of the children of those who die, as shares over (year, age) that sum to 1."""
    population = people.population
    # The trace of deaths leaves the shares defined where nobody dies before the last age.
    deaths = population * (people.death_rate / (1 - people.death_rate) + 1e-30)
    bereaved = np.zeros_like(population)
    for age in HEIR_AGES:
        dying = deaths[:, PARENTS.start + age : min(PARENTS.stop + age, OLDEST + 1)]
        rates = people.fertility[NOW - age : NOW - age + len(population), : dying.shape[1]]
        bereaved[:, age] = (dying * rates).sum(axis=1)
    return bereaved / bereaved.sum(axis=1, keepdims=True)


def with_fertility(rates: Rates, factor: np.ndarray, until: int) -> Rates:
    """`rates` with fertility times `factor` (over RATE_YEARS), and births fixed after `until`."""
    realized = project(rates, len(RATE_YEARS) - NOW).fertility
    return rates._replace(
        fertility_rate=realized * factor[:, None],
        last_projected_year=max(until, int(rates.last_projected_year)),
    )
