"""How a CRF is related to an HMM, an MEMM and logistic regression."""

import itertools

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import softmax
from strategies import MODERATE, as_corpus, assert_close, lattices, problems

from crfteach import enumeration
from crfteach.marginals import node_marginals
from crfteach.rivals import HMM, MEMM

labelled = st.lists(
    st.tuples(st.sampled_from("abc"), st.sampled_from("XYZ")), min_size=1, max_size=4
)


@given(st.lists(labelled, min_size=1, max_size=3), st.text("abcd", min_size=1, max_size=3))
def test_an_hmm_and_its_crf_give_the_labels_the_same_probability(corpus, words):
    X, y = zip(*(zip(*sentence) for sentence in corpus))
    hmm = HMM(smoothing=0.5).fit(X, y)
    columns = [hmm.words_.get(word, -1) for word in words]
    from_crf = enumeration.path_probabilities(*hmm.to_crf().lattice(list(words)))
    joint = [
        hmm.initial_[path[0]]
        * np.prod([hmm.transition_[pair] for pair in itertools.pairwise(path)])
        * np.prod(hmm.emission_[path, columns])
        for path in from_crf
    ]
    assert_close([*from_crf.values()], joint / np.sum(joint))


@given(lattices([MODERATE]))
def test_a_crf_without_edges_is_logistic_regression(lattice):
    node, edge = lattice
    assert_close(node_marginals(node, np.zeros_like(edge)), softmax(node, axis=1))


@settings(max_examples=50)
@given(problems())
def test_an_memm_is_a_product_of_local_choices_with_the_right_gradient(problem):
    features, weights, sentences = problem
    corpus = as_corpus(sentences)
    batch = MEMM._batch_type(features, corpus, corpus.longest_first())
    local, expected = weights[batch.touched()], 0
    for number, (patterns, labels) in enumerate(sentences):
        node, edge = features.potentials(weights, patterns)
        edge = np.broadcast_to(edge, (len(node) - 1, *edge.shape[-2:]))
        steps = [node[0], *(edge[t, s] + node[t + 1] for t, s in enumerate(labels[:-1]))]
        chance = np.prod(softmax(steps, axis=1)[range(len(node)), labels])
        alone = MEMM._batch_type(features, corpus, np.array([number]))
        decoded = enumeration.path_scores(*alone.lattice(weights[alone.touched()]))
        assert_close(decoded[tuple(labels)], np.log(chance))
        expected += np.log(chance)

    value, gradient = batch.log_likelihood(local)
    nudges = 1e-5 * np.eye(len(local))
    rises = [
        batch.log_likelihood(local + h)[0] - batch.log_likelihood(local - h)[0]
        for h in nudges
    ]
    assert_close(value, expected)
    assert_close(gradient, np.divide(rises, 2e-5), 1e-6)
