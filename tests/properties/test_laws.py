"""Laws that tie the algorithms to each other, with no oracle needed."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import logsumexp
from strategies import assert_close, lattices, passable_lattices

from crfteach.backward import log_partition_backward


@given(lattice=lattices())
def test_log_z_is_the_same_from_both_ends(log_partition, lattice):
    assert_close(log_partition(*lattice), log_partition_backward(*lattice))


@given(lattice=passable_lattices())
def test_log_z_is_the_same_at_every_cut(forward, backward, lattice):
    through = np.asarray(forward(*lattice)) + lattice[0] + backward(*lattice)
    at_each_cut = logsumexp(through, axis=1)
    assert_close(at_each_cut, np.full(len(through), log_partition_backward(*lattice)))


@given(lattice=passable_lattices())
def test_edge_marginals_sum_to_node_marginals(node_marginals, edge_marginals, lattice):
    nodes, edges = np.asarray(node_marginals(*lattice)), edge_marginals(*lattice)
    assert_close(np.sum(edges, axis=2), nodes[:-1])
    assert_close(np.sum(edges, axis=1), nodes[1:])


@given(lattice=passable_lattices(), position=st.integers(0, 4), bonus=st.floats(-1e3, 1e3))
def test_a_constant_at_one_position_changes_no_probability(
    node_marginals, edge_marginals, lattice, position, bonus
):
    node, edge = lattice
    raised = node.copy()
    raised[position % len(node)] += bonus  # every path collects it, so it cancels
    assert_close(node_marginals(raised, edge), node_marginals(node, edge))
    assert_close(edge_marginals(raised, edge), edge_marginals(node, edge))
