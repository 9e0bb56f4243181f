import numpy as np
import pytest

from toolkit import InputError, demography

# Social Security Administration, period life tables of the 2020 Trustees Report:
# year -> life expectancy of (men at 0, men at 65, women at 0, women at 65).
SOCIAL_SECURITY = {
    1950: (65.63, 12.81, 71.13, 15.06),
    1980: (69.94, 14.04, 77.52, 18.35),
    2000: (74.01, 15.89, 79.37, 18.96),
    2010: (76.09, 17.55, 80.93, 20.18),
}


@pytest.mark.parametrize(
    ("name", "percent"), [("Canada", (18.4, 42.2)), ("France", (24.6, 48.5)), ("USA", (18.3, 37.9))]
)
def test_dependency_ratios_match_the_un(name, percent):
    ratio = demography.dependency_ratio(name).sel(year=[2000, 2050])
    np.testing.assert_allclose(100 * ratio, percent, atol=0.05)


@pytest.mark.parametrize("year", SOCIAL_SECURITY)
def test_us_life_expectancy_matches_social_security(year):
    ours = [
        demography.life_expectancy("USA", year, sex=sex, age=age)
        for sex in ("male", "female")
        for age in (0, 65)
    ]
    np.testing.assert_allclose(ours, SOCIAL_SECURITY[year], atol=0.5)


def test_every_country_loads_by_name_and_by_code():
    assert len(demography.countries()) == 187
    for code, name in demography.countries().items():
        tables = demography.country(name.upper())
        assert tables.attrs["iso3"] == code == demography.country(code.lower()).attrs["iso3"]
        assert tables.population.dims == ("year", "age", "sex")
        assert all(np.isfinite(v).all() and v.attrs["units"] for v in tables.data_vars.values())
        assert (
            0.5 < 5 * tables.fertility.sum("age").min() < 5 * tables.fertility.sum("age").max() < 9
        )
        for year in (1950, 2023, 2100):
            alive = demography.survival(code, year).values
            assert alive[0] == 1 and (np.diff(alive) < 0).all() and alive[-1] > 0


def test_men_and_women_are_not_swapped():
    france = demography.country("France").sel(year=2000)
    assert france.population.sel(age=0, sex="male") > france.population.sel(age=0, sex="female")
    assert france.population.sel(age=90, sex="male") < france.population.sel(age=90, sex="female")


def test_survival_passes_through_the_group_rates():
    rates = demography.country("Kenya").mortality.sel(year=1990, sex="male").values
    ours = demography.survival("Kenya", 1990, sex="male", step=5)
    np.testing.assert_allclose(ours[1:], np.exp(-5 * rates.cumsum()[:-1]), rtol=1e-6)


def test_a_cohort_meets_each_later_year_s_rates():
    cohort = demography.survival("Japan", 1990, sex="female", first_age=60, cohort=True)
    for age in (60, 73, 90):
        period = demography.survival("Japan", 1990 + age - 60, sex="female", first_age=age)
        assert cohort.sel(age=age + 1) / cohort.sel(age=age) == pytest.approx(period.values[1])


def test_changing_a_result_leaves_the_bundled_data_alone():
    demography.country("Peru").population.values[:] = 0
    assert demography.country("Peru").population.sum() > 0


@pytest.mark.parametrize("name", ["cote d'ivoire", "Côte d’Ivoire", "Ivory Coast", " CIV "])
def test_spelling_variants(name):
    assert demography.country(name).attrs["iso3"] == "CIV"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"country": "Frnace"}, "Did you mean 'France'"),
        ({"country": "Korea"}, "South Korea"),
        ({"country": ""}, "Unknown country"),
        ({"country": 250}, "ISO3"),
        ({"year": 1900}, "year=1900.*between 1950 and 2100"),
        ({"sex": "women"}, "'male', 'female'"),
        ({"first_age": 70, "last_age": 60}, "last_age=60"),
        ({"step": 2.5}, "whole number"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(InputError, match=message):
        demography.survival(**{"country": "France"} | arguments)


@pytest.mark.parametrize("function", ["country", "dependency_ratio", "life_expectancy", "survival"])
def test_every_function_takes_the_country_by_the_same_keyword(function):
    call = getattr(demography, function)
    assert repr(call(country="FRA")) == repr(call("France")) != repr(call("Japan"))
