import gzip

import pytest

from crfcourse.cli.tagged import tagged
from crfteach.data._document import Document
from crfteach.data._layout import Options

pytestmark = pytest.mark.filterwarnings("ignore:.*(as a title|comes again, and)")
CLEAN = "café\tB\nnoir\tI\n\nthé\tB\n"
SENTENCES = [[("café", "B"), ("noir", "I")], [("thé", "B")]]


def parse(data, name="sample", **options):
    return Document(
        data.encode() if isinstance(data, str) else data, name, Options(**options)
    )


def read(data, name="sample", **options):
    return parse(data, name, **options).sentences()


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
        gzip.compress(CLEAN.encode(), mtime=0),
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
    assert read(data, encoding="cp1251") == [[("привет", "B")]]


@pytest.mark.parametrize("word", ["#rain", "#", "ice cream", "a\xa0b", "a\u2028b", "\xa0"])
def test_awkward_words_are_single_tokens(word):
    assert read(f"{word}\tO\n") == [[(word, "O")]]


def test_a_no_break_space_does_not_separate():
    assert read("10\xa0km B\n") == [[("10\xa0km", "B")]]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("a A B\n\nb B\n", "sample, line 3: expected 3 columns.*found 2"),
        ("New York B\nis O\nbig O\n", "line 1: expected 2 columns"),
        ("a\tA\tB\nb\tA\t\n", "line 2"),
        ("é B\n".encode() + b"\xff B\n", "line 2: not utf-8"),
        ("a B\n".encode("utf-16-le"), "utf-16"),
        (gzip.compress(b"a B\n", mtime=0)[:-6], "damaged gzip"),
        ("a " * 60_000, "limit is 100,000"),
        ("a " * 2000, "2,000 columns.*one token"),
        ("The cat sat .\nIt purred .\n", "line 2.*one token"),
        ("a,B\nb,I\n", "--format csv"),
        ("word label\na B\n", "--header or --no-header"),
        ("1 a B\n2 b I\n", "--word-column"),
        (b"PK\x03\x04", "workbook"),
    ],
    ids=range(13),
)
def test_a_bad_file_is_refused_with_the_cause(data, cause):
    with pytest.raises(ValueError, match=cause):
        read(data)


def test_tagging_keeps_the_rest_of_the_file():
    document = parse("-DOCSTART- O\r\n\r\n a   B-VP \r\nb O")
    text = tagged(document.table, ["predicted"], [("X",), ("Y",)], {1: ["O", "O"]})
    assert text == "-DOCSTART- O\r\n\r\n a   O X \r\nb O Y"


SHEET = [[("NA", "B"), ("1,5", "I")], [("null", "B"), ('"', "O")]]
ROWS = 'NA,B\n"1,5",I\n,\nnull,B\n"""",O\n'


@pytest.mark.parametrize("name", ["sample.csv", "standard input"])
@pytest.mark.parametrize(
    "text",
    [
        "word,label\n" + ROWS,
        "sep=,\nWord,Label\n" + ROWS,
        "My corpus,\n,\nToken,NER tag\n" + ROWS + ",\n,\n",
        ("word,label\n" + ROWS).replace("\n", ",,\r\n"),
        'word;label\nNA;B\n1,5;I\n\nnull;B\n"""";O\n',
        'word\tlabel\nNA\tB\n1,5\tI\n\t\nnull\tB\n"\tO\n',
        'word\tlabel\nNA\tB\n"1,5"\tI\n\nnull\tB\n""""\tO\n',
        'sentence,word,label\n1,NA,B\n,,\n1,"1,5",I\n2,null,B\n2,"""",O\n',
        'Sentence #,Word,Tag\nSentence: 1,NA,B\n,"1,5",I\nSentence: 2,null,B\n,"""",O\n',
        ',label,word,sentence_id\n0,B,NA,a\n1,I,"1,5",a\n2,B,null,b\n3,O,"""",b\n',
    ],
)
def test_ways_of_saving_one_spreadsheet(text, name):
    assert read(text, name) == SHEET


def test_the_contents_outrank_the_files_ending():
    assert read("word,label\n" + ROWS, "a.tsv") == read(ROWS, "a.tsv") == SHEET


def test_a_sentence_ends_with_its_document():
    assert len(read("doc,sentence,word,label\n1,1,a,O\n2,1,b,O\n", "a.csv")) == 2


def test_a_spreadsheet_needs_no_header():
    assert read(ROWS, "sample.csv") == read(ROWS, format="csv") == SHEET


def test_names_that_we_do_not_know_are_asked_about_and_flags_settle_it():
    text = "Satz;Wort;Klasse\n" + "1;der;B\n1;Hund;I\n" * 3 + "2;bellt;B\n1;der;B\n"
    with pytest.raises(ValueError, match="line 1.*--header"):
        read(text, "a.csv")
    with pytest.raises(ValueError, match="only numbers.*--sentence-column"):
        read(text, "a.csv", header=True, label_column="Klasse")
    sentences = read(text, "a.csv", header=True, sentence_column=1, label_column="Klasse")
    assert sentences[1] == [("bellt", "B")]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("word,label\n1,5,I\n", "line 2: expected 2 columns.*found 3"),
        ("word,label\na\n", "line 2: expected 2 columns.*found 1"),
        ('word,label\n",O\nb,O\n', "line 2: a quote is not closed"),
        ("word,label\na,\n", "line 2: column 2 .label. is empty"),
        ("word,tag,ner,notes\na,b,c,d\n", "tag or ner; give --label-column"),
        ("word,label\na,B\nword,label\n", "line 3: the header comes again"),
    ],
)
def test_a_bad_spreadsheet_is_refused_with_the_cause(text, cause):
    with pytest.raises(ValueError, match=cause):
        read(text, "a.csv")


def test_tagging_a_spreadsheet_keeps_its_quoting_and_writes_no_formula():
    document = parse('Title;;\r\nword;label;\r\n"a;b";"B-VP";\r\n', "a.csv")
    text = tagged(document.table, ["predicted"], [("=1;2",)], {1: ["O"]})
    assert text == 'Title;;\r\nword;label;predicted;\r\n"a;b";O;"\'=1;2";\r\n'


CONLLU = (
    "# text = Don't #go\n"
    "1-2\tDon't\t_\t_\t_\t_\t_\t_\t_\t_\n"
    "1\tDo\tdo\tAUX\tVB\t_\t3\taux\t_\t_\n"
    "2\tn't\tnot\tPART\tRB\t_\t3\tadvmod\t_\t_\n"
    "2.1\tyou\t_\tPRON\t_\t_\t_\t_\t3:nsubj\t_\n"
    "3\t#go\tgo\tVERB\tVB\t_\t0\troot\t_\t_\n\n"
)


def test_conllu_has_comments_and_lines_that_are_not_words():
    assert read(CONLLU) == [[("Do", "AUX"), ("n't", "PART"), ("#go", "VERB")]]
    assert read(CONLLU, label_column="XPOS") == read(CONLLU, label_column=5)
    assert read(CONLLU, label_column="deprel")[0][2] == ("#go", "root")
    text = tagged(parse(CONLLU).table, ["predicted"], [("X",)] * 3, {})
    assert text.replace("\tX\n", "\n") == CONLLU
    assert [line.endswith("X") for line in text.splitlines()] == [0, 0, 1, 1, 0, 1, 0]
