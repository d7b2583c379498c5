"""The online trainers touch few weights a step, yet equal their naive versions."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from strategies import WHOLE, as_corpus, assert_close, problems

from crfteach.features import indicators
from crfteach.likelihood import sentence_log_likelihood
from crfteach.scale.batch import Batch
from crfteach.trainers.monitor import Monitor
from crfteach.trainers.perceptron import perceptron
from crfteach.trainers.sga import sga_pass
from crfteach.viterbi import viterbi


def one_at_a_time(features, sentences):
    corpus = as_corpus(sentences)
    return [Batch(features, corpus, np.array([d])) for d in range(len(sentences))]


@given(problems(scores=WHOLE))
def test_the_averaged_perceptron_equals_the_naive_average(problem):
    features, weights, sentences = problem
    batches, monitor = one_at_a_time(features, sentences), Monitor(max_iterations=4)
    outcome = perceptron(batches, weights, monitor, 0.5, np.random.default_rng(0))

    def counts(patterns, path):
        return features.counts(patterns, *indicators(path, features.label_count))

    experts, random = [], np.random.default_rng(0)
    for _ in monitor.history:
        for patterns, labels in (sentences[d] for d in random.permutation(len(sentences))):
            guess = viterbi(*features.potentials(weights, patterns))
            weights = weights + 0.5 * (counts(patterns, labels) - counts(patterns, guess))
            experts.append(weights)
    assert_close(outcome.weights, np.mean(experts, axis=0))


# With rate 0.25, σ = 0.5 and one sentence, the prior shrinks every weight to exactly 0.
@given(problems(), st.sampled_from([0.01, 0.25]), st.sampled_from([0.3, 0.5, 3.0]))
def test_the_lazy_prior_equals_shrinking_every_weight(problem, rate, sigma):
    features, weights, sentences = problem
    lazy, _ = sga_pass(one_at_a_time(features, sentences), weights, rate, sigma)
    for patterns, labels in sentences:
        _, gradient = sentence_log_likelihood(features, weights, patterns, labels)
        weights = weights + rate * (gradient - weights / (sigma**2 * len(sentences)))
    assert_close(lazy, weights)
