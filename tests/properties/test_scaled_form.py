"""The guide's scaled passes give the numbers of the log form."""

import numpy as np
from hypothesis import given
from strategies import FORBIDDING, WHOLE, assert_close, lattices

from crfteach.backward import backward
from crfteach.forward import forward, log_partition
from crfteach.scaled import scaled_backward, scaled_forward


def assert_scaled_equals_logs(node, edge):
    alpha, kappa, from_the_left = scaled_forward(node, edge)
    beta, mu, from_the_right = scaled_backward(node, edge)
    # Each row has been multiplied by its own factor and by all before it.
    with np.errstate(divide="ignore"):
        log_alpha = np.log(alpha) - np.cumsum(np.log(kappa))[:, None]
        log_beta = np.log(beta) - np.cumsum(np.log(mu)[::-1])[::-1, None]
    assert_close(log_alpha, forward(node, edge))
    assert_close(log_beta, backward(node, edge))
    assert_close([from_the_left, from_the_right], [log_partition(node, edge)] * 2)


@given(lattices([WHOLE, FORBIDDING]))
def test_scaled_equals_log_form(lattice):
    assert_scaled_equals_logs(*lattice)


@given(lattices())
def test_with_extreme_scores_it_refuses_rather_than_errs(lattice):
    try:
        assert_scaled_equals_logs(*lattice)
    except FloatingPointError:
        assert any((np.abs(scores) == 1000).any() for scores in lattice)
