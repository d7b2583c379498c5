"""Recipes from which Hypothesis makes lattices and corpora, awkward ones included."""

from functools import partial

import numpy as np
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy.sparse import csr_array, vstack

from crfteach import enumeration
from crfteach.extensions._template_features import TemplateFeatures
from crfteach.extensions.continuity import ContinuityFeatures
from crfteach.features import ASSOCIATIONS, Features
from crfteach.scale.corpus import Corpus

WHOLE = st.integers(-2, 2).map(float)  # so few values that paths often tie
MODERATE = WHOLE | st.floats(-5, 5)
FORBIDDING = MODERATE | st.just(-np.inf)
EXTREME = FORBIDDING | st.sampled_from([-1000.0, 1000.0])

# Each way to tie M patterns to S labels.
MODELS = {name: partial(Features, name) for name in ASSOCIATIONS}
MODELS["continuity"] = ContinuityFeatures
MODELS["template"] = lambda M, S: TemplateFeatures(M // 2, M, S)


def tables(shape, scores):
    """Arrays in which each cell is drawn by itself."""
    return arrays(float, shape, elements=scores, fill=st.nothing())


@st.composite
def lattices(draw, kinds=(WHOLE, MODERATE, FORBIDDING, EXTREME)):
    """(node, edge) with 1 to 5 positions and 1 to 3 labels. Perhaps no path is allowed."""
    length, labels = draw(st.integers(1, 5)), draw(st.integers(1, 3))
    scores = draw(st.sampled_from(kinds))
    edge_shape = draw(st.sampled_from([(length - 1, labels, labels), (labels, labels)]))
    return draw(tables((length, labels), scores)), draw(tables(edge_shape, scores))


def has_a_path(lattice):
    return enumeration.log_partition(*lattice) > -np.inf


def passable_lattices():
    """Lattices with at least one allowed path, so that probabilities exist."""
    return lattices().filter(has_a_path)


@st.composite
def problems(draw, associations=tuple(MODELS), scores=MODERATE, most_sentences=3):
    """(features, weights, sentences), a sentence being (patterns, labels).

    Sentences differ in length, and patterns are absent, binary or real-valued.
    """
    pattern_count, label_count = draw(st.integers(1, 3)), draw(st.integers(1, 3))
    features = MODELS[draw(st.sampled_from(associations))](pattern_count, label_count)
    values = st.sampled_from([0.0, 1.0, 0.5, -2.0])
    sentences = []
    for length in draw(st.lists(st.integers(1, 4), min_size=1, max_size=most_sentences)):
        patterns = csr_array(draw(tables((length, pattern_count), values)))
        labels = draw(arrays(np.intp, length, elements=st.integers(0, label_count - 1)))
        sentences.append((patterns, labels))
    return features, draw(tables(features.size, scores)), sentences


def assert_close(actual, expected, tolerance=1e-8):
    """Equal in shape, and in value up to rounding. Infinities must match exactly."""
    assert np.shape(actual) == np.shape(expected)
    np.testing.assert_allclose(
        actual, expected, rtol=tolerance, atol=tolerance, equal_nan=False
    )


def as_corpus(sentences):
    """Lay (patterns, labels) sentences end to end, as the trainers take them."""
    patterns, labels = zip(*sentences)
    lengths = np.array([len(row) for row in labels])
    return Corpus(vstack(patterns, format="csr"), np.concatenate(labels), lengths)
