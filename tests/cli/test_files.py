import json

import pytest

from crfteach.data.synthetic import chunked_sentences


def text(sentences, columns=3):
    return "".join(
        "".join(" ".join(row[:columns]) + "\n" for row in rows) + "\n" for rows in sentences
    )


def test_train_tag_evaluate(crfteach, tmp_path):
    (tmp_path / "train.txt").write_text(text(chunked_sentences(200)))
    options = ["--features", "chunking", "--only", "NP", "--sigma", "2"]
    assert crfteach("train", "train.txt", "--model", "m", *options).stdout == ""

    unseen = chunked_sentences(50, seed=1)
    tagged = crfteach("tag", "-", "--model", "m", stdin=text(unseen).encode()).stdout
    rows = [line.split() for line in tagged.splitlines() if line]
    assert {row[2] for row in rows} == {"B-NP", "I-NP", "O"}
    scores = json.loads(crfteach("evaluate", "-", "--json", stdin=tagged.encode()).stdout)
    assert 80 < scores["f1"] < scores["accuracy"] < 100

    bare = crfteach("tag", "-", "--model", "m", stdin=text(unseen, 2).encode()).stdout
    assert [line.split() for line in bare.splitlines() if line] == [
        [word, tag, label] for word, tag, _, label in rows
    ]
    narrow = crfteach("tag", "-", "--model", "m", stdin=b"word\n", status=1)
    assert "has 1 columns; the model takes 2" in narrow.stderr


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("train absent --model m", "absent: No such file"),
        ("train absent --model nowhere/m", "there is no folder nowhere"),
        ("train data --model data", "overwrite the training file"),
        ("train data --model m --only VP", "no chunk of that type"),
        ("train data --model m --trainer adam", "trainer must be"),
        ("train data --model m --sigma much", "--sigma"),
        ("tag data --model data", "not a crfteach model"),
        ("evaluate -", "holds no tokens"),
    ],
)
def test_a_mistake_gets_one_line(crfteach, tmp_path, arguments, cause):
    (tmp_path / "data").write_text("Dogs B-NP\n")
    status = 2 if "much" in arguments else 1
    (line,) = crfteach(*arguments.split(), status=status).stderr.splitlines()
    assert cause in line


def test_labels_stay_text_in_the_table(crfteach):
    table = crfteach("evaluate", "-", stdin=b"[red]x \x1b[2J\n").stdout
    assert "[red]x" in table
    assert "\\x1b[2J" in table
