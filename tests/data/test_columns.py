import gzip

import pytest

from crfteach.data.columns import parse_columns

CLEAN = "café\tB\nnoir\tI\n\nthé\tB\n"
SENTENCES = [[("café", "B"), ("noir", "I")], [("thé", "B")]]


def read(data, encoding=None):
    data = data.encode() if isinstance(data, str) else data
    return parse_columns(data, "sample", encoding).sentences


@pytest.mark.parametrize(
    "data",
    [
        CLEAN,
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", "\r\r\n"),
        CLEAN.replace("\n\n", "\n\t\n"),
        CLEAN.replace("\n\n", "\n\n \n\n"),
        CLEAN.replace("\t", "   "),
        CLEAN.replace("\t", " ").replace("\n\n", "\n\t\n"),
        CLEAN.rstrip(),
        "-DOCSTART- -X- O O\n\n" + CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-32"),
        gzip.compress(CLEAN.encode()),
    ],
)
def test_ways_of_saving_one_file(data):
    assert read(data) == SENTENCES


def test_windows_1252_is_read_with_a_warning():
    with pytest.warns(UserWarning, match="Windows-1252"):
        assert read(CLEAN.encode("cp1252")) == SENTENCES


def test_another_code_page_needs_its_name():
    data = "привет\tB\n".encode("cp1251")
    with pytest.raises(ValueError, match="line 1.*--encoding"):
        read(data)
    assert read(data, "cp1251") == [[("привет", "B")]]


@pytest.mark.parametrize("word", ["#rain", "#", "ice cream", "a\xa0b", "a\u2028b", "\xa0"])
def test_awkward_words_are_single_tokens(word):
    assert read(f"{word}\tO\n") == [[(word, "O")]]


def test_a_no_break_space_does_not_separate():
    assert read("10\xa0km B\n") == [[("10\xa0km", "B")]]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("a A B\n\nb B\n", "sample, line 3: expected 3 columns.*found 2"),
        ("a\t\tB\n", "line 1: column 2 is empty"),
        ("a\tA\tB\n\tA\tB\n", "line 2"),
        ("é B\n".encode() + b"\xff B\n", "line 2: not utf-8"),
        ("a B\n".encode("utf-16-le"), "utf-16"),
        (gzip.compress(b"a B\n")[:-6], "damaged gzip"),
        ("a " * 60_000, "limit is 100,000"),
    ],
    ids=range(7),
)
def test_a_bad_file_is_refused_with_the_cause(data, cause):
    with pytest.raises(ValueError, match=cause):
        read(data)


def test_tagging_keeps_the_rest_of_the_file():
    document = parse_columns(b"-DOCSTART- O\r\n\r\n a   B-VP \r\nb O", "sample")
    tagged = document.tagged([["X"], ["Y"]], gold=["O", "O"])
    assert tagged == "-DOCSTART- O\r\n\r\n a   O X \r\nb O Y"
