"""The shapes of file that people download: each is read rightly, or named."""

import bz2
import gzip
import json
import warnings

import pytest

from crfteach.data import read_sentences

pytestmark = pytest.mark.filterwarnings("error", "ignore:.*all one sentence")
ANN = [[("Ann", "B-PER"), ("sings", "O")]]


@pytest.fixture
def read(tmp_path):
    def read(data, name="a", **options):
        (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
        return read_sentences(tmp_path / name, **options)

    return read


def records(*rows):
    return "".join(json.dumps(row) + "\n" for row in rows)


def test_a_word_below_words_is_no_header(read):
    words = "Ann signed the form today".split()
    assert read("\n".join(words), "a.tsv") == [[(word,) for word in words]]
    assert len(read("good\tPOS\ntext\tPOS\nbad\tNEG\nfun\tPOS\n", "a.tsv")[0]) == 4


@pytest.mark.parametrize(
    ("text", "name", "report", "expected"),
    [
        ("Notes\nword,label\nAnn,B-PER\nsings,O\n", "a.csv", "line 1.*as a title", ANN),
        ("My words\nword\nAnn\n", "a.tsv", "line 1.*as a title", [[("Ann",)]]),
        ("Text\nme\n", "a.tsv", "'Text' for a header", [[("me",)]]),
        ("word,tag,ner\nAnn,N,O\n", "a.csv", "tag or ner", [[("Ann", "N", "O")]]),
        (",word,label\nx,Ann,B-PER\ny,sings,O\n", "a.csv", "skipping column 1", ANN),
        (
            "Wort Art\n" + "a N\n" * 4,
            "a",
            "may be a header",
            [[("Wort", "Art"), *[("a", "N")] * 4]],
        ),
        ("a\tB\n\tO\nb\tO\n", "a", "line 2.*empty", [[("a", "B"), ("", "O"), ("b", "O")]]),
        ("B-X a\nO b\n", "a", "looks like the labels", [[("B-X", "a"), ("O", "b")]]),
        ("a\tB\n \tO\n", "a", "line 2.*spaces", [[("a", "B"), (" ", "O")]]),
        ("a B\n  O\nb O\n", "a", "line 2.*spaces", [[("a", "B"), (" ", "O"), ("b", "O")]]),
        ('word,label\n" ",O\n', "a", "line 2.*spaces", [[(" ", "O")]]),
        (
            "sentence,word,label\n1,a,O\n2,b,O\n1,c,O\n2,d,O\n",
            "a.csv",
            "line 4: sentence '1' comes again.*sort by column 1",
            [[(word, "O")] for word in "abcd"],
        ),
    ],
)
def test_a_guess_is_reported(read, text, name, report, expected):
    with pytest.warns(UserWarning, match=report):
        assert read(text, name) == expected


def test_joined_files_lose_their_byte_order_marks(read):
    one = "Ann B-PER\nsings O\n\n"
    for encoding in ("utf-8-sig", "utf-16"):
        assert read(one.encode(encoding) * 2) == ANN * 2
    line = records({"tokens": ["Ann", "sings"], "tags": ["B-PER", "O"]})
    assert read(line.encode("utf-8-sig") * 2) == ANN * 2
    assert read("a O\n\ufeff O\n") == [[("a", "O"), ("\ufeff", "O")]]


@pytest.mark.parametrize(
    "text",
    [
        "# id a1\tdomain=en\nAnn _ _ B-PER\nsings _ _ O\n",
        "# sent_id = 1\n# text = Ann, word, class\nAnn\tB-PER\nsings\tO\n",
        "# sent_id = 1\nAnn _ _ B-PER\nsings _ _ O\n",
        "# id a1\tdomain=en\nAnn\tB-PER\nsings\tO\n",
        "#begin document (a); part 0\nAnn B-PER\nsings O\n\n#end document\n",
        '#\tword\tlabel\n# a "note\n1\tAnn\tB-PER\n2\tsings\tO\n',
        "word,label\n# sent_id = 1,\nAnn,B-PER\nsings,O\n",
    ],
)
def test_comments_above_a_sentence(read, text):
    with pytest.warns(UserWarning, match="skipped as comments"):
        sentences = read(text)
    assert [[(row[0], row[-1]) for row in rows] for rows in sentences] == ANN
    assert read(text, comments=True) == sentences


@pytest.mark.parametrize("comments", [None, True])
@pytest.mark.parametrize("row", ["#\tO", "# O", "#rain B-X", "# # B-NP", "#\tSYM"])
def test_a_row_that_begins_with_a_hash_is_a_token(read, row, comments):
    text = f"{row}\n{row.replace('#', 'a')}\n"
    assert read(text, comments=comments)[0][0] == tuple(row.split())


def test_a_flag_settles_what_may_be_a_comment(read):
    text = "# first\nAnn NOUN\n"
    with pytest.warns(UserWarning, match="read as tokens.*--comments"):
        assert read(text) == [[("#", "first"), ("Ann", "NOUN")]]
    assert read(text, comments=True) == [[("Ann", "NOUN")]]
    assert read(text, comments=False) == [[("#", "first"), ("Ann", "NOUN")]]


def test_json_lines(read):
    record = {"id": "7", "tokens": ["Ann", "sings"], "ner_tags": ["B-PER", "O"]}
    assert read(records(record)) == ANN
    assert read(records(record | {"ner_tags": [1, 0]})) == [[("Ann", "1"), ("sings", "0")]]
    assert read(records(dict(reversed(record.items())))) == ANN
    assert read(records(record, {"tokens": [], "ner_tags": []}, record)) == ANN * 2
    assert read(records(record | {"text": "Ann sings", "spans": ["PER: Ann"]})) == ANN
    assert (
        len(read(records({"tokens": ["a"] * 30_000, "tags": ["O"] * 30_000}))[0]) == 30_000
    )


def test_json_lines_with_several_lists_of_tags(read):
    text = records({"tokens": ["a"], "pos_tags": [12], "chunk_tags": [11], "ner_tags": [0]})
    with pytest.warns(UserWarning, match="chunk_tags or ner_tags"):
        assert read(text) == [[("a", "12", "11", "0")]]
    assert read(text, label_column="chunk_tags") == [[("a", "12", "0", "11")]]


def test_columns_under_a_json_name_are_still_columns(read):
    assert read("Ann\tB-PER\nsings\tO\n", "a.jsonl") == ANN
    assert read('{ O\n" O\n[ O\n')[0][0] == ("{", "O")


GOOD = {"tokens": ["a", "b"], "tags": ["O", "O"]}


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("B-NP\tw=the\tpos=DT\nI-NP\tw=owl\tpos=NN\n", "CRFsuite's format"),
        ("DT\tw[0]=the\tw[1]=owl\nNN\tw[0]=owl\tw[-1]=the\n", "CRFsuite's format"),
        ("tokens,tags\n\"['a', 'b']\",\"['O', 'O']\"\n", "whole list in each cell"),
        ('id,tokens,tags\n1,"[""a"", ""b""]","[0, 0]"\n', "whole list in each cell"),
        ("['a' 'b']\t[0 0]\n", "whole list in each cell"),
        ("the/DT owl/NN sleeps/VBZ\nit/PRP dreams/VBZ\n", "word/LABEL text"),
        ("the_DT owl_NN ._.\n", "word/LABEL text"),
        ("T1\tPER 0 3\tAnn\n", "brat"),
        (json.dumps([GOOD]), "one JSON value"),
        (json.dumps([GOOD], indent=2), "one JSON value"),
        (json.dumps(GOOD, indent=2), "one JSON value"),
        ("<!DOCTYPE html>\n<html>\n", "web page"),
        (b"PAR1\x15\x04", "Parquet.*JSON Lines"),
        (bz2.compress(b"a O\n"), "bzip2"),
        (records({"text": "Ann sings", "label": [[0, 3, "PER"]]}), "no list of tokens"),
        (records({"text": "Ann sings", "label": ["PER"]}), "no list of tokens"),
        (records(GOOD, GOOD | {"tags": ["O"]}), "line 2: 'tags' needs"),
        (records(GOOD, {"tags": ["O"]}), "line 2: 'tokens' needs"),
        (
            records(GOOD, GOOD | {"tags": ["O", None]}),
            r"line 2: column 2 \(tags\) is empty",
        ),
        (records(GOOD) + '{"tokens": ["a"', "line 2: not JSON"),
        ("```json\n" + records(GOOD), "line 1: not JSON"),
    ],
    ids=range(21),
)
def test_what_we_do_not_read_is_named(read, data, cause):
    with pytest.raises(ValueError, match=cause):
        read(data)


@pytest.mark.parametrize(
    "text",
    [
        "Hund\tCase=Nom\n",
        "Hund\tpos=N\tCase=Nom\n",
        "1/2 CD\n",
        "s_1 w_1 O\n",
        "a\t['x']\tO\n",
    ],
)
def test_rows_that_only_resemble_those_are_read(read, text):
    assert read(text * 2) == [[tuple(text.split())] * 2]


TWO = [[("café", "B-X"), ("noir", "I-X")], [("thé", "B-X")]]
SAMPLES = {
    "a.txt": "# id = 1\ncafé|B-X\nnoir|I-X\n\nthé|B-X\n",
    "a.csv": "word|label\ncafé|B-X\nnoir|I-X\n\nthé|B-X\n",
    "a.conllu": "".join(
        "".join(
            f"{t}\t{word}\t_\t{label}" + "\t_" * 6 + "\n"
            for t, (word, label) in enumerate(rows, 1)
        )
        + "\n"
        for rows in TWO
    ),
    "a.jsonl": '{"tokens": ["café", "noir"], "tags": ["B-X", "I-X"]}\n'
    '{"tokens": ["thé"], "tags": ["B-X"]}',
}


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
def test_each_format_saved_in_other_ways(read, name, encoding):
    for separator in {"a.txt": " \t", "a.csv": ",;\t"}.get(name, "|"):
        for end in ("\n", "\r\n", "\r"):
            data = SAMPLES[name].replace("|", separator).replace("\n", end).encode(encoding)
            with warnings.catch_warnings(record=True, action="always") as reports:
                assert read(data, name, comments=True) == TWO
                assert read(gzip.compress(data), comments=True) == TWO
            assert len(reports) == 2 * (encoding == "cp1252")
