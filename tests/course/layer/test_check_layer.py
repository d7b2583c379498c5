"""check_layer on right layers, on wrong ones, and on odd results."""

import re
from functools import partial

import numpy as np
import pytest
from planted_layers import WHAT, layer

from crfcourse import MATERIAL
from crfcourse.layer import batches, faults, oracle
from crfcourse.layer.batches import Batch
from crfcourse.notebooks.reading import read_cells
from crfteach import check_layer, enumeration

RIGHT = layer()
NAMED = {
    "partition_ignores_mask": "In log Z, the mask is ignored",
    "score_counts_padded_edges": "true path's score, the transitions in the padding",
    "end_from_last_column": "true path's score, the end score is taken at the end of the pad",
    "partition_transposed": "In log Z, transitions is read transposed",
    "partition_without_start": "In log Z, the start scores are left out",
    "mask_one_step_late": "In log Z, the mask is off by one",
    "naive_log_sum_exp": "an exp that overflows",
    "decode_without_end": "In choosing the path, the end scores are left out",
    "decode_ignores_mask": "In choosing the path, the mask is ignored",
    "decode_pointers_from_padded_end": "It is right without padding",
}


def altered(name, change):
    """The verdict on a right function whose result goes through change."""
    return check_layer(**{name: lambda *arrays: change(RIGHT[name](*arrays))})


def test_the_oracle_agrees_with_the_lessons():
    batch = batches.ordinary(np.random.default_rng(0))[18]
    pairs, (node_slopes, edge_slopes) = np.zeros((3, 3)), oracle.gradient(batch)
    for b, mask in enumerate(batch.mask):
        node, path = batch.emissions[b, mask], batch.tags[b, mask]
        node[0] += batch.start
        node[-1] += batch.end
        chances = enumeration.path_probabilities(node, batch.transitions)
        assert np.exp(oracle.log_likelihood(batch)[b]) == pytest.approx(chances[*path])
        assert oracle.decode(batch)[b] == {max(chances, key=chances.get)}
        marginals = enumeration.node_marginals(node, batch.transitions)
        assert np.allclose(node_slopes[b, mask], np.eye(3)[path] - marginals)
        np.add.at(pairs, (path[:-1], path[1:]), 1)
        pairs -= enumeration.edge_marginals(node, batch.transitions).sum(axis=0)
    assert np.allclose(edge_slopes, pairs)
    assert not batch.mask.all() and not node_slopes[~batch.mask].any()


def test_a_right_layer_passes():
    result = check_layer(**RIGHT)
    assert result.passed and result.diagnosis == ""


@pytest.mark.parametrize("bug", WHAT)
def test_a_planted_bug_fails_with_its_reason(bug):
    functions = layer(bug)
    name = "decode" if bug.startswith("decode") else "log_likelihood"
    result = check_layer(**{name: functions[name]})
    assert not result and NAMED[bug] in result.diagnosis


@pytest.mark.slow
@pytest.mark.parametrize("bug", [bug for bug in WHAT if "decode" not in bug])
def test_the_gradient_alone_shows_a_planted_bug(bug):
    result = check_layer(gradient=layer(bug)["gradient"])
    if bug == "end_from_last_column":  # which changes only the slopes for end
        assert result
    else:
        assert NAMED[bug] in result.diagnosis


@pytest.mark.slow
@pytest.mark.parametrize("name", ["log_likelihood", "decode"])
def test_each_known_fault_gets_its_own_name(name):
    def faulty(result, *arrays):
        if name == "log_likelihood":
            return result(Batch(*arrays))
        return [min(paths) for paths in result(Batch(arrays[0], None, *arrays[1:]))]

    for text, result in getattr(faults, f"of_{name}")():
        # A best path cannot show a score in padding that no edge reaches.
        if not re.search("path, the (emissions in the padding|end score is taken)", text):
            assert check_layer(**{name: partial(faulty, result)}).diagnosis == text


def test_the_batch_that_is_printed_is_small_and_fails():
    wrong = layer("mask_one_step_late")["log_likelihood"]
    feedback = check_layer(wrong).feedback
    assert "lengths [1], padded to T = 2" in feedback
    arrays = [eval(text) for text in re.findall(r"\w = (np\.array.*)", feedback)]
    assert abs(wrong(*arrays) - RIGHT["log_likelihood"](*arrays)) > 0.01


def test_float32_is_judged_as_float32_and_float64_is_not():
    assert altered("log_likelihood", np.float32)
    assert altered("log_likelihood", lambda right: np.float32(right).tolist())
    for change in (np.float16, lambda right: right + 1e-6):
        assert "precision is too low" in altered("log_likelihood", change).diagnosis


def test_any_best_path_will_do_but_not_a_mixture():
    def mirrored(emissions, mask, transitions, start, end):  # ties go to the last label
        tables = transitions[::-1, ::-1], start[::-1], end[::-1]
        paths = RIGHT["decode"](emissions[..., ::-1], mask, *tables)
        return [len(start) - 1 - np.array(path) for path in paths]

    def mixed(emissions, mask, *tables):
        best = oracle.decode(Batch(emissions, None, mask, *tables))
        return [np.min([*paths], axis=0) for paths in best]

    assert check_layer(decode=mirrored)
    assert "until paths tie" in check_layer(decode=mixed).diagnosis


@pytest.mark.parametrize(
    ("name", "change", "words"),
    [
        ("log_likelihood", np.sum, "That is the batch's sum"),
        ("log_likelihood", lambda right: None, "should have shape (1,), yours is None"),
        ("log_likelihood", lambda right: right * np.nan, "yours is nan"),
        ("log_likelihood", lambda right: right[::-1], "mixes up the sentences"),
        ("log_likelihood", lambda right: 1 / 0, "It raised ZeroDivisionError"),
        ("decode", lambda right: "paths", "Return a list with a path for each sentence"),
        ("decode", lambda right: [[*path, 0] for path in right], "paths[0] should be"),
        ("gradient", lambda right: right[0], "Return two arrays"),
        ("gradient", lambda right: [-slopes for slopes in right], "The sign is wrong"),
    ],
)
def test_an_odd_result_gets_plain_words(name, change, words):
    assert words in altered(name, change).feedback


def test_a_layer_may_not_write_into_its_arguments():
    def in_place(emissions, tags, mask, transitions, start, end):
        emissions[:, 0] += start
        return RIGHT["log_likelihood"](emissions, tags, mask, transitions, 0 * start, end)

    assert "It changed its input emissions" in check_layer(in_place).feedback


@pytest.mark.parametrize("arguments", [{}, {"decode": [[0, 1]]}])
def test_it_needs_a_function(arguments):
    with pytest.raises(ValueError, match="pass one or more functions"):
        check_layer(**arguments)


def pytorch_crf(dtype):
    page = (MATERIAL / "book/reference/check_layer.md").read_text("utf-8")
    names = {}
    exec(re.search(r"```python\n(.*?)```", page, re.S)[1], names)
    names["DTYPE"] = dtype
    return names["log_likelihood"], names["decode"], names["gradient"]


def chapter_20(dtype):
    names = {"np": np, "pretrained": None}
    exec("import torch", names)
    for cell in read_cells(MATERIAL / "book/20_transformer.ipynb"):
        if re.match(r"def (log_likelihood|decode|gradient)\(", cell["source"]):
            exec(cell["source"], names)
    functions = [names[name] for name in ("log_likelihood", "decode", "gradient")]
    return [names["on_tensors"](function, dtype) for function in functions]


@pytest.mark.peers
@pytest.mark.parametrize("precision", ["float32", "float64"])
@pytest.mark.parametrize("adapter", [pytorch_crf, chapter_20])
def test_a_layer_in_pytorch_passes_on_20_seeds(adapter, precision):
    import torch

    functions = adapter(getattr(torch, precision))
    for seed in range(20):
        assert check_layer(*functions, seed=seed)
