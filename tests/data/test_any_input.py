"""Write then read is the identity; and any input gives a result or our own error."""

import contextlib
import io
import json
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import csr_array

from crfteach import CRF
from crfteach.data import Template, read_sentences, write_sentences
from crfteach.data.pattern_file import read_pattern_file, write_pattern_file
from crfteach.data.zulu import parse_ukwabelana

seeded = settings(derandomize=True, deadline=None, max_examples=150)
NAMES = ["a.txt", "a.conllu", "a.csv", "a.tsv", "a.jsonl", "a.csv.gz"]

# Anything but a control character, a byte-order mark, or a space at either end.
letters = st.characters(exclude_categories=["Cc", "Cs"], exclude_characters="\ufeff")
awkward = st.sampled_from(
    ["#", '"', '"a"', ",", ";", "'", "'=", "=1", "-", "NA", "a b", "1-2", "word"]
)
cells = awkward | st.text(letters, min_size=1, max_size=4).filter(
    lambda x: x == x.strip(" ")
)
pieces = [*'\n\n\t\t ,;"#1_a:\r', "word", "label", "sentence", "-DOCSTART-", "\t_" * 8]
pieces += ['{"tokens": [', '"a"', '], "tags": [', "]}\n", "# a"]
files = st.binary(max_size=60) | st.lists(st.sampled_from(pieces)).map(
    lambda x: "".join(x).encode()
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("any")


@contextlib.contextmanager
def result_or_our_error(name):
    """Our errors are plain ValueErrors that name the file."""
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            yield
    except ValueError as error:
        if type(error) is not ValueError or name not in str(error):
            raise


@pytest.mark.parametrize("name", NAMES)
@seeded
@given(data=st.data())
@pytest.mark.filterwarnings("ignore:.*all one sentence")
def test_write_then_read(folder, name, data):
    width = 2 if name == "a.conllu" else data.draw(st.integers(2, 3))
    sentences = data.draw(
        st.lists(st.lists(st.tuples(*[cells] * width), min_size=1, max_size=3), max_size=3)
    )
    write_sentences(folder / name, sentences)
    # A plain column file says nothing about itself, so a few contents need these flags.
    flags = (
        {"format": "columns", "header": False, "word_column": 1} if name == "a.txt" else {}
    )
    assert read_sentences(folder / name, **flags) == sentences


def test_what_cannot_be_written_exactly_is_not_written(tmp_path):
    with pytest.raises(ValueError, match="cannot hold"):
        write_sentences(tmp_path / "a.csv", [[(" a", "O")]])
    assert not (tmp_path / "a.csv").exists()


@seeded
@given(
    st.lists(
        st.lists(st.tuples(*[st.just(0.0) | st.floats(-1e9, 1e9)] * 3), min_size=1),
        max_size=3,
    )
)
@pytest.mark.filterwarnings("ignore:.*all one sentence")
def test_write_then_read_the_pattern_file(folder, sentences):
    write_pattern_file(
        folder / "patterns", [csr_array(np.array(rows)) for rows in sentences]
    )
    expected = [
        [{str(m): g for m, g in enumerate(row) if g} for row in rows] for rows in sentences
    ]
    assert read_pattern_file(folder / "patterns") == expected


def test_the_pattern_file_is_written_as_the_guide_shows(tmp_path):
    write_pattern_file(tmp_path / "patterns", [csr_array([[1.0, 0, 0.5], [0, 1, 0]])])
    assert (tmp_path / "patterns").read_text() == "1:0 0.5:2\n1:1\n"


@pytest.mark.parametrize("name", NAMES[:5])
@settings(seeded, max_examples=300)
@given(data=files, header=st.none() | st.booleans())
def test_any_bytes_for_the_readers(folder, name, data, header):
    (folder / name).write_bytes(data)
    with result_or_our_error(name):
        sentences = read_sentences(folder / name, header=header)
        assert len({len(row) for rows in sentences for row in rows}) <= 1
        assert all(sentences)
    with result_or_our_error(name):
        assert all(read_pattern_file(folder / name))
    with result_or_our_error(name):
        assert all(parse_ukwabelana(data, name))


@seeded
@given(
    st.text() | st.lists(st.sampled_from([*"UB#\n,]-019%", "%x[", "%x[0,0]"])).map("".join)
)
def test_any_text_for_the_template_parser(text):
    with result_or_our_error("the template"):
        assert len(Template(text)([("a", "b"), ("c", "d")])) == 2


@pytest.fixture(scope="module")
def model_bytes(folder):
    CRF(features="words").fit([["a", "b"]], [["B", "I"]]).save(folder / "good")
    return (folder / "good").read_bytes()


@seeded
@given(start=st.integers(0, 2000), cut=st.integers(0, 2000), patch=st.binary(max_size=20))
def test_any_bytes_for_load(folder, model_bytes, start, cut, patch):
    (folder / "model").write_bytes(model_bytes[:start] + patch + model_bytes[start + cut :])
    with result_or_our_error("model"):
        assert CRF.load(folder / "model").predict([["a", "b"]]) == [["B", "I"]]


json_values = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=3),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["template", "x"]), inner)
    ),
    max_leaves=4,
)


@settings(seeded, max_examples=300)
@given(data=st.data(), value=json_values)
def test_any_header_for_load(folder, model_bytes, data, value):
    with np.load(io.BytesIO(model_bytes)) as archive:
        header, weights = json.loads(archive["header"].tobytes()), archive["weights"]
    part = data.draw(st.sampled_from([header, header["options"]]))
    part[data.draw(st.sampled_from(sorted(part)))] = value
    with open(folder / "model", "wb") as file:
        np.savez(
            file,
            header=np.frombuffer(json.dumps(header).encode(), np.uint8),
            weights=weights,
        )
    with result_or_our_error("model"):
        assert np.array_equal(CRF.load(folder / "model").weights_, weights)
