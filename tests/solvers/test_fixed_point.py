import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize

from toolkit import InputError
from toolkit.solvers.errors import NotConverged
from toolkit.solvers.fixed_point import anderson


@given(st.integers(0, 10**6), st.integers(1, 12))
def test_anderson_solves_a_linear_map_in_about_as_many_passes_as_unknowns(seed, size):
    rng = np.random.default_rng(seed)
    matrix, constant = rng.normal(size=(size, size)), rng.normal(size=size)
    matrix *= 0.95 / np.linalg.norm(matrix, 2)
    found = anderson(lambda x: matrix @ x + constant, np.zeros(size), tolerance=1e-10)
    np.testing.assert_allclose(found.x, np.linalg.solve(np.eye(size) - matrix, constant), atol=1e-8)
    assert len(found.residuals) <= size + 5


def test_damping_shrinks_the_gap_at_the_rate_that_theory_gives():
    residuals = anderson(lambda x: 4 - 3 * x, [0.0], memory=0, damping=0.2).residuals
    np.testing.assert_allclose(residuals[1:8] / residuals[:7], abs(1 - 0.2 * 4))


def test_anderson_converges_where_the_same_damping_explodes():
    def update(x):
        return 4 - 9 * x + np.sin(x[::-1])

    with pytest.raises(NotConverged, match="diverged"):
        anderson(update, [0.0, 1.0], memory=0)
    expected = optimize.fsolve(lambda x: update(x) - x, [0, 0])
    np.testing.assert_allclose(anderson(update, [0.0, 1.0]).x, expected, atol=1e-8)


def test_shape_step_limit_progress_and_an_update_that_works_in_place():
    visited, shares = [], []

    def update(x):
        visited.append(x.copy())
        x[:] = np.cos(x)
        return x

    found = anderson(
        update, np.full((2, 3), 3), max_step=0.5, progress=lambda s, _: shares.append(s)
    )
    np.testing.assert_allclose(found.x, np.full((2, 3), 0.7390851332), atol=1e-7)
    assert np.abs(np.diff(visited, axis=0)).max() == pytest.approx(0.5)
    assert (visited[-1] == found.x).all()
    assert shares == sorted(shares) and (shares[0], shares[-1]) == (0, 1)


@pytest.mark.parametrize(("options", "passes"), [({"max_passes": 7}, 7), ({"patience": 3}, 4)])
def test_no_fixed_point(options, passes):
    with pytest.raises(NotConverged, match=f"after {passes} passes") as caught:
        anderson(lambda x: x + 1, [0.0], **options)
    sent = pickle.loads(pickle.dumps(caught.value))  # as from a worker process
    assert sent.residuals == [1] * passes and sent.point == caught.value.point


def test_a_nan_is_never_taken_for_convergence():
    with pytest.raises(NotConverged):
        anderson(lambda x: x * np.nan, [1.0])


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("start", [np.nan]),
        ("start", "one"),
        ("start", []),
        ("damping", 0),
        ("damping", [0.5, 0.5]),
        ("memory", -1),
        ("tolerance", 0),
        ("progress", True),
        ("update", lambda x: np.zeros(3)),
    ],
)
def test_bad_input_is_named(name, value):
    with pytest.raises(InputError, match=name):
        anderson(**{"update": np.cos, "start": [1.0], name: value})
