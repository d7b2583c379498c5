"""The case that is shown is the one explained, and no sentence is false of the code."""

import math
import statistics
import time
import types

import numpy as np
import pytest
from answers import answer

from crfcourse.checker.verdict import grade
from crfcourse.classroom.own_tasks import own_tasks
from crfcourse.tasks import TASKS
from crfcourse.tasks._arithmetic import WORKINGS
from crfteach import check, enumeration
from crfteach.forward import forward

FORWARD = """
def forward(node, edge):
    T, S = node.shape
    table = np.zeros((T, S))
    for t in range(1, T):
        ways = (table[t - 1] + node[t - 1])[:, None] + edge[t - 1]
        table[t] = np.logaddexp.reduce(ways, axis=0)
    return table
"""
BACKWARD = """
def backward(node, edge):
    T, S = node.shape
    table = np.zeros((T, S))
    for t in range(T - 2, -1, -1):
        table[t] = np.logaddexp.reduce(edge[t] + node[t + 1] + table[t + 1], axis=1)
    return table
"""
PARTITION = """
def log_partition(node, edge):
    row = node[0].copy()
    for t in range(1, len(node)):
        new = np.zeros(len(row))
        for j in range(len(row)):
            new[j] = np.logaddexp.reduce(row + edge[t - 1, :, j]) + node[t, j]
        row = new
    return np.logaddexp.reduce(row)
"""
SLOPES = """
def finite_differences(function, weights):
    slopes = []
    for k in range(len(weights)):
        nudge = np.zeros(len(weights))
        nudge[k] = 1e-5
        slopes.append((function(weights + nudge) - function(weights - nudge)) / 2e-5)
    return slopes
"""
NEWTON = """
def algorithm_t_step(observed, expected, totals):
    delta, step = 0.0, 1.0
    while step > 1e-10:
        terms = expected * np.exp(delta * totals)
        step = min((observed - terms.sum()) / (terms @ totals), 1 / totals.max())
        delta += step
    return delta
"""


def checked(source, *changes, reveal=False):
    """Check the last function of the source, after some (old, new) replacements."""
    for old, new in changes:
        assert old in source
        source = source.replace(old, new)
    name = source.rpartition("def ")[2].partition("(")[0]
    return check(name, answer(name, source=source), reveal=reveal)


def altered(name, change):
    """The diagnosis of a right answer whose result or arguments are then changed."""
    return check(name, lambda *case: change(TASKS[name].answer, *case)).diagnosis


@pytest.mark.slow
@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda f, n, e: -f(n, e), "with the wrong sign"),
        (lambda f, n, e: np.exp(f(n, e)), "the exp of the right one"),
        (lambda f, n, e: f(n, e)[::-1], "in reverse order"),
        (lambda f, n, e: f(n, e).T, "transposed"),
        (lambda f, n, e: 3 * f(n, e), "3 times the right one"),
        (lambda f, n, e: f(n, e) - 2, "too low by 2"),
        (lambda f, n, e: f(n, 2 * e), "if edge is counted twice"),
    ],
)
def test_the_numbers_are_related_to_the_right_ones(change, words, without_repair):
    assert words in altered("max_marginals", change)


def test_an_input_that_is_ignored_is_named_whatever_else_is_wrong(without_repair):
    words = altered(
        "max_marginals", lambda f, n, e: f(0 * n, e) + np.cos(range(n.shape[1]))
    )
    assert "stays the same when node[0, 0] changes" in words


def test_the_first_wrong_cell_is_worked_out_and_lit(without_repair):
    result = checked(FORWARD, ("edge[t - 1]", "edge[t - 1].T"))
    node, edge, cell = (result._picture[key] for key in ("node", "edge", "cell"))
    assert cell == (1, 0) and result._picture["terms"].tolist() == [[[1, 0], [1, 0]]]
    assert "log_alpha[1, 0] = log of the sum over i of exp(log_alpha[0, i]" in str(result)
    assert _worked_out(result) == pytest.approx(forward(node, edge)[cell])


@pytest.mark.parametrize("name", WORKINGS)
def test_the_arithmetic_gives_the_right_value_in_every_cell(name):
    random = np.random.default_rng(0)
    node, edge = random.normal(size=(3, 2)).round(2), random.normal(size=(2, 2, 2)).round(2)
    for cell, value in np.ndenumerate(TASKS[name].answer(node, edge)):
        numbers = WORKINGS[name](node, edge, *cell).numbers
        assert eval(numbers, vars(math).copy()) == pytest.approx(value, abs=0.005)


def _worked_out(result):
    return eval(result.feedback.splitlines()[3].partition("=")[2], vars(math).copy())


@pytest.mark.parametrize(
    ("source", "change", "line", "words"),
    [
        (FORWARD, ("edge[t - 1]", "edge[t - 1].T"), 6, "Rows are the earlier label"),
        (FORWARD, (" + node[t - 1]", ""), 6, "node scores are lost"),
        (PARTITION, ("node[0].copy()", "np.zeros(node.shape[1])"), 3, "node[0] is left"),
        (BACKWARD, ("] + node[t + 1] + ", "] * node[t + 1] * "), 6, "Products become sums"),
        (PARTITION, ("np.zeros(len(row))", "row"), 5, "both names share every change"),
        (PARTITION, ("new[j] =", "new[j] = row[j] ="), 6, "reads what it has written"),
        (NEWTON, ("", ""), 4, "ignores the sign"),
    ],
)
@pytest.mark.slow
def test_a_slip_gets_its_idea_its_line_and_a_mend(source, change, line, words):
    result = checked(source, change)
    assert words in result.diagnosis and "square" not in result.diagnosis
    assert result._line[1] == line and result._can_reveal


def test_state_that_is_made_once_outside_its_loop():
    start = "nudge = np.zeros(len(weights))\n"
    result = checked(
        SLOPES, (" " * 8 + start, ""), ("slopes = []\n", f"slopes = []; {start}")
    )
    assert "is done anew in each round of the loop on line 4" in result.diagnosis


SHARED_ROWS = """
def node_scores(patterns, weights):
    node = [[0.0] * weights.shape[1]] * len(patterns)
    for t, active in enumerate(patterns):
        for m in active:
            for s in range(weights.shape[1]):
                node[t][s] += weights[m, s]
    return node
"""


def test_rows_that_are_one_list():
    assert "all its rows are one and the same" in checked(SHARED_ROWS).diagnosis


def test_a_trap_is_named_with_no_edit_to_bear_it_out(without_repair):
    assert "repeats one row" in checked(SHARED_ROWS).diagnosis
    result = checked(SLOPES, ("weights):\n    slopes = []", "weights, slopes=[]):"))
    assert "`slopes` is made only once" in result.diagnosis


@pytest.mark.slow
def test_of_two_slips_the_one_in_the_case_is_explained():
    result = checked(BACKWARD, ("-1, -1)", "0, -1)"), ("axis=1", "axis=0"))
    assert "line 5" in result.diagnosis and "More remains" in result.diagnosis
    assert "places" not in result.diagnosis


@pytest.mark.slow
def test_a_wrong_sign_is_told_beside_a_wrong_prior(without_repair):
    words = altered("loss_gradient", lambda f, *case: [-x for x in f(*case[:3], 0.3)])
    assert "The sign is wrong" in words and "prior" not in words


@pytest.mark.slow
def test_an_axis_that_is_not_named_is_not_said_to_be():
    source = """
from scipy.special import softmax
from crfteach.forward import forward
from crfteach.backward import backward
def node_marginals(node, edge):
    return softmax(forward(node, edge) + node + backward(node, edge))
"""
    assert "is given an axis" in checked(source).diagnosis


def test_a_flag_is_not_said_to_be_a_zero():
    source = """
def illegal_steps(labels):
    steps, inside = [], False
    for t, label in enumerate(labels):
        if label == "I":
            if inside:
                steps.append(t)
        inside = label != "O"
    return steps
"""
    assert "the test `inside`" in checked(source).diagnosis


@pytest.mark.slow
def test_a_property_that_never_asserts(without_repair):
    result = check("viterbi_property", answer("viterbi_property", "assert np", "return np"))
    assert result.diagnosis.startswith("There is no `assert`")


def test_a_helper_is_blamed_only_if_it_is_wrong_on_this_case(without_repair):
    stable, naive = "np.logaddexp.reduce(ways, axis=0)", "np.log(np.exp(ways).sum(0))"
    overflowing = FORWARD.replace(stable, naive)
    last_step = "def log_partition(node, edge):\n    return np.logaddexp.reduce({})"
    result = checked(overflowing + last_step.format("forward(node, edge)[-1]"))
    assert "forward" not in result.diagnosis
    result = checked(overflowing + last_step.format("forward(node, edge)[-1] + node[-1]"))
    assert "With a right forward in place of yours" in result.diagnosis


def test_an_error_shows_the_values_on_its_line(without_repair):
    result = checked(FORWARD, ("edge[t - 1]", "edge[t]"))
    assert "table has shape (2, 2); t is 1; node has shape (2, 2)" in result.diagnosis
    assert result._line[1] == 6


def test_the_standard_library_is_known_wherever_its_files_are(monkeypatch, without_repair):
    code = statistics.mean.__code__.replace(co_filename="/lib/python.zip/statistics.py")
    monkeypatch.setattr(statistics, "mean", types.FunctionType(code, vars(statistics)))
    result = check("log_partition", lambda node, edge: statistics.mean([]))
    assert "in <lambda>, line" in result.feedback and "in mean" not in result.feedback


class Tensor:
    """Like PyTorch's when it requires a gradient."""

    requires_grad = True

    def __init__(self, values):
        self.tolist = np.asarray(values).tolist

    def __array__(self, *arguments, **options):
        raise RuntimeError("Can't call numpy() on Tensor that requires grad.")


def test_a_tensor_that_requires_a_gradient_gets_a_verdict(without_repair):
    right = answer("forward")
    assert check("forward", lambda *case: Tensor(right(*case)))
    assert "wrong sign" in check("forward", lambda *case: Tensor(-right(*case))).diagnosis


def test_float32_gets_a_word_on_precision(without_repair):
    result = checked(
        PARTITION,
        (
            "    row = node",
            "    node, edge = map(np.float32, (node, edge))\n    row = node",
        ),
    )
    assert "precision" in result.diagnosis and "709" not in result.diagnosis


OWN_TASK = """
from crfteach.enumeration import path_scores
def best(node, edge):
    scores = path_scores(node, edge)
    return [*max(scores, key=scores.get)]
def best_cases(random):
    return [(random.normal(size=(3, 2)), random.normal(size=(2, 2, 2))) for _ in range(9)]
"""


def test_shrinking_makes_no_tie_in_an_instructors_task(tmp_path, without_repair):
    def transposed(node, edge):
        scores = enumeration.path_scores(node, edge.transpose(0, 2, 1))
        return [*max(reversed(scores), key=scores.get)]

    (tmp_path / "tasks.py").write_text(OWN_TASK)
    picture = grade(*own_tasks(tmp_path / "tasks.py"), transposed)._picture
    lattice = picture["node"], picture["edge"]
    scores = enumeration.path_scores(*lattice)
    assert scores[(*transposed(*lattice),)] < max(scores.values())
    assert len(picture["node"]) == 2


@pytest.mark.slow
def test_the_words_are_the_same_when_the_wall_clock_races(monkeypatch):
    slips = ("-1, -1)", "0, -1)"), ("axis=1", "axis=0")
    calm, clock = checked(BACKWARD, *slips, reveal=True), time.monotonic
    monkeypatch.setattr(
        time, "monotonic", lambda: 7 * clock()
    )  # as beside six busy processes
    assert checked(BACKWARD, *slips, reveal=True) == calm


@pytest.mark.parametrize("name", ["forward", "find_chunks", "scaled_forward", "viterbi"])
@pytest.mark.parametrize(
    "value", ["text", {1: 2}, [[1], [2, 3]], (None, None), np.nan, print]
)
def test_an_odd_result_still_gets_a_verdict(name, value, without_repair):
    assert check(name, lambda *case: value).status == "not yet"


def test_a_failure_on_the_large_case_alone_gets_its_verdict():
    right = answer("forward")
    result = check("forward", lambda node, edge: right(node, edge) + (len(node) > 10))
    assert result.feedback.startswith("It is right on small cases, but not on a large one.")
    assert result.diagnosis == ""  # the oracle would take minutes to try each guess on it
