"""Each of the reader's guesses is safe or reported, and what it cannot read is named."""

import gzip
import json
import re
import warnings

import pytest

from crfteach.data import read_sentences, write_sentences

ANN = [[("Ann", "B-PER"), ("sings", "O")]]
WORDS, TAGS = ["Ann", "sings"], ["B-PER", "O"]


@pytest.fixture
def read(tmp_path):
    """Return the sentences of a file with these contents, and all the warnings as one text."""

    def run(data, name="a", **options):
        if isinstance(data, dict):
            data = json.dumps(data, separators=(",", ":"))
        (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
        with warnings.catch_warnings(record=True, action="always") as caught:
            sentences = read_sentences(tmp_path / name, **options)
        return sentences, "\n".join(str(warning.message) for warning in caught)

    return run


def test_a_word_that_could_name_a_column_is_a_token_below_others(read):
    words = ["Ann", "signed", "the", "form", "today"]
    assert read("\n".join(words), "a.tsv") == ([[(word,) for word in words]], "")


@pytest.mark.parametrize(
    ("name", "text", "sentences", "warning"),
    [
        ("a.tsv", "Text\nme\n", [[("me",)]], "taking 'Text' for a header"),
        ("a.csv", "My data\nword,label\nAnn,B-PER\nsings,O\n", ANN, "1 row.* as a title"),
        (
            "a.csv",
            "sentence,word,label\n1,a,O\n2,b,O\n1,c,O\n2,d,O\n",
            [[(word, "O")] for word in "abcd"],
            "line 4: sentence '1' comes again",
        ),
        ("a", "a\tO\n\tO\nb\tO\n", [[("a", "O"), ("", "O"), ("b", "O")]], "line 2.*empty"),
        ("a", "a\tO\n \tO\nb\tO\n", [[("a", "O"), (" ", "O"), ("b", "O")]], "only spaces"),
        ("a", "a O\n  O\nb O\n", [[("a", "O"), (" ", "O"), ("b", "O")]], "only spaces"),
        ("a", "O\ta\nB-X\tb\n", [[("O", "a"), ("B-X", "b")]], "looks like the labels"),
        ("a", '"a"\t"O"\n', [[('"a"', '"O"')]], "quotes round every word.*--format tsv"),
    ],
)
def test_a_guess_is_reported(read, name, text, sentences, warning):
    found, said = read(text, name)
    assert found == sentences
    assert re.search(warning, said)


@pytest.mark.parametrize(
    "comment", ["# id a1\tdomain=en", "# sent_id = 1", "# newdoc\n# text = Ann sings"]
)
@pytest.mark.parametrize(("name", "gap"), [("a", " "), ("a", "\t"), ("a.csv", ",")])
def test_comments_above_a_sentence(read, comment, name, gap):
    text = f"{comment}\nAnn{gap}B-PER\nsings{gap}O\n\n" * 2
    sentences, said = read(text, name)
    assert sentences == ANN * 2
    assert "skipped as comments" in said
    assert read(text, name, comments=True) == (ANN * 2, "")


@pytest.mark.parametrize("comments", [None, True])
@pytest.mark.parametrize("line", ["#\tO", "# O", "#rain B-X"])
def test_a_row_that_begins_with_a_hash_is_a_token(read, line, comments):
    gap = "\t" if "\t" in line else " "
    sentences = [[tuple(line.split()), ("a", "O")]]
    assert read(f"{line}\na{gap}O\n", comments=comments) == (sentences, "")


def test_a_flag_settles_what_could_be_a_comment_or_a_row(read):
    text, rows = "# first\nAnn NOUN\n", [("#", "first"), ("Ann", "NOUN")]
    sentences, said = read(text)
    assert (sentences, "give --comments" in said) == ([rows], True)
    assert read(text, comments=True) == ([rows[1:]], "")
    assert read(text, comments=False) == ([rows], "")


@pytest.mark.parametrize(
    "record",
    [
        {"tokens": WORDS, "ner_tags": TAGS},
        {"id": "7", "labels": TAGS, "text": "Ann sings", "words": WORDS},
        {"tokens": WORDS, "ner_tags": TAGS, "spans": ["PER: Ann"]},
        {"tokens": WORDS, "links": [["a"], ["b"]], "ner_tags": TAGS},
        {"ner_tags": TAGS, "sentence": WORDS},
    ],
)
def test_json_lines_need_no_flag(read, record):
    assert read(record) == (ANN, "")


def test_json_labels_may_be_numbers(read):
    assert read({"tokens": WORDS, "tags": [1, 0]}) == ([[("Ann", "1"), ("sings", "0")]], "")


@pytest.mark.parametrize(
    ("record", "warning"),
    [
        ({"sentence": WORDS, "pos": ["N", "V"], "ner": TAGS}, "'sentence' for the words"),
        ({"tokens": WORDS, "chunk_tags": ["N", "V"], "ner_tags": TAGS}, "taking the last"),
        (
            {"tokens": WORDS, "pos": ["N", "V"], "names": TAGS},
            "(names), the last, for the label",
        ),
    ],
)
def test_a_guess_between_json_fields_is_reported(read, record, warning):
    sentences, said = read(record)
    assert sentences == [[("Ann", "N", "B-PER"), ("sings", "V", "O")]]
    assert warning in said


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("B-NP\tw=the\tpos=DT\nI-NP\tw=owl\tpos=NN\n", "CRFsuite's format.*one token"),
        ("the/DT owl/NN\nit/PRP flew/VBD off/RP\n", "word/LABEL text.*one token"),
        ("tokens,tags\n\"['a', 'b']\",\"['O', 'O']\"\n", "list in each cell.*JSON Lines"),
        ("tags,tokens\n\"[1, 0]\",\"['a', 'b']\"\n", "list in each cell"),
        ("id,tokens,tags\nx1,['a' 'b'],[1 0]\n", "list in each cell"),
        ("text,tags\nAnn sings all day,B-PER O O O\n", "whole sentences"),
        ('[{"tokens": ["a"], "tags": ["O"]}]', "one JSON value"),
        ("{'tokens': ['a'], 'tags': ['O']}", "Python's dicts.*json.dumps"),
        ({"text": "Ann", "label": [[0, 3, "PER"]]}, "no list of tokens.*spans"),
        ({"tokens": WORDS, "tags": ["O"]}, "line 1: 'tags' needs"),
        ({"tokens": WORDS, "tags": ["O", None]}, "line 1.*tags.*empty"),
        ('{"tokens": ["a"], "tags": ["O"]}\n{"tokens": ["b', "line 2: not JSON"),
        ("T1\tPER 0 3\tAnn\n", "brat"),
        ("#FORMAT=WebAnno TSV 3.3\n", "WebAnno"),
        ("<!DOCTYPE html>\n", "web page"),
        ("version https://git-lfs.github.com/spec/v1\n", "Git LFS"),
        (b"PAR1\x15\x04", "Parquet.*JSON Lines"),
        (b"ARROW1\0\0", "Arrow"),
        (b"\xfd7zXZ\0", "xz.*unpack"),
    ],
)
def test_what_is_not_read_is_named(read, data, cause):
    with pytest.raises(ValueError, match=cause):
        read(data, "a.csv")


SAVED_AGAIN = {
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "no last line end": str.rstrip,
    "marked UTF-8": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "a mark on each line, as if joined": lambda text: text.replace("\n", "\n\ufeff"),
}


@pytest.mark.parametrize("way", SAVED_AGAIN)
@pytest.mark.parametrize("name", ["a.txt", "a.conllu", "a.csv", "a.tsv", "a.jsonl"])
def test_every_format_saved_in_other_ways(read, tmp_path, name, way):
    sentences = [[("Zoë", "B-PER"), ("paid", "O")], [("Café", "B-LOC"), (",", "O")]]
    write_sentences(tmp_path / name, sentences)
    found, said = read(SAVED_AGAIN[way]((tmp_path / name).read_text("utf-8")), name)
    assert found == sentences
    assert "Windows-1252" in said if way == "Windows-1252" else not said
