"""What else a lattice can do, each held to enumeration."""

import itertools

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import (
    EXTREME,
    FORBIDDING,
    MODERATE,
    assert_close,
    has_a_path,
    lattices,
    passable_lattices,
    tables,
)

from crfteach import enumeration
from crfteach.extensions import continuity
from crfteach.extensions.constraints import constrain
from crfteach.extensions.decoding import best_labels, n_best, sample_paths
from crfteach.extensions.feature_functions import lattice_from_functions
from crfteach.extensions.matrices import partition_by_matrices


@given(lattices([FORBIDDING]))
def test_z_is_a_product_of_matrices(lattice):
    assert_close(
        partition_by_matrices(*lattice), np.exp(enumeration.log_partition(*lattice))
    )


@given(passable_lattices(), st.integers(1, 12))
def test_the_n_best_head_the_list_of_allowed_paths(lattice, n):
    scores, found = enumeration.path_scores(*lattice), n_best(*lattice, n)
    allowed = sorted((score for score in scores.values() if score > -np.inf), reverse=True)
    assert_close([scores[tuple(path)] for path, _ in found], allowed[:n])
    assert_close([score for _, score in found], allowed[:n])
    assert len({tuple(path) for path, _ in found}) == len(found)


@given(passable_lattices())
def test_the_best_labels_have_the_largest_marginals(lattice):
    marginals = enumeration.node_marginals(*lattice)
    assert_close(
        marginals[range(len(marginals)), best_labels(*lattice)], marginals.max(axis=1)
    )


@settings(max_examples=50)
@given(passable_lattices())
def test_each_path_is_sampled_as_often_as_it_is_probable(lattice):
    sample = sample_paths(*lattice, count=4000)
    for path, probability in enumeration.path_probabilities(*lattice).items():
        count, mean = (sample == path).all(axis=1).sum(), 4000 * probability
        assert abs(count - mean) <= 5 * np.sqrt(mean) + 3 * (probability > 0)


@given(lattices(), st.data())
def test_rules_remove_the_paths_that_break_them_and_no_others(lattice, data):
    length, count = lattice[0].shape
    labels = st.integers(0, count - 1)
    forbidden = data.draw(st.sets(st.tuples(st.none() | labels, labels), max_size=2))
    pinned = data.draw(st.dictionaries(st.integers(0, length - 1), labels, max_size=2))
    after = enumeration.path_scores(*constrain(*lattice, forbidden, pinned))
    for path, score in enumeration.path_scores(*lattice).items():
        breaks = forbidden & set(zip([None, *path], path))
        breaks = breaks or any(path[t] != label for t, label in pinned.items())
        assert after[path] == (-np.inf if breaks else score)


@given(lattices(), EXTREME)
def test_continuity_equals_the_full_edge_matrix(lattice, bonus):
    node = lattice[0]
    edge = np.diag(np.full(node.shape[1], bonus))
    assert_close(
        continuity.continuity_forward(node, bonus), enumeration.forward(node, edge)
    )
    assert_close(
        continuity.continuity_backward(node, bonus), enumeration.backward(node, edge)
    )
    if has_a_path((node, edge)):
        scores = enumeration.path_scores(node, edge)
        best = continuity.continuity_viterbi(node, bonus)
        assert_close(scores[tuple(best)], max(scores.values()))


@given(st.text("ab", min_size=1, max_size=4), tables(3, MODERATE))
def test_feature_functions_give_each_path_its_weighted_sum(sentence, weights):
    functions = [
        lambda z, t, label, previous: z[t] == "a" and label == "X",
        lambda z, t, label, previous: t * (previous == "X" and label == "Y"),
        lambda z, t, label, previous: previous is None and z[-1] == "b" and label == "Y",
    ]
    weighted = dict(zip(functions, weights))
    scores = enumeration.path_scores(*lattice_from_functions(weighted, sentence, "XY"))
    for labels, score in zip(
        itertools.product("XY", repeat=len(sentence)), scores.values()
    ):
        steps = list(enumerate(zip(labels, [None, *labels])))
        total = sum(
            w * f(sentence, t, *pair) for f, w in weighted.items() for t, pair in steps
        )
        assert_close(score, total)
