"""Files laid out as public corpora and annotation tools lay them out. All are synthetic."""

import json

import pytest

from crfcourse.cli import file_flags
from crfteach import CRF
from crfteach.data import _text, read_sentences

pytestmark = pytest.mark.filterwarnings("default::UserWarning", "ignore:.*all one sentence")
ADA = [("Ada", "B-PER"), ("sings", "O")]


@pytest.fixture
def saved(tmp_path):
    def save(text, name="a"):
        (tmp_path / name).write_bytes(text.encode("utf-8", "surrogatepass"))
        return tmp_path / name

    return save


@pytest.fixture
def scored(crfteach):
    """Train on a file, tag it, and return the scores."""

    def run(path, *flags, train=()):
        crfteach("train", path, "--model", "m", *flags, *train)
        tagged = crfteach("tag", path, "--model", "m", *flags).stdout
        output = crfteach("evaluate", "-", "--json", *flags, stdin=tagged.encode()).stdout
        return json.loads(output)

    return run


def conllu(*rows):
    """One sentence, from each token's word and the cells from MISC on."""
    lines = [
        "\t".join([str(k), word, "_", "X", *"_____", *rest]) + "\n"
        for k, (word, *rest) in enumerate(rows, 1)
    ]
    return "".join(lines) + "\n"


@pytest.mark.parametrize("comment", ["# doc = 0", "# doc 0", "# a = 1\n# hipe:date = 2"])
def test_comments_directly_under_a_header(saved, scored, comment):
    rows = "Ada\tB-PER\t_\n# segment_link = x\nsings\tO\t_\n"
    path = saved(f"TOKEN\tNE-COARSE\tMISC\n{comment}\n{rows}", "a.tsv")
    sentences = read_sentences(path, header=True, comments=True, label_column="NE-COARSE")
    assert sentences == [[(word, "_", label) for word, label in ADA]]
    assert scored(path, "--header", "--comments", "--label-column", 2)["f1"] == 100


NAMED = conllu(("Ada", "name=B-PER"), ("Oslo", "SpaceAfter=No|name=B-LOC"), ("!", "_"))


@pytest.mark.parametrize("column", ["misc:name", "MISC:Name", "10:name"])
def test_a_label_under_a_key(saved, scored, column):
    rows = [("Ada", "B-PER"), ("Oslo", "B-LOC"), ("!", "O")]
    assert read_sentences(saved(NAMED), label_column=column) == [rows]
    assert scored(saved(NAMED), "--label-column", column)["gold"] == 2


def test_only_maps_the_labels_under_a_key(saved, scored):
    scores = scored(saved(NAMED), "--label-column", "misc:name", train=["--only", "PER"])
    assert (scores["gold"], scores["f1"]) == (1, 100)


def test_a_model_of_a_key_tags_a_file_without_it(saved, crfteach):
    crfteach("train", saved(NAMED), "--model", "m", "--label-column", "misc:name")
    tagged = crfteach("tag", saved(conllu(("Ada", "_"))), "--model", "m")
    assert tagged.stdout.split()[-1] == "B-PER"


@pytest.mark.parametrize(("column", "status"), [("misc", 0), ("10", 0), ("misc:ner", 1)])
def test_the_key_is_named_to_whoever_misses_it(saved, crfteach, column, status):
    flags = ["--model", "m", "--label-column", column]
    said = crfteach("train", saved(NAMED), *flags, status=status).stderr
    assert f"--label-column {column.partition(':')[0]}:name\n" in said


@pytest.mark.parametrize("name", ["a", "a.conllu", "a.conllup", "a.tsv"])
@pytest.mark.parametrize(
    ("names", "row"),
    [
        ("ID FORM UPOS NER MISC", "{k}\t{word}\tX\t{label}\t_"),
        ("ID NER FORM", "{k}\t{label}\t{word}"),
        ("FORM NER", "{word}\t{label}"),
        ("NER FORM", "{label} {word}"),
    ],
)
def test_columns_that_a_comment_names(saved, scored, name, names, row):
    rows = [row.format(k=k, word=w, label=x) for k, (w, x) in enumerate(ADA, 1)]
    path = saved("\n".join([f"# global.columns = {names}", "# sent_id = 1", *rows]), name)
    assert read_sentences(path) == read_sentences(path, label_column="NER") == [ADA]
    assert scored(path)["f1"] == 100


def test_a_declared_name_may_hold_a_colon(saved):
    path = saved("# global.columns = ID FORM UPOS PARSEME:MWE\n1\tAda\tX\t*\n")
    assert read_sentences(path) == [[("Ada", "X")]]
    assert read_sentences(path, label_column="parseme:mwe") == [[("Ada", "*")]]


@pytest.mark.parametrize(
    ("text", "sentence"),
    [
        ("1\tAda\tB-PER\n2\tsings\tO\n", ADA),
        ("Ada\tN\tB-PER\nsings\tV\tO\n", [("Ada", "N", "B-PER"), ("sings", "V", "O")]),
        ("Ada B-PER\nsings O\n", ADA),
    ],
)
def test_fewer_columns_in_a_file_called_conllu(saved, scored, text, sentence):
    assert read_sentences(saved(text, "a.conllu")) == [sentence]
    assert scored(saved(text, "a.conllu"))["f1"] == 100


def test_extra_columns_that_vary_by_sentence(saved, scored):
    path = saved(conllu(("a", "_", "A0"), ("b", "_", "V")) + conllu(("c", "_", *"xyz")))
    assert read_sentences(path) == [[("a", "X"), ("b", "X")], [("c", "X")]]
    assert [*scored(path)["labels"]] == ["X"]
    with pytest.raises(ValueError, match="line 2: expected a number and 9 more"):
        read_sentences(saved(conllu(("a", "_"), ("b\tc", "_"))))


@pytest.mark.parametrize(
    ("command", "text"),
    [("train - --model m", "a O\nb O\n"), ("evaluate -", "a O O\nb O B-X\n")],
)
def test_every_label_is_o(crfteach, command, text):
    assert "every label is 'O'" in crfteach(*command.split(), stdin=text.encode()).stderr


@pytest.mark.parametrize("others", [1, 3])
def test_a_label_with_a_space_is_named(saved, others):
    text = "Ada -X- _ B-Full name\nLee -X- _ I-Full name\n" + "sings -X- _ O\n" * others
    with pytest.raises(ValueError, match="a label has a space in it.*use tabs"):
        read_sentences(saved("-DOCSTART- -X- O\n" + text))


@pytest.mark.parametrize("flags", [[], ["--strict"]])
def test_labels_in_lower_case_are_scored(crfteach, flags):
    text = b"Ada b-per b-per\nLee i-per i-per\nin o o\nOslo b-loc o\n"
    done = crfteach("evaluate", "-", "--json", *flags, stdin=text)
    scores = json.loads(done.stdout)
    assert (scores["correct"], scores["predicted"], scores["gold"]) == (1, 1, 2)
    assert "warning" not in done.stderr


def test_only_and_iob2_with_labels_in_lower_case(saved, crfteach, tmp_path):
    path = saved("Ada b-per\nLee i-per\nin o\nOslo b-loc\n")
    crfteach("train", path, "--model", "m", "--only", "per")
    assert CRF.load(tmp_path / "m").labels_ == ["O", "b-per", "i-per"]
    assert "i-per" not in crfteach("tag", saved("Lee"), "--model", "m", "--iob2").stdout


@pytest.mark.parametrize("nothing", ["", "NA", "NaN", "#N/A", "null", "\\N", "-", "#REF!"])
def test_a_row_without_a_sentence_id(saved, nothing):
    rows = [f"{id},{word},O" for id, word in zip([nothing, 1, nothing, 2], "abcd")]
    path = saved("\n".join(["sentence,word,label", *rows]), "a.csv")
    with pytest.warns(UserWarning, match="line 2: the sentence id in column 1"):
        assert [*map(len, read_sentences(path))] == [1, 2, 1]


def test_a_gap_among_ids_that_are_otherwise_on_every_row(saved):
    rows = [f"{id},{word},O" for id, word in zip([1, 1, "", "", 3], "abcde")]
    path = saved("\n".join(["sentence,word,label", *rows]), "a.csv")
    with pytest.warns(UserWarning, match="line 4: the sentence id in column 1"):
        read_sentences(path)


@pytest.mark.parametrize(
    ("header", "cell"),
    [("", "{}"), ("token_id", "{1}"), ("id", "{}-{}"), ("file,sentence", "f{},1")],
)
def test_a_long_table_that_comes_out_as_one_sentence(saved, header, cell):
    rows = [f"{cell.format(*divmod(t, 7))},w{t},O" for t in range(210)]
    path = saved("\n".join([f"{header},word,label", *rows]), "a.csv")
    with pytest.warns(UserWarning, match="one sentence.*--sentence-column"):
        read_sentences(path)


@pytest.mark.parametrize("ids", [["7", "7", "8"], ["u1", "", "u2"], ["a1", "a1", "a0"]])
def test_sentence_ids_under_a_name_that_we_do_not_know(saved, ids):
    rows = [f"{id},{word},O" for id, word in zip(ids, "abc")]
    path = saved("\n".join(["utterance_no,word,label", *rows]), "a.csv")
    with pytest.warns(UserWarning, match="one sentence.*--sentence-column"):
        read_sentences(path)
    assert [*map(len, read_sentences(path, sentence_column=1))] == [2, 1]


@pytest.mark.parametrize("rows", ["Hi,O\n!,O\nAda,B-PER", "a,O\n" * 201])
def test_a_table_that_marks_no_sentences(saved, rows):
    with pytest.warns(UserWarning, match="one sentence.*blank row"):
        read_sentences(saved(f"word,label\n{rows}", "a.csv"))


@pytest.mark.parametrize("ids", [("1", "1.0"), ("07", "7"), ("S1", "s1"), ("s 1", "s1")])
def test_a_sentence_id_spelt_in_two_ways(saved, ids):
    path = saved("sentence,word,label\n{},a,O\n{},b,O\n".format(*ids), "a.csv")
    with pytest.warns(UserWarning, match="line 3: .*spell its id one way"):
        read_sentences(path)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("ids", [("1.1", "1.10"), ("1.01", "1.1"), ("1", "10")])
def test_sentence_ids_that_only_look_alike(saved, ids):
    path = saved("sentence,word,label\n{},a,O\n{},b,O\n".format(*ids), "a.csv")
    assert len(read_sentences(path)) == 2


def test_a_space_in_the_label_of_every_row(saved):
    path = saved("Ada -X- _ B-Full name\nLee -X- _ I-Full name\n")
    with pytest.warns(
        UserWarning, match="column 4 looks like the labels.*space in a label"
    ):
        read_sentences(path)


def test_half_an_emoji_that_json_has_escaped(saved):
    line = '{"tokens": ["%s"], "tags": ["O"]}\n'
    path = saved(line % r"\ud83d\ude00" + line % r"\ud83d", "a.jsonl")
    with pytest.warns(UserWarning, match="line 2: half an emoji"):
        assert read_sentences(path) == [[("\U0001f600", "O")], [("\ud83d", "O")]]


def test_chunk_labels_beside_the_default_column(saved):
    rows = "1\tAda\tPROPN\tB-PER\n2\tsings\tVERB\tO\n"
    path = saved(f"# global.columns = ID FORM UPOS NE\n{rows}", "a.conllup")
    with pytest.warns(UserWarning, match=r"\(ne\) looks like the labels.*--label-column"):
        read_sentences(path)


def test_a_short_file_whose_header_names_only_the_words(saved):
    path = saved("TOKEN\tNE-COARSE\tMISC\nAda\tB-PER\t_\nsings\tO\tEnd\n", "a.tsv")
    with pytest.warns(UserWarning, match="line 1: .*give --header"):
        read_sentences(path)


@pytest.mark.parametrize("first", ["café", "cafe"])
@pytest.mark.parametrize("part", [b"\xf0\x9f", b"\xf0\x9f\x98", b"\xe2\x80"])
def test_a_character_that_is_cut_short(tmp_path, first, part):
    (tmp_path / "a").write_bytes(f"{first} O\nx".encode() + part + b" O\n")
    with pytest.raises(ValueError, match="line 2: .*a character there is broken"):
        read_sentences(tmp_path / "a")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("first", ["a", "é"])
def test_half_an_emoji(tmp_path, first, encoding):
    text = f"{first} O\nb O\n\ud83d O\n"
    (tmp_path / "a").write_bytes(text.encode(encoding, "surrogatepass"))
    with pytest.raises(ValueError, match="line 3: .*half an emoji"):
        read_sentences(tmp_path / "a")


def test_a_huge_file_is_refused_unread(saved, crfteach, monkeypatch):
    path = saved("Ada B-PER\n")
    for module in (file_flags, _text):  # loaded now, or it would keep this limit for good
        monkeypatch.setattr(module, "MAX_BYTES", 5)
    monkeypatch.setattr("pathlib.Path.read_bytes", None)
    assert "over the limit" in crfteach("train", path, "--model", "m", status=1).stderr


def test_a_full_disk_leaves_the_older_output(saved, crfteach, fill_disk):
    crfteach("train", saved("Ada B-PER\n"), "--model", "m")
    older = saved("as it was", "older")
    fill_disk()
    said = crfteach("tag", "a", "--model", "m", "--output", "older", status=1).stderr
    assert said == "error: older: No space left on device\n"
    assert older.read_text() == "as it was"


def test_more_names_than_columns(saved):
    with pytest.raises(ValueError, match="line 2: 2 column.s., too few .* id form ner"):
        read_sentences(saved("# global.columns = ID FORM NER\n1\tAda\n"))


def test_a_later_document_that_opens_without_a_sentence_id(saved):
    path = saved("doc,sentence,word,label\n0,1,a,O\n0,,b,O\n1,,c,O\n1,2,d,O\n", "a.csv")
    with pytest.warns(UserWarning, match="line 4: the sentence id in column 2"):
        read_sentences(path)


def test_joined_files_must_declare_the_same_columns(saved):
    first = "# global.columns = ID FORM UPOS NER\n1\tAda\tPROPN\tB-PER\n\n"
    assert read_sentences(saved(first * 2)) == [[("Ada", "B-PER")]] * 2
    with pytest.raises(ValueError, match="global.columns that differ"):
        read_sentences(saved(first + first.replace("UPOS NER", "NER UPOS")))


@pytest.mark.parametrize("end", [b"\n", b"\r\n", b"\r"])
@pytest.mark.parametrize("word", [b"", b"Oslo"])
def test_a_broken_character_is_placed_whatever_ends_the_lines(tmp_path, end, word):
    (tmp_path / "a").write_bytes(end.join([b"a O", b"", word + b"\xed\xa0\xbd O"]))
    with pytest.raises(ValueError, match="line 3: "):
        read_sentences(tmp_path / "a")


@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize("gap", ["", "\n"])
def test_tokens_numbered_from_zero_or_one(saved, first, gap):
    text = f"{first}\tAda\tB-PER\n{first + 1}\tsings\tO\n{gap}" * 2
    assert (
        read_sentences(saved(text, "a.conllu")) == [[("Ada", "B-PER"), ("sings", "O")]] * 2
    )


def test_spacing_is_not_offered_as_the_label(saved):
    path = saved("word,misc\nAda,B-PER\nsings,O|SpaceAfter=No\n", "a.csv")
    with pytest.warns(UserWarning, match="with its KEY=value pairs$"):
        read_sentences(path, header=True, label_column="misc")


def test_joined_files_may_number_their_tokens_differently(saved):
    text = "0\ta\tO\n1\tb\tO\n\n" + "1\ta\tO\n2\tb\tO\n" * 2
    assert [*map(len, read_sentences(saved(text, "a.conllu")))] == [2, 2, 2]


@pytest.mark.parametrize("outside", ["0", "_", "NONE"])
def test_another_label_in_place_of_o(crfteach, outside):
    text = f"Ada B-PER\nsings {outside}\nwell {outside}\n".encode()
    said = crfteach("train", "-", "--model", "m", stdin=text).stderr
    assert f"'{outside}' cannot mark chunks" in said


def test_a_comment_that_a_spreadsheet_has_padded(saved):
    path = saved("word\ttag\n#doc=0\t\nAda\tB-PER\nsings\tO\n", "a.tsv")
    assert read_sentences(path, comments=True) == [[("Ada", "B-PER"), ("sings", "O")]]
