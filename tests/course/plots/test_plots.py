"""Figures stay legible and honest on large, odd and hostile input."""

import itertools

import numpy as np
import pytest

from crfcourse.plots import display
from crfcourse.plots.live import plot_step
from crfteach import CRF, plots
from crfteach.data.examples import running_example

HOSTILE = ["$\\oops$", "<b>", "_x", "a\nb" + "c" * 80]


def texts(ax):
    display.png(ax)  # drawing is where bad mathematics would raise
    return [text.get_text() for text in ax.texts]


def assert_no_text_overlaps_or_leaves(ax):
    boxes = [(text, text.get_window_extent()) for text in ax.texts if text.get_text()]
    for text, box in boxes:
        assert ax.figure.bbox.contains(*box.min) and ax.figure.bbox.contains(*box.max), text
    for (one, box), (other, other_box) in itertools.combinations(boxes, 2):
        assert not box.padded(-1).overlaps(other_box.padded(-1)), (one, other)


@pytest.mark.parametrize("plot", [plots.plot_lattice, plots.plot_marginals])
def test_a_large_lattice_says_what_it_left_out(plot):
    random = np.random.default_rng(0)
    names = [f"interminable{t}" for t in range(40)], [f"B-TYPE{s}" for s in range(22)]
    ax = plot(
        3 * random.normal(size=(40, 22)), random.normal(size=(22, 22)), *names, start=5
    )
    assert_no_text_overlaps_or_leaves(ax)
    assert any("5 to 12 of 40" in text and "of 22 labels" in text for text in texts(ax))


def test_a_long_tagged_sentence_wraps_and_says_where_it_stops():
    ax = plots.plot_tagged(["something"] * 200, ["B-NP"] * 200, [0.5] * 200)
    assert_no_text_overlaps_or_leaves(ax)
    assert any("of 200 tokens" in text for text in texts(ax))


@pytest.mark.parametrize(
    ("algorithm", "cell"), [("forward", "72"), ("backward", "62"), ("viterbi", "24")]
)
def test_the_still_of_a_step_is_legible_and_keeps_the_quizs_secret(algorithm, cell):
    ax = plot_step(algorithm, *running_example(), step=4, quiz=False)
    assert_no_text_overlaps_or_leaves(ax)
    assert cell in texts(ax)
    asked = texts(plot_step(algorithm, *running_example(), step=4, quiz=True))
    assert "?" in asked and cell not in asked


def test_text_from_users_stays_text():
    node, edge, _, _ = running_example()
    model = CRF(features="words").fit([HOSTILE], [HOSTILE])
    for ax in [
        plots.plot_lattice(node, edge, HOSTILE, HOSTILE[:3]),
        plots.plot_paths(
            node, edge, HOSTILE, HOSTILE[:3], paths={HOSTILE[0]: [0, 0, 1, 2]}
        ),
        plots.plot_ranked_paths(node, edge, HOSTILE[:3]),
        plots.plot_graphical_model(HOSTILE),
        plots.plot_tagged(HOSTILE, HOSTILE, gold=HOSTILE[::-1]),
        plots.plot_confusion([HOSTILE], [HOSTILE[::-1]]),
        plots.plot_pattern_weights(model, HOSTILE[0]),
        plots.plot_contributions(model, HOSTILE, 0),
        plots.plot_convergence(dict.fromkeys(HOSTILE, model.history_)),
    ]:
        assert not any("a\nb" in text for text in texts(ax))


@pytest.mark.parametrize("association", ["node", "edge", "both", "continuity"])
def test_contributions_add_up_to_the_margin(small, association):
    model = CRF(features="chunking", association=association, tolerance=0.1).fit(*small)
    ax = plots.plot_contributions(model, small[0][0], 1)
    margin = float(ax.get_title("left").split()[-1])
    assert sum(bar.get_width() for bar in ax.patches) == pytest.approx(margin, abs=0.005)
    assert texts(ax)


def test_contributions_of_a_long_vector():
    X = [[{"v": v, "bias": 1} for v in np.random.default_rng(0).normal(size=(3, 20))]]
    ax = plots.plot_contributions(CRF(progress=False).fit(X, [[*"ABA"]]), X[0], 1)
    margin = float(ax.get_title("left").split()[-1])
    assert sum(bar.get_width() for bar in ax.patches) == pytest.approx(margin, abs=0.005)


def test_a_wrong_label_is_struck_out_over_the_right_one():
    ax = plots.plot_tagged(["a", "b"], ["B", "O"], gold=["B", "I-LOCATION"])
    assert_no_text_overlaps_or_leaves(ax)
    assert texts(ax)[-2:] == ["O", "should\nbe I-LOCATION"]
    assert len(ax.lines) == 1


@pytest.mark.parametrize(("shade", "first"), [("marginals", "0.63"), ("potentials", "3")])
def test_paths_can_show_their_evidence(shade, first):
    ax = plots.plot_paths(*running_example(), paths={"one": [0, 1, 2, 0]}, shade=shade)
    assert_no_text_overlaps_or_leaves(ax)
    assert texts(ax)[-12] == first


@pytest.mark.filterwarnings("error")
def test_letters_that_the_font_lacks_are_left_to_the_browser(shown):
    plots.show(plots.plot_tagged(["机组", "<b>", "उड़ान"], [*"BIO"]), "three words")
    assert ">机组<" in shown[0]["image/svg+xml"]
    assert "<b>" not in shown[0]["image/svg+xml"]


def test_a_table_escapes_its_cells(shown):
    plots.show_table(["<i>"], [["<script>"]])
    assert "<script>" not in shown[0]["text/html"]
    assert "<i>" not in shown[0]["text/html"]
