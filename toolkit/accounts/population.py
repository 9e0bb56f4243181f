"""A population for every year and single age, from whatever groups and years there are."""

from typing import Any

import numpy as np
import xarray as xr
from scipy.interpolate import PchipInterpolator

from toolkit import demography, validation
from toolkit.accounts import arrays
from toolkit.errors import InputError

LAST_AGE = 100
LONGEST_PROJECTION = 500


def checked_population(population: Any) -> xr.DataArray:
    """People over (year, sex, age), as given. A country's name stands for the UN's projection."""
    if isinstance(population, str):
        population = demography.country(population)
    if isinstance(population, xr.Dataset) and "population" in population:
        population = population.population
    population = arrays.by_sex_and_age("population", population, ["year"])
    population = arrays.whole_labels("population", population, "year")
    if population.sizes["year"] < 2 or population.sizes["age"] < 2:
        raise InputError(
            "population needs at least two years and two ages, to show how cohorts shrink. "
            "Give a projection or a country's name, or repeat a year if nothing ever changes."
        )
    years, ages = population.year.values, population.age.values
    if ages[-1] > demography.OLDEST or years[-1] - years[0] > LONGEST_PROJECTION:
        raise InputError(
            f"population runs to age {ages[-1]} and from {years[0]} to {years[-1]}. The limits "
            f"are age {demography.OLDEST} and {LONGEST_PROJECTION} years."
        )
    arrays.refuse("population", population, population.values < 0, "zero or more")
    no_births = (population.values == 0) & (ages == 0)
    arrays.refuse("population", population, no_births, "positive: accounts compare newborns")
    return population


def annual_population(population: xr.DataArray, base_year: int) -> xr.DataArray:
    """Every single age, in every year from `base_year` until the population is stationary."""
    years = population.year.values
    base_year = validation.whole_number("base_year", base_year, years[0], years[-1])
    people = every_year(single_ages(population.values, population.age.values), years)
    people = until_stationary(people)[base_year - years[0] :]
    coords = {
        "year": base_year + np.arange(len(people)),
        "sex": population.sex.values,
        "age": np.arange(people.shape[-1]),
    }
    return xr.DataArray(people, coords)


def single_ages(people: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """Split age groups along a smooth rising curve through their running total.

    The last group is open. It is spread up to age 100, or kept whole if it starts there.
    """
    if (np.diff(starts) == 1).all():
        return people
    edges = np.append(starts, max(starts[-1], LAST_AGE) + 1)
    running = np.concatenate([0 * people[..., :1], people.cumsum(axis=-1)], axis=-1)
    if starts[-1] < LAST_AGE:
        return np.diff(PchipInterpolator(edges, running, axis=-1)(np.arange(edges[-1] + 1))).clip(0)
    closed = PchipInterpolator(starts, running[..., :-1], axis=-1)(np.arange(starts[-1] + 1))
    return np.concatenate([np.diff(closed).clip(0), people[..., -1:]], axis=-1)


def every_year(people: np.ndarray, years: np.ndarray) -> np.ndarray:
    """Fill in missing years along each cohort's life, so that a baby boom ages as it should.

    What is interpolated is a cohort's size relative to the usual size at its age, because deaths
    are far from linear in age.
    """
    usual, ages = people.mean(axis=0), np.arange(people.shape[-1])
    relative = np.divide(people, usual, out=np.ones_like(people), where=usual > 0)
    filled = [people[0]]
    for i, span in enumerate(np.diff(years)):
        for k in range(1, span):
            before = relative[i][:, (ages - k).clip(0)]
            after = relative[i + 1][:, (ages + span - k).clip(max=ages[-1])]
            filled.append(usual * (before + (after - before) * k / span))
        filled.append(people[i + 1])
    return np.array(filled)


def cohort_ratios(earlier: np.ndarray, later: np.ndarray) -> np.ndarray:
    """s(a) = P(t+1, a+1) / P(t, a): survival, plus net immigration."""
    before = earlier[..., :-1]
    return np.divide(later[..., 1:], before, out=np.zeros(before.shape), where=before > 0)


def a_year_later(people: np.ndarray, ratios: np.ndarray) -> np.ndarray:
    """The same number of births, and everyone else a year older."""
    return np.concatenate([people[..., :1], people[..., :-1] * ratios], axis=-1)


def until_stationary(people: np.ndarray) -> np.ndarray:
    """Continue for one lifetime at the last year's births and cohort ratios."""
    ratios, path = cohort_ratios(people[-2], people[-1]), list(people)
    for _ in range(ratios.shape[-1]):
        path.append(a_year_later(path[-1], ratios))
    return np.array(path)
