import pytest

from crfteach import CRF
from crfteach.data import Template

ROWS = [("the", "DT"), ("cat", "NN")]


def test_macros_comments_and_the_ends():
    template = Template("# window\r\nU0:%x[-2,0]/%x[1,1]\r\n\r\nB\r\nB1:%x[0,0]\r\n")
    assert template(ROWS) == [["U0:_B-2/NN"], ["U0:_B-1/_B+1", "B", "B1:cat"]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("U0:%x[0,0]\nX1:%x[0,0]", "line 2: a line must start with U"),
        ("B\nU0:%x[0]", r"line 2: write a macro as %x\[row,column\]"),
        ("B\n\nU0:%x[0,2]", "line 3: column 2 is the label"),
        ("# nothing", "no U or B line"),
    ],
)
def test_a_bad_template_is_refused_with_its_line(text, cause):
    with pytest.raises(ValueError, match=cause):
        CRF(features=Template(text)).fit([ROWS], [["B", "I"]])


def test_no_b_line_is_warned_of_and_gives_no_edges():
    with pytest.warns(UserWarning, match="no B line"):
        model = CRF(features=Template("U:%x[0,0]")).fit([ROWS], [["B", "I"]])
    assert not model.lattice(ROWS)[1].any()


@pytest.mark.parametrize(("edges", "size"), [("B", 4 + 4), ("B\nB:%x[0,1]", 4 + 8)])
def test_u_lines_go_to_nodes_and_b_lines_to_edges(edges, size, tmp_path):
    model = CRF(features=Template(f"{edges}\nU:%x[0,0]")).fit([ROWS], [["B", "I"]])
    assert len(model.weights_) == size
    assert [*model.weights_for("B")] == ["U:the", "U:cat"]
    model.save(tmp_path / "model")
    assert CRF.load(tmp_path / "model").predict_marginals(
        [ROWS]
    ) == model.predict_marginals([ROWS])
