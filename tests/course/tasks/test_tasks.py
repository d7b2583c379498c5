"""Every task: its stub, its solution, its example, its hints and its wrong answers."""

import doctest
import re

import numpy as np
import pytest
from answers import answer, wrong_answers
from stubs import learner_notebook

from crfcourse import SOLUTIONS
from crfcourse.checker.attempt import first_failure
from crfcourse.checker.task import Task
from crfcourse.notebooks.reading import defines
from crfcourse.notebooks.solutions import solution_code
from crfcourse.tasks import TASKS, _mistakes
from crfteach import check, hint, solution

WRONG = {name: wrong_answers(name) for name in TASKS}
every_task = pytest.mark.parametrize("name", TASKS)


@pytest.fixture(autouse=True)
def _beside_the_solutions(monkeypatch):
    monkeypatch.chdir(SOLUTIONS)  # a capstone looks here for the earlier answers


@every_task
def test_the_stub_is_not_started(name):
    stub = answer(name, folder=SOLUTIONS.parent)
    assert check(name, stub).status == "not started"


@every_task
def test_the_solution_passes(name):
    result = check(name, answer(name))
    assert result.passed, result
    assert result.diagnosis == ""


@pytest.mark.slow
@every_task
def test_no_verdict_depends_on_the_seed(name):
    # Open tasks take no seed, and a wrong answer fails before any fresh case is reached.
    task = TASKS[name]
    for seed in range(20 if isinstance(task, Task) else 1):
        assert not first_failure(task, answer(name), seed)
    for old, new, _ in WRONG[name]:
        wrong = answer(name, old, new)
        assert all(
            first_failure(task, wrong, seed)
            for seed in range(20 if isinstance(task, Task) else 1)
        )


@every_task
def test_the_worked_example_is_true(name):
    function = answer(name)
    example = doctest.DocTestParser().get_doctest(
        function.__doc__, {name: function, "np": np}, name, "", 0
    )
    failed, attempted = doctest.DocTestRunner(
        optionflags=doctest.IGNORE_EXCEPTION_DETAIL
    ).run(example)
    assert attempted > 0 == failed


@every_task
def test_there_are_three_hints_a_discussion_and_two_wrong_answers(name, capsys):
    for number in (1, 2, 3):
        hint(name, number)
    assert len(set(capsys.readouterr().out.splitlines())) == 6
    solution(name)
    code, _, discussion = capsys.readouterr().out.rpartition("\n\n")
    assert defines(code, name) and "SOLUTION" not in code
    assert discussion.endswith(".\n")
    assert len(WRONG[name]) >= 2
    assert "[[wrong]]" not in code + discussion
    assert not any(feedback in "should be" for _, _, feedback in WRONG[name])


def slips():
    for name in WRONG:
        for k, (old, new, feedback) in enumerate(WRONG[name]):
            marks = [pytest.mark.slow] if "comes right" in feedback else []
            yield pytest.param(name, old, new, feedback, id=f"{name}-{k}", marks=marks)


@pytest.mark.parametrize(("name", "old", "new", "feedback"), [*slips()])
def test_a_wrong_answer_fails_with_its_reason(name, old, new, feedback, request):
    if "comes right" not in feedback:
        request.getfixturevalue("without_repair")
    result = check(name, answer(name, old, new))
    assert result.status == "not yet"
    assert feedback in str(result)


@pytest.mark.parametrize("name", ["path_score", "forward", "node_marginals", "viterbi"])
def test_each_misreading_of_the_edges_gets_its_own_name(name, without_repair):
    for message, mistake in [*TASKS[name].mistakes().items()][-3:]:
        assert "edge" in message and message in str(check(name, mistake))


def test_known_mistakes_need_the_solutions_and_leave_the_learners_parts_alone(
    monkeypatch, tmp_path, capsys
):
    read = _mistakes.known_mistakes.__wrapped__
    assert read(6, "entropy") and capsys.readouterr().out == ""
    monkeypatch.setattr(_mistakes, "SOLUTIONS", tmp_path)  # as on Gradescope
    assert read(6, "entropy") == {}


@pytest.mark.parametrize(
    "path", sorted(SOLUTIONS.glob("*.ipynb")), ids=lambda path: path.stem
)
def test_the_learners_notebook_is_in_step_with_the_solutions(path):
    committed = (SOLUTIONS.parent / path.name).read_text(encoding="utf-8")
    assert committed == learner_notebook(path), "run python tools/refresh.py exercises"
    assert "[[wrong]]" not in committed
    offered = re.findall(r"`(\w+)`, (\d) point", committed)
    tasks = [task for task in TASKS.values() if task.chapter == int(path.name[:2])]
    assert offered == [(task.name, str(task.points)) for task in tasks]
    assert len(tasks) >= 2


@pytest.mark.slow
def test_a_strategy_may_count_on_hypothesis_to_try_minus_infinity():
    rare = "st.floats(max_value=3, allow_nan=False).map(lambda x: x if x == -np.inf else x % 3)"
    (old,) = re.findall(r"scores = (.*)", solution_code("passable_lattices"))
    assert check("passable_lattices", answer("passable_lattices", old, rare))
