"""The two packages: which may import which, how large they are, and what they load."""

import ast
import subprocess
import sys
from collections import defaultdict
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import crfteach

ROOT = Path(__file__).resolve().parents[1]
LESSON = """lattice enumeration patterns features forward backward scaled marginals viterbi
likelihood quasi_newton training evaluation""".split()
RE_EXPORTS = {"__init__", "__main__", "cli", "course", "plots"}
# A module may import from its own layer and from those before it.
LAYERS = [
    LESSON,
    ["data", "extensions"],
    ["scale"],
    ["trainers"],
    ["model"],
    ["rivals"],
    ["experiments"],
    RE_EXPORTS,
]
RANK = {name: rank for rank, names in enumerate(LAYERS) for name in names}


def imports(package):
    """Yield (part, package, part) for each import of our own, such as model, crfteach, data."""
    for path in (ROOT / package).rglob("*.py"):
        own = path.relative_to(ROOT).parts[1].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                for alias in node.names:
                    parts = f"{getattr(node, 'module', '')}.{alias.name}".strip(".").split(
                        "."
                    )
                    if parts[0] in ("crfteach", "crfcourse") and parts[1:]:
                        yield own, parts[0], parts[1]


def lines(paths):
    return sum(len(path.read_bytes().splitlines()) for path in paths)


def test_only_the_re_exports_know_of_the_course():
    users = {own for own, package, _ in imports("crfteach") if package == "crfcourse"}
    assert users and users <= RE_EXPORTS
    used = {part for _, package, part in imports("crfcourse") if package == "crfteach"}
    assert used.isdisjoint({*RE_EXPORTS, *crfteach.__all__} - {"CRF"})


def test_imports_in_crfteach_point_one_way():
    for own, package, part in imports("crfteach"):
        # _released forwards old names to wherever their code now lives.
        if package == "crfteach" and "_released" not in (own, part):
            assert RANK[part] <= RANK[own], f"{own} imports {part}"


def test_imports_in_crfcourse_point_one_way():
    needs = defaultdict(set)
    for own, package, part in imports("crfcourse"):
        if package == "crfcourse" and part != own:
            needs[own].add(part)
    order = [*TopologicalSorter(needs).static_order()]  # a cycle raises
    assert order.index("checker") < order.index("tasks") < order.index("cli")


def test_the_package_is_small():
    assert lines(ROOT / f"crfteach/{name}.py" for name in LESSON) <= 900
    assert lines(ROOT.glob("crfteach/**/*.py")) <= 6_500
    assert (
        lines([*ROOT.glob("crfteach/**/*.py"), *ROOT.glob("crfcourse/**/*.py")]) <= 18_000
    )


def test_the_map_names_every_part():
    page = (ROOT / "book/reference/architecture.md").read_text("utf-8")
    for name in RANK.keys() - RE_EXPORTS:
        assert name in crfteach.__doc__ and f"`{name}" in page


NEED_THE_ESTIMATOR = ["letter_patterns", "fit_place_finder"]
WITH_NUMPY_ALONE = """
import sys
for name in ("scipy", "matplotlib", "psutil"):
    sys.modules[name] = None  # importing it now raises
"""


def test_the_plain_trainers_need_numpy_alone():
    program = """
import numpy as np
from crfteach import training
from crfteach.features import Features
from crfteach.viterbi import viterbi

labels = np.array([0, 1, 1, 2, 0])
patterns = np.eye(3)[labels]
for association in ("node", "both"):
    features = Features(association, 3, 3)
    for train in (training.lbfgs, training.sga, training.perceptron):
        weights = train(features, [(patterns, labels)])
        print(*viterbi(*features.potentials(weights, patterns)))
"""
    command = [sys.executable, "-c", WITH_NUMPY_ALONE + program]
    assert subprocess.check_output(command, text=True).splitlines() == ["0 1 1 2 0"] * 6


@pytest.mark.slow
def test_checking_needs_numpy_alone():
    program = """
sys.path.insert(0, "tests/course")
from answers import answer
from crfcourse.tasks import TASKS
from crfteach import check

for name in TASKS:
    try:
        passed = check(name, answer(name)).passed
    except ImportError:
        passed = False
    if not passed:
        print(name)
"""
    command = [sys.executable, "-c", WITH_NUMPY_ALONE + program]
    failed = subprocess.check_output(command, cwd=ROOT, text=True).split()
    assert failed == NEED_THE_ESTIMATOR
