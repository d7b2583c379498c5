"""A file of tokens in any format: its sentences, and its lines, to write it back."""

import re
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace
from statistics import mode

from crfteach.data import _layout
from crfteach.data._cells import MAX_COLUMNS, cell_spans, join_cells, split_line
from crfteach.data._layout import CONLLU, Options, find_roles, is_header
from crfteach.data._text import decode_lines
from crfteach.evaluation import marks_chunks

Row = tuple[str, ...]
Sentence = list[Row]


class Document:
    """A parsed file.

    ``cells`` maps the index of each token's line to its cells, ``columns`` lists the
    columns in use, and ``header`` is their names, if the file has any.
    """

    def __init__(self, data: bytes, name: str, options: Options) -> None:
        self.name, self.options = name, options
        self.lines = decode_lines(data, name, options.encoding)
        self.format, self._separator = _layout.detect_format(self.lines, name, options)
        self._spreadsheet = self.format in ("csv", "tsv")
        self._header_line: int | None = None
        self.header: list[str] | None = None
        self.cells: dict[int, list[str]] = {}
        self._after_break: set[int] = set()
        self._read_lines()
        if self.format != "conllu":
            self._read_header()
        self.columns = self._check_widths()

    def sentences(self, labelled: bool = True, also: int | None = None) -> list[Sentence]:
        """Return rows of the word, any other inputs, the label, and the column ``also``.

        If no name marks the label, the last column is taken for it. With labelled=False
        the label is left out where a name marks it, and else left for the caller.
        """
        if not self.cells:
            return []
        inputs, label, sentence = self.roles(also)
        if labelled and label is None and self.header and len(inputs) > 1:
            warnings.warn(
                f"{self.name}: taking the last column, {self.header[inputs[-1]]}, for the "
                "label; --label-column chooses another",
                stacklevel=2,
            )
        chosen = inputs + [k for k in (label if labelled else None, also) if k is not None]
        needed = {chosen[0], *(chosen[-2 if also else -1 :] if labelled else [])}
        if also is None and not self.options.word_column:
            self._check_words(chosen)
        document = _layout.document_column(self.header)
        sentences: list[Sentence] = []
        current: dict[int, str] = {}
        for index, cells in self.cells.items():
            if empty := [k for k in needed if not cells[k]]:
                advice = "; write O for no label" * (chosen[0] not in empty)
                raise self._error(index, f"column {min(empty) + 1} is empty{advice}")
            # These columns may be filled on every row, or only where they change.
            marks = {
                k: cells[k] for k in (sentence, document) if k is not None and cells[k]
            }
            begins = any(current.get(k) != mark for k, mark in marks.items())
            current |= marks
            if begins or not sentences or (sentence is None and index in self._after_break):
                sentences.append([])
            sentences[-1].append(tuple(cells[k] for k in chosen))
        return sentences

    def roles(self, without: int | None = None) -> _layout.Roles:
        """Say which column is which."""
        options, columns = self.options, [k for k in self.columns if k != without]
        if self.format == "conllu":
            options = replace(options, label_column=options.label_column or "upos")
        try:
            roles = find_roles(self.header, columns, options)
        except ValueError as error:
            raise ValueError(f"{self.name}: {error}") from None
        return roles._replace(inputs=roles.inputs[:1]) if self.format == "conllu" else roles

    def tagged(
        self,
        names: Sequence[str],
        added: Iterable[Sequence[str]],
        changed: Iterable[tuple[int, str]] = (),
    ) -> str:
        """Return the text with columns added, and at each token a (column, value) changed."""
        lines, changes = self.lines.copy(), iter(changed)
        style = self._separator, self._spreadsheet
        additions = dict(zip(self.cells, added, strict=True))
        if self._header_line is not None:
            additions[self._header_line] = names
        for index, cells in additions.items():
            line, spans = lines[index], cell_spans(lines[index], *style)
            cut = spans[min(self.columns[-1], len(spans) - 1)][1]
            padding = self._separator * (1 + max(0, self.columns[-1] + 1 - len(spans)))
            line = line[:cut] + padding + join_cells(cells, *style) + line[cut:]
            column, value = next(changes, (0, None)) if index in self.cells else (0, None)
            if value is not None and value != self.cells[index][column]:
                start, end = spans[column]
                line = line[:start] + join_cells([value], *style) + line[end:]
            lines[index] = line
        return "".join(lines)

    def _read_lines(self) -> None:
        after_break, conllu = True, self.format == "conllu"
        for index, line in enumerate(self.lines):
            if conllu and re.match(r"#|\d+[-.]\d+\t", line):
                continue  # a comment, a token of several words, or an empty node
            try:
                cells = split_line(line, self._separator, self._spreadsheet)
            except ValueError as error:
                raise self._error(index, str(error)) from None
            if not cells or any(cell.startswith("-DOCSTART-") for cell in cells[:2]):
                after_break = True
                continue
            if conllu and not (cells[0].isdecimal() and len(cells) >= len(CONLLU)):
                raise self._error(
                    index, "CoNLL-U needs a number and nine more tab-separated columns"
                )
            if after_break or (conllu and cells[0] == "1"):
                self._after_break.add(index)
            self.cells[index], after_break = cells, False
        if conllu and self.cells:
            self.header = CONLLU + [""] * (max(map(len, self.cells.values())) - len(CONLLU))

    def _read_header(self) -> None:
        rows, wish = [*self.cells.items()], self.options.header
        if not rows or wish is False:
            return
        width = max(len(_trimmed(cells)) for _, cells in rows[-20:])
        # A spreadsheet may have a title or notes above its header.
        top = rows[:20] if self._spreadsheet else rows[:1]
        known = [
            k
            for k, cells in top
            if is_header(cells) and len(_trimmed(cells)) >= min(2, width)
        ]
        index = rows[0][0]
        if wish is None and not (known and self._spreadsheet):
            first, *others = (_trimmed(cells)[-1] for _, cells in rows)
            if (known and width > 1) or self._stands_out(first, others):
                raise self._error(
                    index, "this may be a header: give --header or --no-header"
                )
            return
        index = (
            known or [k for k, cells in top if len(_trimmed(cells)) >= width] or [index]
        )[0]
        self._header_line, self.header = index, self.cells[index]
        self.cells = {k: cells for k, cells in rows if k > index}
        for k, cells in self.cells.items():
            if cells == self.header and len(cells) > 1:
                raise self._error(k, "the header comes again; remove it")

    def _stands_out(self, first: str, others: list[str]) -> bool:
        """Whether the top cell of a column is unlike the labels below it."""
        if len(others) >= 3 and marks_chunks(others):
            return not marks_chunks([first])
        return (
            self._spreadsheet
            and first not in others
            and 0 < 3 * len({*others}) < len(others)
        )

    def _check_widths(self) -> list[int]:
        """Return the columns in use, once every row is seen to have them."""
        rows = {
            k: _trimmed(cells) if not self._spreadsheet else cells
            for k, cells in self.cells.items()
        }
        if self._header_line is not None:
            rows = {self._header_line: self.header or [], **rows}
        if not rows:
            return []
        # The width is the header's, or else that of most rows.
        named = self._header_line is not None
        usual = len(self.header or []) if named else mode(map(len, rows.values()))
        first, width = next((k, usual) for k, cells in rows.items() if len(cells) == usual)
        filled = max(len(_trimmed(cells)) for cells in rows.values())
        width = min(width, filled)  # spreadsheets may add empty columns at the right
        between = {" ": "spaces", "\t": "tabs"}.get(self._separator, repr(self._separator))
        advice = f"a line should hold one token, with {between} between its columns"
        advice += ", and quotes round a cell that has one" * (self.format == "csv")
        if width > MAX_COLUMNS:
            raise self._error(first, f"{width:,} columns, over {MAX_COLUMNS:,}; {advice}")
        for index, cells in rows.items():
            if not len(_trimmed(cells)) <= width <= len(cells):
                expected = f"expected {width} columns, as on line {first + 1}"
                raise self._error(index, f"{expected}, but found {len(cells)}; {advice}")
        used = [k for k in range(width) if any(cells[k] for cells in rows.values())]
        # A first column without a name, in a file that has names, holds row numbers.
        numbered = named and not rows[first][0] and used[0] == 0
        return used[numbered:]

    def _check_words(self, chosen: list[int]) -> None:
        """Refuse a word column that holds sentences, or by the look of it their numbers."""
        words = [cells[chosen[0]] for cells in self.cells.values()]
        column = f"{self.name}: column {chosen[0] + 1}"
        if 2 * sum(len(word.split(" ")) > 3 for word in words) > len(words):
            raise ValueError(
                f"{column} holds whole sentences; put one token in each row, or give "
                "--word-column if these are the tokens"
            )
        named = self.header and is_header([self.header[chosen[0]]])
        numbers = all(
            re.fullmatch(r"(?i)(sent(ence)?\W*|s(?=\d))?\d*", word) for word in words
        )
        if numbers and not named and len(chosen) > 1:
            raise ValueError(
                f"{column} holds only numbers; give --word-column, and --sentence-column "
                "if they number the sentences"
            )

    def _error(self, index: int, message: str) -> ValueError:
        return ValueError(f"{self.name}, line {index + 1}: {message}")


def _trimmed(cells: list[str]) -> list[str]:
    """The cells up to the last that holds anything."""
    if cells[-1]:
        return cells
    return cells[: max(k for k, cell in enumerate(cells) if cell) + 1]
