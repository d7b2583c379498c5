"""Each fast algorithm gives what listing every path gives."""

import numpy as np
from hypothesis import given
from strategies import assert_close, lattices, passable_lattices

from crfteach import enumeration


@given(lattice=lattices())
def test_a_path_scores_the_sum_of_its_cells(path_score, lattice):
    for path, score in enumeration.path_scores(*lattice).items():
        assert_close(path_score(*lattice, np.array(path)), score)


@given(lattice=lattices())
def test_log_z_sums_over_all_paths(log_partition, lattice):
    assert_close(log_partition(*lattice), enumeration.log_partition(*lattice))


@given(lattice=lattices())
def test_alpha_sums_over_all_ways_to_arrive(forward, lattice):
    assert_close(forward(*lattice), enumeration.forward(*lattice))


@given(lattice=lattices())
def test_beta_sums_over_all_ways_to_go_on(backward, lattice):
    assert_close(backward(*lattice), enumeration.backward(*lattice))


@given(lattice=passable_lattices())
def test_a_node_marginal_sums_the_paths_through_the_node(node_marginals, lattice):
    assert_close(node_marginals(*lattice), enumeration.node_marginals(*lattice))


@given(lattice=passable_lattices())
def test_an_edge_marginal_sums_the_paths_along_the_edge(edge_marginals, lattice):
    assert_close(edge_marginals(*lattice), enumeration.edge_marginals(*lattice))


@given(lattice=passable_lattices())
def test_no_path_beats_viterbi(viterbi, lattice):
    # Compare scores, not paths: several paths may be equally good.
    scores = enumeration.path_scores(*lattice)
    assert_close(scores[tuple(viterbi(*lattice))], max(scores.values()))
