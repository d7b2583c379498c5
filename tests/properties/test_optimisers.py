"""The trainers that see all the data climb the same hill."""

import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import assert_close

from crfteach import CRF

tokens = st.dictionaries(st.sampled_from("ab"), st.sampled_from([0.5, 1.0]), min_size=1)
sentences = st.lists(st.tuples(tokens, st.sampled_from("XY")), min_size=1, max_size=3)
corpora = st.lists(sentences, min_size=1, max_size=3)
associations = st.sampled_from(["node", "edge", "both", "continuity"])


def fit(corpus, **options):
    X, y = zip(*(zip(*sentence) for sentence in corpus))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "training stopped")
        return CRF(progress=False, **options).fit(X, y)


@pytest.mark.parametrize("trainer", ["algorithm-s", "algorithm-t"])
@settings(max_examples=30)
@given(corpus=corpora, association=associations, sigma=st.sampled_from([0.5, 3, 1e6]))
def test_iterative_scaling_never_lowers_the_likelihood(trainer, corpus, association, sigma):
    options = {"association": association, "sigma": sigma, "max_iterations": 8}
    model = fit(corpus, trainer=trainer, tolerance=0, **options)
    at_zero = sum(map(len, corpus)) * np.log(len(model.labels_))
    assert (np.diff([at_zero, *(step.loss for step in model.history_)]) <= 1e-9).all()


@pytest.mark.parametrize(
    "trainer",
    ["steepest", "fletcher-reeves", "polak-ribiere", "algorithm-s", "algorithm-t"],
)
@settings(max_examples=12)
@given(corpus=corpora, association=associations)
def test_every_optimiser_reaches_the_same_optimum(trainer, corpus, association):
    # The prior makes the optimum finite, and the only one.
    options = {"association": association, "sigma": 0.7, "tolerance": 1e-13}
    ours, reference = fit(corpus, trainer=trainer, **options), fit(corpus, **options)
    assert_close(ours.weights_, reference.weights_, 1e-4)
