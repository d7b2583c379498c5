import pickle
import subprocess
import sys

import numpy as np
import pytest

from crfteach import CRF
from crfteach.marginals import node_marginals
from crfteach.viterbi import viterbi

X = [[["the"], ["cat"], ["sat"]], [["a"], ["dog"]]]
Y = [["B", "I", "O"], ["B", "I"]]


@pytest.mark.parametrize("association", ["node", "edge", "both"])
def test_predictions_are_those_of_the_one_sentence_modules(small, association):
    model = CRF(association=association, features="chunking", block_size=50, tolerance=0.01)
    model.fit(small[0][:20], small[1][:20])
    unseen = small[0][20:]
    results = zip(unseen, model.predict(unseen), model.predict_marginals(unseen))
    for sentence, labels, marginals in results:
        lattice = model.lattice(sentence)
        assert labels == [model.labels_[s] for s in viterbi(*lattice)]
        table = [[token[label] for label in model.labels_] for token in marginals]
        np.testing.assert_allclose(table, node_marginals(*lattice), atol=1e-10)


@pytest.mark.parametrize(
    ("bad_X", "bad_y", "cause"),
    [
        ("the cat", Y, "nested as"),
        (["the", "cat"], Y, r"X\[0\] is 'the'"),
        ([["the", "cat"]], [["B", "I"]], "sequence 0, position 0.*nests as"),
        ([{"w": "the"}], [["B"]], "nested as"),
        (X, ["BIO", "BI"], r"y\[0\] is 'BIO'"),
        (X, Y[:1], "X has 2 sequences, but y has 1"),
        (X, [Y[0], ["B"]], "sequence 1 has 2 tokens, but 1 labels"),
        (X, [Y[0], ["B", None]], "sequence 1, position 1"),
        ([[["a", 3]]], [["B"]], "3 is not a string"),
        ([[], []], [[], []], "no tokens"),
        ([[["a"]] * 1001], [[str(k) for k in range(1001)]], "1,001 different labels"),
        *(
            (
                [[], [{}, {"in": {"temp": value}}]],
                [[], ["B", "I"]],
                "1, position 1.*in:temp",
            )
            for value in (np.nan, np.inf, None, 10**400, 1e200)
        ),
    ],
)
def test_bad_data_is_refused_with_its_place(bad_X, bad_y, cause):
    with pytest.raises(ValueError, match=cause):
        CRF().fit(bad_X, bad_y)


@pytest.mark.parametrize(
    ("option", "value"),
    [
        ("trainer", "adam"),
        ("association", "all"),
        ("features", "letters"),
        ("sigma", 0),
        ("sigma", np.nan),
        ("min_count", 0),
        ("max_iterations", 0),
        ("n_jobs", 0),
        ("learning_rate", -1),
        ("batch_size", 1.5),
    ],
)
def test_a_bad_option_is_named(option, value):
    with pytest.raises(ValueError, match=f"{option} must be"):
        CRF(**{option: value}).fit(X, Y)


def test_chunking_patterns_ask_for_their_tags():
    with pytest.raises(ValueError, match="sequence 0, position 0.*part-of-speech"):
        CRF(features="chunking").fit([["the"]], [["B"]])


def test_negative_values_get_weights():
    data = [[{"temp": -2.0}], [{"temp": -1.0}], [{"temp": 2.0}]]
    model = CRF(min_count=3).fit(data, [["cold"], ["cold"], ["warm"]])
    assert model.predict([[{"temp": 9}], [{"temp": -9}]]) == [["warm"], ["cold"]]


@pytest.mark.parametrize("trainer", ["lbfgs", "sga", "perceptron"])
@pytest.mark.parametrize("association", ["node", "edge"])
@pytest.mark.filterwarnings("ignore:training stopped")
def test_degenerate_data_trains(trainer, association):
    model = CRF(trainer=trainer, association=association)
    assert model.fit([[], [[]]], [[], ["A"]]).predict([[["new"], []], []]) == [
        ["A", "A"],
        [],
    ]
    assert model.predict([]) == []
    assert model.predict_marginals([[], [["new"]]]) == [[], [{"A": 1}]]


def test_an_unfitted_model_says_so():
    with pytest.raises(ValueError, match="call fit"):
        CRF().predict(X)


def test_a_failed_refit_leaves_the_model_as_it_was():
    model = CRF().fit(X, Y)
    with pytest.raises(ValueError, match="no tokens"):
        model.set_params(association="edge").fit([], [])
    assert model.predict(X) == Y


def test_repr_and_pickle():
    model = CRF(sigma=2.0).fit(X, Y)
    assert repr(model) == "CRF(sigma=2.0)"
    assert pickle.loads(pickle.dumps(model)).predict(X) == Y


def test_a_model_too_large_is_refused_with_its_size():
    data = [[[f"p{k}"] for k in range(900)]]
    with pytest.raises(ValueError, match="729,000,900 weights.*GB.*node association"):
        CRF(association="edge").fit(data, [[f"L{k}" for k in range(900)]])


def test_a_sequence_of_100_000_tokens_is_tagged_correctly():
    # Only the first token says anything, so one slip would spoil all that follows.
    model = CRF().fit([[["start"], *[[]] * 8]] * 5, [list("ABC") * 3] * 5)
    assert model.predict([[["start"], *[[]] * 99_999]]) == [
        (list("ABC") * 33_334)[:100_000]
    ]


def test_the_import_is_light():
    code = "import crfteach, sys; print({'matplotlib', 'hypothesis'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code]).strip() == b"set()"
