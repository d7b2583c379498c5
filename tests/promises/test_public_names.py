"""A program written against a released commit keeps working."""

import importlib
import json
from pathlib import Path

import numpy as np
import pytest
from record import commands, describe
from scipy.sparse import csr_array

from crfcourse.tasks import TASKS
from crfteach.features import Features
from crfteach.patterns import pattern_matrix
from crfteach.scale.batch import Batch
from crfteach.scale.corpus import Corpus

RECORDS = sorted((Path(__file__).parents[1] / "fixtures/public").glob("*.json"))


@pytest.fixture(params=RECORDS, ids=lambda path: path.stem)
def released(request):
    return json.loads(request.param.read_bytes())


def refused_calls(old, new):
    """The ways in which parameters that were old take fewer calls now that they are new."""
    faults = [f"lost {each}" for each in old if each not in new]
    # A parameter may have gained a default.
    faults = [x for x in faults if not any(y.startswith(f"{x[5:]}=") for y in new)]
    names = [[each.partition("=")[0] for each in listed] for listed in (old, new)]
    positional = names[0][: names[0].index("*")] if "*" in old else names[0]
    positional = [name for name in positional if not name.startswith("**")]
    if names[1][: len(positional)] != positional:
        faults.append(f"reordered {positional}")
    required = [each for each in new if "=" not in each and "*" not in each]
    return faults + [f"needs {each}" for each in required if each not in old]


def breaks(name, old, new):
    if new is None:
        return [f"{name} is gone"]
    faults = refused_calls(old.get("parameters", []), new.get("parameters", []))
    found = [f"{name}: {fault}" for fault in faults]
    for member, then in old.get("members", {}).items():
        found += breaks(f"{name}.{member}", then, new.get("members", {}).get(member))
    return found


@pytest.mark.parametrize(
    "new", ["a", "b=1 a", "a b=2", "a b", "a * b=1", "a b=1 c", "c b=1"]
)
def test_a_broken_signature_is_noticed(new):
    assert refused_calls(["a", "b=1"], new.split())
    assert not refused_calls(["a", "b=1"], ["a=0", "b=1", "*", "c=2"])


def test_every_name_takes_the_calls_that_it_took(released):
    found = []
    for name, old in released["names"].items():
        path, _, own = name.partition(":")
        module = importlib.import_module(path)
        new = describe(getattr(module, own)) if hasattr(module, own) else None
        found += breaks(name, old, new)
    assert found == []


def test_every_command_has_its_flags(released):
    now = commands()
    for name, flags in released["commands"].items():
        assert set(flags) <= set(now[name])


def test_every_task_has_its_chapter_points_and_arguments(released):
    for name, (chapter, points, arguments) in released["tasks"].items():
        assert (TASKS[name].chapter, TASKS[name].points) == (chapter, points)
        assert arguments in (None, getattr(TASKS[name], "arguments", None))


@pytest.mark.parametrize("association", ["node", "edge", "both"])
def test_features_still_serve_a_program_that_makes_its_own_batches(association):
    features, present = Features(association, 4, 2), np.array([1, 3])
    weights = np.arange(features.size, dtype=float)
    patterns = np.array([[0, 1, 0, 2], [0, 0, 0, 1], [0, 3, 0, 0], [0, 1, 0, 1]])
    node, edge = features.potentials(weights, patterns, sentences=2)
    assert edge.shape == ((2, 2) if association == "node" else (2, 2, 2))
    own = weights[features.indices_of(present)]
    small = features.restricted(present).potentials(own, patterns[:, present], 2)
    assert (small[0].tolist(), small[1].tolist()) == (node.tolist(), edge.tolist())


def test_a_batch_asks_a_subclass_for_its_smaller_model():
    class Noting(Features):
        def restricted(self, patterns):
            small = super().restricted(patterns)
            small.kept = patterns.tolist()
            return small

    corpus = Corpus(csr_array(np.eye(5)[[3]]), np.array([0]), np.array([1]))
    assert Batch(Noting("node", 5, 2), corpus, np.array([0])).features.kept == [3]


def test_a_batch_tells_a_subclass_how_many_sentences_it_has():
    class Counting(Features):
        def potentials(self, weights, patterns, sentences):
            node, edge = super().potentials(weights, patterns, sentences)
            return node + sentences, edge

    corpus = Corpus(csr_array(np.eye(2)), np.array([0, 1]), np.array([1, 1]))
    node, _ = Batch(Counting("node", 2, 2), corpus, np.arange(2)).lattice(np.zeros(8))
    assert (node == 2).all()


def test_a_column_of_minus_one_leaves_a_pattern_out():
    assert pattern_matrix([["a", "b"]], {"a": 0, "b": -1}).indices.tolist() == [0]
