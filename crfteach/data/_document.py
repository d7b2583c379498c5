"""From a file of tokens in any format to its sentences."""

import re
import warnings
from collections import defaultdict
from dataclasses import replace

from crfteach.data import _layout
from crfteach.data._cells import unquoted
from crfteach.data._comments import find_comments, possible_comments
from crfteach.data._json_lines import JsonLines
from crfteach.data._layout import Options, find_roles, is_header, names_a
from crfteach.data._lookalikes import refuse_lookalike
from crfteach.data._table import Table
from crfteach.data._text import decode_lines
from crfteach.data._token_lines import TokenLines
from crfteach.evaluation import marks_chunks

Row = tuple[str, ...]
Sentence = list[Row]

_SENTENCE_NUMBER = re.compile(r"(?i)(sent(ence)?\W*|s(?=\d))?\d*")  # 7, s7, Sentence: 7
_SPELLING = re.compile(r"^0+(?=\d)|\.0+$|\s")  # how 07, 7.0 and 7 differ
_PAIR = re.compile(r"([^|=]+)=([^|]*)")  # SpaceAfter=No
# An empty cell, and what people, R, pandas, spreadsheets and databases write in one.
_NO_VALUE = {"", *r"- -- _ . ? na n/a #n/a nan <na> null none nil \n".split()}
_NO_VALUE |= {"#ref!", "#value!", "#div/0!", "#name?", "#num!", "#null!", "#spill!"}


class Document:
    """A parsed file: a table of cells, and what its columns mean."""

    def __init__(self, data: bytes, name: str, options: Options) -> None:
        self.name, self.options = name, options
        lines = decode_lines(data, name, options.encoding)
        # What may be a comment has no say in what the format is.
        comments, declared = set(), []
        if options.comments is not False:
            comments = possible_comments(lines, options.header)
            declared = _layout.declared_columns(lines, name)
        rest = [line for k, line in enumerate(lines) if k not in comments]
        if not (options.format or options.word_column or options.label_column):
            refuse_lookalike(lines, name)
        rest = rest if any(map(str.strip, rest)) else lines
        self.format, separator = _layout.detect_format(rest, name, options, declared)
        self.table: Table
        if self.format == "jsonl":
            self.table = JsonLines(lines, name, options)
            return
        if comments and self.format != "conllu":
            certain = bool(options.comments or declared)
            comments = find_comments(lines, comments, name, separator, certain)
        self.table = TokenLines(
            lines, name, self.format, separator, comments, options.header, declared
        )

    def sentences(self, labelled: bool = True, also: int | None = None) -> list[Sentence]:
        """Return rows of the word, any other inputs, the label, and the column ``also``.

        If no name marks the label, the last column is taken for it. With labelled=False
        the label is left out where a name marks it, and else left for the caller.
        """
        table = self.table
        if not table.cells:
            return []
        inputs, label, sentence = self.roles(also)
        # Under the names id and form alone, a third column can only be the label.
        named = table.header and table.header != ["id", "form", ""]
        if labelled and named and label is None and len(inputs) > 1:
            guess = f"taking {self.describe(inputs[-1])}, the last, for the label"
            warnings.warn(f"{self.name}: {guess}; --label-column chooses", stacklevel=2)
        chosen = inputs + [k for k in (label if labelled else None, also) if k is not None]
        columns, places = [*map(table.column, chosen)], [*table.cells]
        if labelled and label is not None:
            columns[len(inputs)] = self._labels(label)
        if also is None and not self.options.word_column:
            self._check_words(columns[0], chosen)
        guessed = label is None or (labelled and self.format == "conllu")
        if guessed and not (also or self.options.label_column):
            self._doubt_labels(columns[-1])
        labels = [*zip(chosen, columns)][-2 if also else -1 :] if labelled else []
        for k, cells in labels:
            if "" in cells:
                empty = f"{self.describe(k)} is empty; write O for no label"
                raise table.error(places[cells.index("")], empty)
        if blank := [t for t, word in enumerate(columns[0]) if not word]:
            table.warn(places[blank[0]], f"{len(blank):,} empty word(s), or only spaces")
            for t in blank:
                columns[0][t] = table.spaces_in(places[t], chosen[0])
        rows, starts = [*zip(*columns)], self._starts(sentence)
        if len(starts) == 1 and self.format in ("csv", "tsv"):
            self._doubt_one_sentence(rows)
        return [rows[start:end] for start, end in zip(starts, [*starts[1:], len(rows)])]

    def roles(self, without: int | None = None) -> _layout.Roles:
        """Say which column is which."""
        header, columns = self.table.header, [k for k in self.table.columns if k != without]
        options = replace(self.options, label_column=self.label_wish()[0])
        if self.format == "conllu":
            columns.remove(0)  # the ids
            has_own = any(names_a("label", name, options) for name in header[:10])
            if "upos" in header and not (options.label_column or has_own):
                options = replace(options, label_column="upos")
        if isinstance(self.table, JsonLines) and self.table.guessed_words:
            # Or a list called "sentence" would be taken for the sentences' numbers.
            options = replace(options, word_column=self.table.guessed_words)
        try:
            roles = find_roles(header, columns, options)
        except ValueError as error:
            raise ValueError(f"{self.name}: {error}") from None
        if self.format == "conllu":  # only the word is an input; the last may be the label
            del roles.inputs[1 : -1 if roles.label is None else None]
        return roles

    def label_wish(self) -> tuple[str | int | None, str]:
        """Return the label column as the user named it, and the KEY of a COLUMN:KEY."""
        wish = self.options.label_column
        is_name = any(names_a("label", name, self.options) for name in self.table.header)
        if isinstance(wish, str) and not is_name:
            column, _, key = wish.partition(":")
            return column, key.casefold()
        return wish, ""

    def describe(self, column: int) -> str:
        """Name a column for the user."""
        name = self.table.header[column] if self.table.header else ""
        return f"column {column + 1} ({name})" if name else f"column {column + 1}"

    def _labels(self, column: int) -> list[str]:
        """Return a column's cells, or the values of one key in cells such as A=1|B=2."""
        cells, (wish, key) = self.table.column(column), self.label_wish()
        if not key and self.table.header[column : column + 1] not in (["misc"], ["MISC"]):
            return cells
        values: dict[str, dict[str, str]] = defaultdict(dict)  # for each key, in each cell
        for cell in set(cells):
            for name, value in _PAIR.findall(cell):
                values[name.casefold()][cell] = value
        likely = [name for name in values if marks_chunks(values[name].values())]
        offered = sorted(likely or values.keys() - {"spaceafter"})[:5]
        flags = " or ".join(f"{wish}:{name}" for name in offered)
        advice = f"; try --label-column {flags}" if flags else ""
        if key in values:
            return [values[key].get(cell, "O") for cell in cells]
        if key:
            raise ValueError(f"{self.name}: {self.describe(column)} has no {key}={advice}")
        if values:
            whole = "each whole cell is a label, with its KEY=value pairs"
            self.table.warn(min(self.table.cells), whole + advice)
        return cells

    def _starts(self, sentence: int | None) -> list[int]:
        """Return the number of each sentence's first token."""
        table = self.table
        breaks = table.starts if sentence is None or self.format == "jsonl" else set()
        starts = {t for t, place in enumerate(table.cells) if place in breaks or not t}
        document = _layout.document_column(table.header)
        marking = [k for k in (document, sentence) if k is not None]
        current: tuple[str, ...] = ("",) * len(marking)
        seen, again = set(), {}
        for t, (place, cells) in enumerate(table.cells.items() if marking else ()):
            # These columns may be filled on every row, or only where they change.
            marks = tuple(
                mark if cells[k].casefold() in _NO_VALUE else cells[k]
                for k, mark in zip(marking, current)
            )
            if marks != current:
                starts.add(t)
                plain = tuple(_SPELLING.sub("", mark.casefold()) for mark in marks)
                if plain in seen:
                    again[place] = marks[-1]
                seen.add(plain)
                current = marks
        if sentence is None or self.format == "jsonl":
            return sorted(starts)
        column, places = self.describe(sentence), [*table.cells]
        gaps = [
            t for t, x in enumerate(table.column(sentence)) if x.casefold() in _NO_VALUE
        ]
        only_first_rows = len(places) - len(gaps) <= len(starts)
        if gaps := [t for t in gaps if t in starts or not only_first_rows]:
            advice = "so which sentence the row belongs to is a guess; fill it in"
            table.warn(places[gaps[0]], f"the sentence id in {column} is missing, {advice}")
        for place, mark in [*again.items()][:1]:
            table.warn(
                place,
                f"sentence {mark!r:.40} comes again, and is read as a new one; if its rows "
                f"belong together, spell its id one way and sort by {column}",
            )
        return sorted(starts)

    def _doubt_labels(self, labels: list[str]) -> None:
        """Speak up if these mark no chunks, and another column does."""
        for k in [] if marks_chunks(labels) else self.table.columns:
            if marks_chunks(seen := {*self.table.column(k)}) and seen != {"O"}:
                doubt = f"{self.describe(k)} looks like the labels; see --label-column"
                if k and self.format == "columns":
                    doubt += ", or write any space in a label as _"
                self.table.warn(min(self.table.cells), doubt)

    def _doubt_one_sentence(self, rows: list[Row]) -> None:
        """Speak up if it is long, goes on past a full stop, or has room for ids."""
        stops = any(row[0] in (".", "!", "?") for row in rows[:-1])
        if len(rows) > 200 or stops or len(rows[0]) > 2:
            advice = "end each with a blank row, or give a --sentence-column that varies"
            self.table.warn(min(self.table.cells), f"this is all one sentence; {advice}")

    def _check_words(self, words: list[str], chosen: list[int]) -> None:
        """Refuse a word column of sentences or their numbers, and doubt one in quotes."""
        column, header = f"{self.name}: column {chosen[0] + 1}", self.table.header
        if 2 * sum(word.count(" ") > 2 for word in words if " " in word) > len(words):
            raise ValueError(
                f"{column} holds whole sentences; put one token in each row, or give "
                "--word-column if these are the tokens"
            )
        named = header and is_header([header[chosen[0]]])
        if self.format == "columns" and all(unquoted(word) != word for word in words):
            warnings.warn(
                f"{column} has quotes round every word, and they are kept; if they are not "
                "part of the words, put tabs between the columns and give --format tsv",
                stacklevel=3,
            )
        numbers = all(map(_SENTENCE_NUMBER.fullmatch, words))
        if numbers and not named and len(chosen) > 1:
            raise ValueError(
                f"{column} holds only numbers; give --word-column, and --sentence-column "
                "if they number the sentences"
            )
