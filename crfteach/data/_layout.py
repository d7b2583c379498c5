"""Working out what a file is, and what its columns are, or saying which flag would tell."""

import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from crfteach.data._cells import FORMATS, try_split

CONLLU = ["id", "form", "lemma", "upos", "xpos", "feats", "head", "deprel", "deps", "misc"]
PREDICTED = "predicted"

# The names of columns, without case, spaces or punctuation.
_WORD = re.compile(r"(word|token|form|text)s?")
_LABEL = re.compile(
    r"((ner|bio|iob|chunk|gold|true)?(label|tag)s?|ner|bio|iob|chunk|gold|class|entity)"
)
_SENTENCE = re.compile(r"(sent(ence)?|seq(uence)?|message)(idx?|no|nr|num(ber)?|index)?")
_DOCUMENT = re.compile(r"doc(ument)?(id)?")
_OTHER = re.compile(rf"[ux]?pos(tag)?|lemma|id|{PREDICTED}")
_NAMES = {"word": _WORD, "label": _LABEL, "sentence": _SENTENCE}
_PUNCTUATION = re.compile(r"[\W_]")

_AFTER_PREDICTED = re.compile(r"probability.of|path.\d")  # the other names that tag adds
_JSON_RECORD = re.compile(r'\s*\{\s*"[^"]+"\s*:')  # {"tokens":
_FIRST_CONLLU_ROW = re.compile(r"1(-\d+)?(\t[^\t]+){9}")  # 1 or 1-2, and nine more columns
_NUMBERED_ROW = re.compile(r"\d+([-.]\d+)?\t")  # 1, 1-2 or 1.1
_DECLARATION = re.compile(r"#\s*global\.columns\s*=(.*)")  # = ID FORM NER


@dataclass(frozen=True)
class Options:
    """What the user has said about a file. None means: work it out."""

    encoding: str | None = None
    format: str | None = None
    header: bool | None = None
    word_column: str | int | None = None
    label_column: str | int | None = None
    sentence_column: str | int | None = None
    comments: bool | None = None


class Roles(NamedTuple):
    """Column numbers, from 0."""

    inputs: list[int]  # the word first
    label: int | None  # None if nothing says which it is
    sentence: int | None


def declared_columns(lines: Sequence[str], name: str) -> list[str]:
    """Return the names that a comment gives the columns, as in CoNLL-U Plus."""
    found = filter(None, (_DECLARATION.match(line) for line in lines if line[0] == "#"))
    first, *others = [match[1].lower().split() for match in found] or [[]]
    if any(names != first for names in others):
        raise ValueError(f"{name} has lines of # global.columns that differ; split it")
    return first


def detect_format(
    lines: Sequence[str], name: str, options: Options, declared: list[str]
) -> tuple[str, str]:
    """Return the format and the separator."""
    if options.format not in (None, *FORMATS):
        known = ", ".join(FORMATS)
        raise ValueError(f"format must be one of {known}, not {options.format!r}")
    top = [*islice((line for line in lines if line.strip(" \t\r\n")), 200)]
    record = any(map(_JSON_RECORD.match, top[:2]))
    if options.format == "jsonl" or (record and not options.format):
        return "jsonl", ""
    kind = options.format or format_by_name(name)
    kind = None if kind == "jsonl" else kind  # whatever its name says, it is not
    words = [line for line in top if not line.startswith("#")]
    if not options.format and (kind == "conllu" or declared):
        # Neither says that the rows are numbered, as those of CoNLL-U are.
        numbered = 2 * sum(map(bool, map(_NUMBERED_ROW.match, words))) > len(words)
        kind = "conllu" if numbered and declared[:1] in ([], ["id"]) else "columns"
    if kind == "conllu" or (not kind and words and _FIRST_CONLLU_ROW.match(words[0])):
        return "conllu", "\t"
    tabs = any("\t" in line.strip(" \t\r\n") for line in lines if "\t" in line)
    if kind != "columns":
        for separator in "\t" if kind == "tsv" and tabs else ",;\t":
            rows = [try_split(line, separator) for line in top[:20]]
            if any(len(row) > 1 and is_header(row) for row in rows):
                return "tsv" if separator == "\t" else "csv", separator
    if kind in ("csv", "tsv") and tabs:
        return "tsv", "\t"
    # The separator that cuts the most lines; and on a tie, into the fewest shapes.
    widths = {s: [len(try_split(line, s)) for line in top] for s in ",;"}
    best = max(widths, key=lambda s: (sum(n > 1 for n in widths[s]), -len({*widths[s]})))
    all_cut = len(top) > 1 and not tabs and all(n != 1 for n in widths[best])
    if kind == "csv" or (kind == "tsv" and all_cut):
        return "csv", best
    if kind == "tsv":
        return "tsv", "\t"
    if not kind and all_cut:
        raise ValueError(
            f"every line of {name} has a {best!r}: give --format csv if it separates "
            "columns, or --format columns if it does not"
        )
    return "columns", "\t" if tabs else " "


def format_by_name(name: str) -> str | None:
    """Return the format that a file's name ends in, before any .gz."""
    ending = name.lower().removesuffix(".gz").rpartition(".")[2]
    return ending if ending in FORMATS else None


def is_header(row: Sequence[str]) -> bool:
    """Whether a row names a word column and, if it has more, another that we know."""
    if is_tagged_header(row):
        return True
    names = [*filter(None, map(_key, row))]
    others = (kind.fullmatch(x) for x in names for kind in (_LABEL, _SENTENCE, _OTHER))
    return any(map(_WORD.fullmatch, names)) and (len(names) == 1 or any(others))


def is_tagged_header(row: Sequence[str]) -> bool:
    """Whether a row ends in the names that ``tag`` adds to a header."""
    names = [name for name in row if name and not _AFTER_PREDICTED.match(name)]
    return len(names) > 1 and names[-1] == PREDICTED != names[0]


def names_a(role: str, name: str, options: Options) -> bool:
    """Whether a name is that of the "word" or "label" column, by its flag or by custom."""
    if wish := getattr(options, f"{role}_column"):
        return _key(name) == _key(str(wish))
    return bool(_NAMES[role].fullmatch(_key(name)))


def find_roles(header: Sequence[str], columns: Sequence[int], options: Options) -> Roles:
    """Give the columns their roles, by the options or else by the header's names."""

    def find(flag: str, wish: str | int | None, names: re.Pattern[str]) -> int | None:
        keys = {k: _key(header[k]) if header else "" for k in free}
        if wish is None:
            found = [k for k in free if names.fullmatch(keys[k])]
            if header and len(found) > 1:
                listed = " or ".join(header[k] for k in found)
                doubt = f"the {flag} column could be {listed}"
                # The last column is the label by custom, and stays so once `tag` adds more.
                later = [keys[k] for k in free if k > found[-1]]
                if names is not _LABEL or later[:1] not in ([], [PREDICTED]):
                    raise ValueError(f"{doubt}; give --{flag}-column")
                warnings.warn(f"{doubt}: taking the last; see --label-column", stacklevel=2)
        else:
            exact = [k for k in free if header and header[k] == wish]
            alike = [k for k in free if keys[k] and keys[k] == _key(str(wish))]
            found = exact or [k for k in free if k in alike or str(wish) == str(k + 1)]
            if not found:
                choices = ", ".join(header[k] if header else str(k + 1) for k in free)
                raise ValueError(f"--{flag}-column {wish} is none of the columns {choices}")
        return free.pop(free.index(found[-1])) if found else None

    free = list(columns)
    wishes = {
        "label": options.label_column,
        "word": options.word_column,
        "sentence": options.sentence_column,
    }
    # What the user has named is taken first, so that no guess can claim it.
    order = sorted(wishes, key=lambda flag: wishes[flag] is None)
    roles = {flag: find(flag, wishes[flag], _NAMES[flag]) for flag in order}
    inputs = free if roles["word"] is None else [roles["word"], *free]
    if not inputs:
        raise ValueError("there is no column left for the words")
    return Roles(inputs, roles["label"], roles["sentence"])


def document_column(header: Sequence[str]) -> int | None:
    """Find a column that names documents, since no sentence runs from one to the next."""
    names = enumerate(map(_key, header))
    return next((k for k, name in names if _DOCUMENT.fullmatch(name)), None)


def _key(name: str) -> str:
    """A column's name without case, spaces or punctuation."""
    return _PUNCTUATION.sub("", name.casefold())
