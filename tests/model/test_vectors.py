"""Long vectors stay dense, and give the model that their components would give by name."""

import numpy as np
import pytest

from crfteach import CRF
from crfteach.data import Template
from crfteach.model._inputs import read_patterns
from crfteach.patterns import read_token
from crfteach.rivals import MEMM

pytestmark = pytest.mark.filterwarnings("ignore:training stopped")
SHAPES = {
    "bare": lambda v, k: v,
    "a list": lambda v, k: v.tolist(),
    "beside words": lambda v, k: {"v": v, "word": f"w{k % 90}"},
    "nested": lambda v, k: {"a": {"m": np.array([v, v[::-1]])}},
    "sometimes missing": lambda v, k: {"v": v} if k % 3 else {"unknown": True},
    "rare": lambda v, k: {"v": v, "v:1": 2} if k % 7 == 0 else ["a", "a"],
    "of two lengths": lambda v, k: {"v": v[: 16 + k % 2]},
    "twice under one name": lambda v, k: {"v": [{"u": v}, {"u": v[::-1]}]},
    "whole numbers": lambda v, k: {"v": (v > 0.5), "n": (9 * v).astype(int)},
}


def sample(shape):
    random = np.random.default_rng(0)
    vectors = random.integers(8, size=(30, 18)).astype(np.float32) / 8
    vectors[:, 3] = 0
    tokens = [SHAPES[shape](vector, k) for k, vector in enumerate(vectors)]
    labels = random.choice(["A", "B", "C"], 30).tolist()
    spans = [slice(*ends) for ends in zip([0, 1, 5, 9, 14, 22], [1, 5, 9, 14, 22, 30])]
    return [tokens[span] for span in spans], [labels[span] for span in spans]


def assert_same_model(make, shape):
    X, y = sample(shape)
    by_name = [[read_token(token) for token in tokens] for tokens in X]
    dense, named = (make(progress=False).fit(tokens, y) for tokens in (X, by_name))
    assert dense.patterns_.keys() == named.patterns_.keys()
    assert dense.weights_for("A") == pytest.approx(named.weights_for("A"), abs=1e-8)
    for tokens, names in zip(X, by_name):
        for ours, theirs in zip(dense.lattice(tokens), named.lattice(names)):
            assert np.allclose(ours, theirs)


@pytest.mark.parametrize("shape", SHAPES)
def test_any_way_of_writing_a_vector(shape):
    assert_same_model(lambda **more: CRF(max_iterations=3, min_count=2, **more), shape)


@pytest.mark.parametrize(
    "options",
    [
        {"association": "both", "block_size": 10},
        {"association": "edge", "l1": 0.1},
        {"association": "continuity"},
        {"trainer": "sga"},
        {"trainer": "perceptron", "batch_size": 6},
        {"trainer": "algorithm-t"},
    ],
    ids=str,
)
def test_any_way_of_training(options):
    assert_same_model(
        lambda **more: CRF(max_iterations=2, **options, **more), "beside words"
    )


def test_an_memm():
    assert_same_model(lambda **more: MEMM(max_iterations=2, **more), "bare")


def test_vectors_keep_their_precision_and_have_no_sparse_entries():
    found, _ = read_patterns(sample("bare")[0], None)
    matrix = found.matrix({name: k for k, name in enumerate(found.select())})
    assert (matrix.dense.shape, matrix.dense.dtype) == ((30, 17), np.float32)
    assert matrix.sparse.nnz == 0


@pytest.mark.parametrize("value", [np.nan, np.inf, -1e31])
def test_a_bad_component_is_named(value):
    with pytest.raises(ValueError, match="position 1: the pattern 'v:16' has the value"):
        CRF().fit(
            [[{"v": np.ones(17)}, {"v": np.append(np.ones(16), value)}]], [["A", "B"]]
        )


def test_a_long_vector_of_another_length_gets_a_warning():
    model = CRF(progress=False).fit([np.eye(20)[:2]], [["A", "B"]])
    with pytest.warns(UserWarning, match="length 18, but had length 20"):
        assert model.predict([np.eye(18)[:2]]) == [["A", "B"]]


def test_a_features_function_may_reuse_its_array():
    buffer = np.zeros((1, 16))

    def one_hot(sequence):
        buffer[0] = np.eye(16)[int(sequence[0])]
        return buffer

    X, y = [["0"], ["1"]], [["A"], ["B"]]
    assert CRF(features=one_hot, progress=False).fit(X, y).predict(X) == y


def test_a_template_that_adds_a_long_vector():
    class WithVector(Template):
        def __call__(self, rows):
            names = super().__call__(rows)
            return [{**dict.fromkeys(own, 1), "Uv": np.ones(16)} for own in names]

    model = CRF(features=WithVector("U:%x[0,0]\nB:%x[0,0]"), progress=False)
    assert model.fit([["a", "b"]], [["A", "B"]]).predict([["a", "b"]]) == [["A", "B"]]


def test_a_masked_component_is_refused():
    vector = np.ma.masked_equal(np.arange(16.0), 3)
    with pytest.raises(ValueError, match="'v' has the value None"):
        CRF().fit([[{"v": vector}]], [["A"]])
