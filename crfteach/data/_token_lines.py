"""Files with a token on each line: columns, CoNLL-U, CSV and TSV."""

import csv
import re
from statistics import mode

from crfteach.data._cells import MAX_COLUMNS, split_line, trimmed
from crfteach.data._layout import CONLLU, is_header, is_tagged_header
from crfteach.data._table import Table
from crfteach.evaluation import marks_chunks

_NO_WORD = re.compile(r"#|\d+[-.]\d+\t")  # in CoNLL-U: a comment, words 1-2, or node 2.1


class TokenLines(Table):
    """A token's place is the index of its line."""

    def __init__(
        self,
        lines: list[str],
        name: str,
        format: str,
        separator: str,
        comments: set[int],
        header: bool | None,
        declared: list[str],
    ) -> None:
        super().__init__(lines, name)
        self._format, self.separator = format, separator
        self.spreadsheet = format in ("csv", "tsv")
        self.header_line: int | None = None
        self._read_lines(comments)
        if format == "conllu" and self.cells:
            self._read_conllu(declared)
            return
        if self.cells and header is not False and not declared:
            self._read_header(certain=bool(header))
        self.columns = self._check_widths()
        if declared and self.cells:
            self._name_columns(declared, self.columns[-1] + 1)

    def spaces_in(self, place: int, column: int) -> str:
        """Return the spaces that a cell held, if trimming has left it empty."""
        line = self.lines[place].rstrip("\r\n")
        if self._format == "csv":
            cells = next(csv.reader([line], delimiter=self.separator))
            return cells[column].replace('"', "")
        return " " if self.separator == " " else line.split("\t")[column].replace('"', "")

    def _read_lines(self, comments: set[int]) -> None:
        after_break, conllu = True, self._format == "conllu"
        first_id = "1"  # it opens a sentence, even with no blank line above
        # Equal lines are split once, and share their cells.
        split: dict[str, list[str]] = {}
        for index, line in enumerate(self.lines):
            if index in comments or (conllu and _NO_WORD.match(line)):
                continue
            if (cells := split.get(line)) is None:
                try:
                    cells = split_line(line, self.separator, self.spreadsheet)
                except ValueError as error:
                    raise self.error(index, str(error)) from None
                split[line] = cells
            opens = "-DOCSTART-" in line and any(c[:10] == "-DOCSTART-" for c in cells[:2])
            if opens or not cells:
                after_break = True
                continue
            if after_break:
                first_id = "0" if cells[0] == "0" else "1"
            if after_break or (conllu and cells[0] == first_id):
                self.starts.add(index)
            self.cells[index], after_break = cells, False

    def _read_conllu(self, declared: list[str]) -> None:
        """Any columns after the named ones may vary by sentence, as PropBank's do."""
        widths = [*map(len, self.cells.values())]
        usual = mode(widths)
        self._name_columns(declared or CONLLU[: 10 if usual >= 10 else 2], usual)
        least = len(declared) or min(usual, len(CONLLU))
        for index, cells in self.cells.items():
            if index in self.starts:
                width = max(least, len(cells))
            if len(cells) != width or not cells[0].isdecimal():
                shape = f"a number and {width - 1} more columns, with tabs between them"
                raise self.error(index, f"expected {shape}, or else --format columns")
        self.columns, self.header = [*range(min(widths))], self.header[: min(widths)]

    def _name_columns(self, names: list[str], width: int) -> None:
        if width < len(names):
            counts = f"{width} column(s), too few for the names {' '.join(names):.100}"
            raise self.error(min(self.cells), counts)
        self.header = names + [""] * (width - len(names))

    def _read_header(self, certain: bool) -> None:
        places, rows = [*self.cells], [*self.cells.values()]
        if self.spreadsheet:
            rows = [*map(trimmed, rows)]
        width = max(map(len, rows[-20:]))
        known = self._known_header(rows, width)
        ours = is_tagged_header(rows[0])
        if not (certain or ours or (known is not None and self.spreadsheet)):
            self._doubt_first_row(places[0], rows, named=known is not None and width > 1)
            return
        if known is None:
            top = rows[: 20 if self.spreadsheet else 1]
            known = next((k for k, cells in enumerate(top) if len(cells) >= width), 0)
        if titles := [k for k in places[:known] if not self.lines[k].startswith("sep=")]:
            self.warn(
                titles[0],
                f"skipping {len(titles)} row(s) as a title above the header on line "
                f"{places[known] + 1}; if they are tokens, give --no-header",
            )
        elif width == 1 and not certain:
            self.warn(
                places[known],
                f"taking {rows[known][0]!r} for a header; if it is a token, give --no-header",
            )
        self.header_line, self.header = places[known], self.cells[places[known]]
        self.cells = {k: self.cells[k] for k in places[known + 1 :]}
        for k, cells in self.cells.items():
            if cells == self.header and len(cells) > 1:
                raise self.error(k, "the header comes again; remove it")

    def _known_header(self, rows: list[list[str]], width: int) -> int | None:
        """Find a row of names that we know. A spreadsheet may have a title above it."""
        for k, cells in enumerate(rows[: 20 if self.spreadsheet else 1]):
            if is_header(cells) and len(cells) >= min(2, width):
                if width == 1:  # "form" is a word too, if there are words above it
                    under_tokens = any(" " not in row[0] for row in rows[:k])
                else:
                    above = {row[-1] for row in rows[:k] if len(row) == width}
                    under_tokens = any(row[-1] in above for row in rows[k + 1 :])
                return None if under_tokens else k
        return None

    def _doubt_first_row(self, place: int, rows: list[list[str]], named: bool) -> None:
        """Speak up if the first row has names, or a label unlike those below it."""
        first, others = rows[0][-1], {row[-1] for row in rows[1:]}
        chunked = len(rows) > 3 and marks_chunks(others)
        unique = first not in others and 0 < 3 * len(others) < len(rows) - 1
        odd = not marks_chunks([first, *others]) if chunked else unique
        doubt = "this may be a header: give --header or --no-header"
        if named or (odd and (chunked or self.spreadsheet)):
            raise self.error(place, doubt)
        headed = is_header(rows[0][:1]) and not (first in others or marks_chunks([first]))
        if (odd or headed) and len(rows[0]) > 1:
            self.warn(place, f"read as a token, but {doubt}")

    def _check_widths(self) -> list[int]:
        """Return the columns in use, once every row is seen to have them."""
        named = self.header_line is not None
        rows = self.cells
        if self.header_line is not None:
            rows = {self.header_line: self.header, **rows}
        if not rows:
            return []
        # The width is the header's, or else that of most rows.
        usual = len(self.header) if named else mode(map(len, rows.values()))
        first = next(index for index, cells in rows.items() if len(cells) == usual)
        used = [k for k in range(usual) if any(any(x[k : k + 1]) for x in rows.values())]
        width = used[-1] + 1  # spreadsheets may add empty columns at the right
        between = {" ": "spaces", "\t": "tabs"}.get(self.separator, repr(self.separator))
        advice = f"a line should hold one token, with {between} between its columns"
        if self._format == "csv":
            advice += ", and quotes round a cell that has one"
        elif self.separator == " ":
            advice += (
                ". If a word or a label has a space in it, write that as _, or use tabs"
            )
        if width > MAX_COLUMNS:
            raise self.error(first, f"{width:,} columns, over {MAX_COLUMNS:,}; {advice}")
        for index, cells in rows.items():
            if len(cells) == width:
                continue
            if len(cells) == width - 1 and self._is_space_token(index, first):
                cells.insert(0, "")
            elif not len(trimmed(cells)) <= width <= len(cells):
                expected = f"expected {width} columns, as on line {first + 1}"
                raise self.error(index, f"{expected}, but found {len(cells)}; {advice}")
        # A first column without a name, in a file that has names, holds row numbers.
        numbered = named and not rows[first][0] and used[0] == 0
        if numbered and not all(cell.isdecimal() for cell in self.column(0)):
            self.warn(first, "skipping column 1, which has no name; name it to use it")
        return used[1:] if numbered else used

    def _is_space_token(self, index: int, usual: int) -> bool:
        """Whether a line begins with a space that, unlike the usual line's, is its word."""
        return self.separator == self.lines[index][0] == " " != self.lines[usual][0]
