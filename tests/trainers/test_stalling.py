"""A run that says "converged" is near the optimum, whatever the size of the values."""

import warnings

import numpy as np
import pytest

from crfteach import CRF
from crfteach.trainers.monitor import TrainingWarning


def data(size):
    """One telling pattern, a bias, and a useless pattern of the given size."""
    random = np.random.default_rng(0)
    y = random.integers(2, size=(20, 5))
    X = [
        [{"a": k + 0.7 * random.normal(), "b": 1, "x": size * random.normal()} for k in row]
        for row in y
    ]
    return X, [["AB"[k] for k in row] for row in y]


def assert_near_or_warned(model, size, cause):
    with warnings.catch_warnings(action="ignore"):  # above 50,000 it cannot be sure
        best = CRF(l1=model.l1, progress=False).fit(*data(size))
    assert best.stop_reason_.startswith(("converged", "may have stalled"))
    with warnings.catch_warnings(record=True, action="always") as caught:
        model.set_params(progress=False).fit(*data(size))
    if model.stop_reason_.startswith("converged"):
        assert not caught and model.history_[-1].loss < 1.02 * best.history_[-1].loss
    else:
        assert [warning.category for warning in caught] == [TrainingWarning]
        assert cause in model.stop_reason_


@pytest.mark.parametrize("size", [30, 1e3, 1e9])
@pytest.mark.parametrize(
    "options", [{}, {"l1": 0.1}, {"trainer": "polak-ribiere"}], ids=str
)
def test_a_huge_useless_pattern(size, options):
    assert_near_or_warned(CRF(rescale=False, **options), size, "pattern values")


@pytest.mark.parametrize("size", [1e4, 1e6, 1e12])
def test_a_warm_start_on_values_of_another_size(size):
    model = CRF(warm_start=True, progress=False).fit(*data(1))
    assert_near_or_warned(model, size, "pattern values")


@pytest.mark.parametrize("sigma", [30, 1e6])
def test_a_year_beside_a_bias_makes_a_valley_that_the_gradient_hides(sigma):
    times = np.random.default_rng(0).random((30, 4))
    X = [[{"b": 1, "year": 2000 + 10 * time} for time in row] for row in times]
    y = [["AB"[int(time > 0.5)] for time in row] for row in times]
    with pytest.warns(TrainingWarning, match="stalled.*pattern values"):
        CRF(sigma=sigma, progress=False).fit(X, y)


def three_labels(patterns):
    random = np.random.default_rng(0)
    y = random.integers(3, size=(24, 5))
    X = [[{"b": 1, **patterns(k, random)} for k in row] for row in y]
    return X, [["ABC"[k] for k in row] for row in y]


@pytest.mark.parametrize(("size", "sigma"), [(74, 3), (24, 10), (12, 100)])
def test_a_place_on_the_map_is_near_the_optimum_or_warns(size, sigma):
    X, y = three_labels(
        lambda k, random: {
            "north": 0.7 * size + 0.05 * (k + 0.4 * random.normal()),
            "east": -size + 0.02 * random.normal(),
        }
    )
    with warnings.catch_warnings(action="ignore"):
        best = CRF(sigma=sigma, tolerance=1e-13, progress=False).fit(X, y)
        model = CRF(sigma=sigma, progress=False).fit(X, y)
    near = model.history_[-1].loss < 1.02 * best.history_[-1].loss
    assert near or model.stop_reason_.startswith("stalled")


@pytest.mark.parametrize("size", [1e-2, 1e-3, 1e-5])
def test_a_tiny_telling_value_under_l1_alone(size):
    X, y = three_labels(lambda k, random: {"a": size * (k + 0.5 * random.normal())})
    options = {"l1": size / 10, "sigma": 1e6, "progress": False}
    with warnings.catch_warnings(action="ignore"):
        best = CRF(tolerance=1e-14, max_iterations=2000, **options).fit(X, y)
    assert CRF(**options).fit(X, y).history_[-1].loss < 1.02 * best.history_[-1].loss


def test_time_stamps_whose_difference_tells_the_label():
    def times(k, random):
        start = 1.7e9 + random.integers(10**6)
        return {"start": start, "end": start + 3 * k}

    with pytest.warns(TrainingWarning, match="stalled.*pattern values"):
        CRF(progress=False).fit(*three_labels(times))


def test_a_warm_start_of_sga_that_ends_worse_than_no_weights():
    model = CRF("sga", warm_start=True, progress=False).fit(*data(1))
    with pytest.warns(TrainingWarning, match="diverged"):
        model.fit(*data(1e4))


@pytest.mark.parametrize("association", ["node", "edge"])
def test_a_huge_value_costs_the_marginals_no_digits(association):
    model = CRF(association=association, progress=False).fit(*data(1))
    large, huge = (
        model.predict_marginals([[{"b": 1}, {"b": 1}, {"a": size}, {"b": 1}]] * 2)[0][0]
        for size in (1e4, 1.7e15)
    )
    assert huge == pytest.approx(large)


@pytest.mark.parametrize("association", ["node", "both"])
@pytest.mark.parametrize("size", [1e10, 1e16, 1e29])
def test_the_n_best_probabilities_never_sum_to_more_than_one(association, size):
    model = CRF(association=association, progress=False).fit(*data(1))
    sentence = [{"b": 1}, {"a": size}, {"b": 1}]
    (ranked,) = model.predict_n_best([sentence], 8)
    assert 0.99 < sum(chance for _, chance in ranked) < 1 + 1e-12
    if association == "node":
        sentence[1]["a"] = 1e3  # already enough to settle that label
        (moderate,) = model.predict_n_best([sentence], 4)
        assert [x[1] for x in ranked[:4]] == pytest.approx([x[1] for x in moderate])


@pytest.mark.parametrize("copies", [1, 2])
@pytest.mark.parametrize("pinned", [None, {}, {0: 0}, {0: 1}])
def test_a_huge_value_leaves_the_other_labels_as_a_large_one_does(copies, pinned):
    X, y = [[{"a": 1}, {"a": -1}, {"a": -1}, {"a": 1}]], [[*"0110"]]
    model = CRF(progress=False).fit(X, y)
    pins = pinned if pinned is None else [{t: str(s) for t, s in pinned.items()}] * copies
    large, huge = (
        model.predict([[{"a": size}, {"a": -3}, {"a": 3}, {"a": -3}]] * copies, pinned=pins)
        for size in (1e3, 1.7e18)
    )
    assert huge == large and huge[0][1:] == [*"101"]
