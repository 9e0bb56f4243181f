import numpy as np
import pytest

from toolkit import InputError, SolverError, world

US = world.Economy(regions="US", years=80)


def test_the_shipped_parameters_are_where_the_calibration_stops():
    passes = []
    refitted = world.calibrate(refit_profiles=True, progress=lambda *step: passes.append(step))
    assert len(passes) <= 2
    np.testing.assert_allclose(refitted.region_table(), world.Economy().region_table(), atol=1e-4)


def test_2013_is_as_targeted(base):
    first = base.sel(year=2013)
    shares = {
        "private_consumption": [68.6, 57.5, 58.0, 34.0, 61.0, 52.0],
        "pensions": [8.8, 17.0, 6.0, 2.8, 4.6, 9.2],
        "health": [8.2, 8.2, 8.3, 2.0, 1.3, 3.3],
        "energy": [0.9, 0.3, 0.1, 2.7, 2.5, 17.2],
    }
    for name, expected in shares.items():
        np.testing.assert_allclose(100 * first[name] / first.gdp, expected, atol=0.005)
    owned = first.wealth / first.wealth.sum()
    np.testing.assert_allclose(owned, [0.39, 0.28, 0.14, 0.11, 0.04, 0.04], atol=1e-4)
    assert first.interest_rate == pytest.approx(0.06, abs=1e-5)


def test_targets_of_one_s_own():
    fitted = world.calibrate(US, interest_rate=0.04, consumption={"US": 0.6}, pensions={"US": 0.08})
    first = world.baseline(fitted).sel(region="US", year=2013)
    found = [first.interest_rate, first.private_consumption / first.gdp, first.pensions / first.gdp]
    np.testing.assert_allclose(found, [0.04, 0.6, 0.08], atol=1e-4)


def test_targets_out_of_reach_or_misnamed():
    with pytest.raises(SolverError, match="give US its targets"):
        world.calibrate(US, pensions={"US": 0.3})
    with pytest.raises(InputError, match="did you mean 0.6"):
        world.calibrate(US, consumption={"US": 60})
    with pytest.raises(InputError, match="Unknown region 'EU'"):
        world.calibrate(US, wealth={"EU": 0.5})
    sweden = US.replace_region("US", name="Sweden", home="Sweden")
    with pytest.raises(InputError, match="no target for 'Sweden'. Give one: consumption="):
        world.calibrate(sweden, world.demographics("un", {"Sweden": "SWE"}))
