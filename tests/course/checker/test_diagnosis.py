"""What a learner is told about a mistake, and what the search for it may cost."""

import os
import subprocess

import pytest
from answers import answer

from crfteach import check, hint

FORWARD = """
def forward(node, edge):
    T, S = node.shape
    table = np.zeros((T, S))
    for t in range(T - 1):
        ways = (table[t] + node[t])[:, None] + edge[t]
        table[t + 1] = np.logaddexp.reduce(ways, axis=0)
    return table
"""


def forward(old, new):
    assert old in FORWARD
    return answer("forward", source=FORWARD.replace(old, new))


@pytest.mark.parametrize(
    ("old", "new", "line", "kind"),
    [
        ("[:, None]", "", 6, "another axis"),
        ("axis=0", "axis=1", 7, "another axis"),
        ("table[t + 1]", "table[t]", 7, "one more or one less"),
        ("    return table", "        return table", 8, "inside the loop"),
        ("range(T - 1)", "range(T)", 5, "one more or one less"),
        ("zeros((T, S))", "zeros((T, S), int)", 4, "fractions"),
        ("zeros((T, S))", "zeros((S, T))", 4, "order"),
    ],
)
def test_a_slip_is_found_by_its_line_and_kind(old, new, line, kind):
    result = check("forward", forward(old, new))
    assert f"line {line}, in forward" in result.diagnosis
    assert kind in result.diagnosis
    assert result.diagnosis.replace("\n", "\n  ") in str(result)


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("finite_differences", "/ (2 * h)", "/ 2 * h", "brackets"),
        (
            "forward",
            "zeros(node.shape)",
            "zeros(node.shape, np.float32)",
            "more precise",
        ),
        ("path_score", "edge[t - 1, path", "edge[path", "gets one more index"),
        ("window_patterns", "word[-2:]", "word[:2]", "another part"),
        ("label_given_rest", ".copy()", "", "line 9"),
        ("chunk_f1", " if total else 0.0", "", "total is 0"),
    ],
)
def test_other_slips_are_explained(name, old, new, words):
    assert words in check(name, answer(name, old, new)).diagnosis


def test_a_maximum_that_starts_at_zero_is_not_blamed_on_integers():
    source = """
def viterbi(node, edge):
    best, back = node.copy(), np.zeros(node.shape, int)
    for t in range(1, len(node)):
        ways = np.maximum(0, best[t - 1][:, None] + edge[t - 1] + node[t])
        best[t], back[t] = ways.max(axis=0), ways.argmax(axis=0)
    path = [best[-1].argmax()]
    for t in range(len(node) - 1, 0, -1):
        path.insert(0, back[t, path[0]])
    return path
"""
    result = check("viterbi", answer("viterbi", source=source))
    assert "line 5" in result.diagnosis and "integers" not in result.diagnosis


def test_sort_returns_none():
    source = """
def frequent_patterns(tokens, min_count):
    names = [x for x, n in Counter(sum(tokens, [])).items() if n >= min_count]
    return names.sort()
"""
    result = check("frequent_patterns", answer("frequent_patterns", source=source))
    assert "changes a list in place, and returns None" in result.diagnosis
    assert "missing" not in str(result)


def test_no_mistake_is_named_that_agrees_with_the_right_answer(without_repair):
    fussy = answer(
        "viterbi", "best, pointers", "assert np.isfinite(edge).all(); best, pointers"
    )
    assert check("viterbi", fussy).diagnosis.startswith(
        "It is right until a score is -inf."
    )


def test_the_mended_line_is_shown_only_when_asked_for():
    function = forward("axis=0", "axis=1")
    text = str(check("forward", function))
    assert "axis=0" not in text
    assert 'check("forward", forward, reveal=True)' in text
    assert text.endswith('hint("forward")')
    assert "axis=0" in str(check("forward", function, reveal=True))


def test_a_slip_in_a_helper_is_found_there():
    source = FORWARD.replace("axis=0", "axis=1") + (
        "def log_partition(node, edge):\n"
        "    return np.logaddexp.reduce(forward(node, edge)[-1] + node[-1])"
    )
    diagnosis = check("log_partition", answer("log_partition", source=source)).diagnosis
    assert "With a right forward in place of yours" in diagnosis
    assert "line 7, in forward" in diagnosis


def test_the_learners_code_and_globals_stay_as_they_were():
    function = forward("node.shape\n", "node.shape[::-1]\n")
    code, names = function.__code__, dict(function.__globals__)
    assert "line 3" in check("forward", function).diagnosis
    assert function.__code__ is code and function.__globals__ == names


@pytest.mark.parametrize(
    "danger", ["sum(itertools.repeat(1))", "list(count())", "open(FILE, 'w').close()"]
)
def test_no_edit_hangs_or_writes_a_file(danger, tmp_path):
    source = f"""
from itertools import count
FILE = {str(tmp_path / "written")!r}
def sga_step(weights, gradient, rate, sigma, sentence_count):
    import itertools
    if len(weights) + 1 == len(weights):
        {danger}
    return np.sin(weights * gradient)
"""
    assert check("sga_step", answer("sga_step", source=source)).status == "not yet"
    assert not any(tmp_path.iterdir())


def test_the_search_needs_no_second_process(monkeypatch):
    monkeypatch.delattr(os, "fork", raising=False)
    monkeypatch.delattr(subprocess, "Popen")
    assert "line 7" in check("forward", forward("axis=0", "axis=1")).diagnosis


def test_a_mistyped_hint_shows_one_line_in_a_notebook():
    with pytest.raises(ValueError) as raised:
        hint("NAME")
    assert raised.value._render_traceback_() == [f"ValueError: {raised.value}"]
