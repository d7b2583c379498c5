"""The data that the chapters use: a real corpus if there is one, else its stand-in."""

from typing import NamedTuple

from crfteach.data import corpora, synthetic, zulu
from crfteach.data._document import Document, Sentence
from crfteach.data._layout import Options
from crfteach.data.files import split_labels
from crfteach.evaluation import keep_only


class Dataset(NamedTuple):
    """Training and test sequences (X) with their labels (y)."""

    name: str
    synthetic: bool
    X_train: list[Sentence]
    y_train: list[list[str]]
    X_test: list[Sentence]
    y_test: list[list[str]]

    def __repr__(self) -> str:
        """Describe the data, not list it: a saved notebook must not quote a corpus."""
        sizes = f"{len(self.X_train):,} training and {len(self.X_test):,} test sequences"
        return f"{self.name}: {sizes}"


def load_chunking(only: str | None = None, stand_in: bool = True) -> Dataset:
    """Load CoNLL-2000 as rows of (word, tag). only="NP" turns other chunks to O.

    Without the corpus this prints a notice and gives synthetic sentences, or, if
    stand_in is False, raises FileNotFoundError.
    """
    if substitute := _substitutes("conll2000", stand_in):
        train, test = synthetic.chunked_sentences(3000), synthetic.chunked_sentences(800, 1)
    else:
        train, test = _read("conll2000", Options())
    (X_train, y_train), (X_test, y_test) = split_labels(train), split_labels(test)
    if only:
        y_train, y_test = ([keep_only(only, row) for row in y] for y in (y_train, y_test))
    name = "synthetic sentences" if substitute else "CoNLL-2000"
    return Dataset(name, substitute, X_train, y_train, X_test, y_test)


def load_tagging(stand_in: bool = True) -> Dataset:
    """Load the English Web Treebank as rows of (word,), labelled with Penn tags.

    Its development part serves for training. The stand-in is as for ``load_chunking``.
    """
    if substitute := _substitutes("ud-ewt", stand_in):
        train, _ = split_labels(synthetic.chunked_sentences(1000, seed=2))
        test, _ = split_labels(synthetic.chunked_sentences(1000, seed=3))
    else:
        train, test = _read("ud-ewt", Options(label_column="xpos"))
    name = "synthetic sentences" if substitute else "English Web Treebank"
    return Dataset(name, substitute, *split_labels(train), *split_labels(test))


def load_entities(stand_in: bool = True) -> Dataset:
    """Load Universal NER as rows of (word,), with BIO labels for PER, ORG and LOC.

    Its development part serves for training. The stand-in is as for ``load_chunking``.
    """
    if substitute := _substitutes("uner-ewt", stand_in):
        train, test = (synthetic.entity_sentences(1000, seed) for seed in (0, 1))
    else:
        options = Options(word_column=2, label_column=3, comments=True)
        # Only the word and the label: the annotator's column would give entities away.
        train, test = (
            [[row[:1] + row[-1:] for row in rows] for rows in part]
            for part in _read("uner-ewt", options)
        )
    name = "synthetic sentences" if substitute else "Universal NER"
    return Dataset(name, substitute, *split_labels(train), *split_labels(test))


def load_zulu(stand_in: bool = True) -> tuple[list[list[str]], bool]:
    """Return Ukwabelana's words, each a list of segments, and whether they are synthetic."""
    if _substitutes("ukwabelana", stand_in):
        return zulu.synthetic_words(6000), True
    name = "2010.07.17.WordListSegmented.txt"
    return zulu.parse_ukwabelana(corpora.read_file("ukwabelana", name), name), False


def _read(corpus: str, options: Options) -> list[list[Sentence]]:
    """Return the sentences of a corpus's training file, and those of its test file."""
    return [
        Document(corpora.read_file(corpus, name), name, options).sentences()
        for name in corpora._SOURCES[corpus]["files"]
    ]


def _substitutes(corpus: str, allowed: bool) -> bool:
    if not allowed or corpora.find(corpus):
        return False
    print(
        f"NOTICE: the corpus {corpus} is missing, so these are SYNTHETIC data.\n"
        "A model of them knows little real language, and its scores compare with no others.\n"
        "To get the corpus, run `crfteach data` in a terminal."
    )
    return True
