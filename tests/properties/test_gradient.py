"""The likelihood is a probability, and its gradient is its slope."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import MODELS, assert_close, problems

from crfteach import enumeration
from crfteach.likelihood import log_likelihood

SIGMA = 2.0


@given(problems())
def test_the_likelihood_is_that_of_the_true_paths_with_one_prior(problem):
    features, weights, sentences = problem
    expected = -(weights**2).sum() / (2 * SIGMA**2)
    for patterns, labels in sentences:
        lattice = features.potentials(weights, patterns)
        expected += np.log(enumeration.path_probabilities(*lattice)[tuple(labels)])
    assert_close(log_likelihood(features, weights, sentences, SIGMA)[0], expected)


@pytest.mark.parametrize("association", MODELS)
@settings(max_examples=30)
@given(data=st.data())
def test_the_gradient_equals_finite_differences(association, data):
    features, weights, sentences = data.draw(problems([association]))

    def height(at):
        return log_likelihood(features, at, sentences, SIGMA)[0]

    nudges = 1e-5 * np.eye(features.size)
    slopes = [
        (height(weights + nudge) - height(weights - nudge)) / 2e-5 for nudge in nudges
    ]
    assert_close(log_likelihood(features, weights, sentences, SIGMA)[1], slopes, 1e-6)
