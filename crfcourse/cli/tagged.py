"""Writing a file back with the predictions added, and all else as it was."""

import json
import re
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import chain, islice
from typing import Any

from crfteach.data._cells import QUOTED, join_cells
from crfteach.data._json_lines import JsonLines
from crfteach.data._table import Table
from crfteach.data._token_lines import TokenLines

Cells = tuple[str, ...]

_UNSPACED = re.compile(r"[^ \t]+")
_WHOLE_NUMBER = re.compile("0|-?[1-9][0-9]{0,17}")


def tagged(
    table: Table, names: list[str], added: Sequence[Cells], changed: Mapping[int, list[str]]
) -> str:
    """Return a file's text with more columns, and those in changed replaced.

    added has the new cells of each token, and changed a column's cell for each token.
    """
    if isinstance(table, JsonLines):
        return "".join(_json_lines(table, names, added, changed))
    assert isinstance(table, TokenLines)
    return "".join(_token_lines(table, names, added, changed))


def _token_lines(
    table: TokenLines,
    names: list[str],
    added: Sequence[Cells],
    changed: Mapping[int, list[str]],
) -> list[str]:
    lines, separator, last = table.lines.copy(), table.separator, table.columns[-1]

    @cache
    def joined(cells: Cells) -> str:
        return join_cells(cells, separator, table.spreadsheet)

    for column, values in changed.items():
        for (index, cells), value in zip(table.cells.items(), values):
            if value != cells[column]:
                start, end = _spans(table, index, lines[index])[column]
                lines[index] = lines[index][:start] + joined((value,)) + lines[index][end:]
    additions = dict(zip(table.cells, added, strict=True))
    if table.header_line is not None:
        gap = "_" if separator == " " else " "
        additions[table.header_line] = tuple(name.replace(" ", gap) for name in names)
    for index, more in additions.items():
        line, padding = lines[index], separator
        cut = len(line.rstrip("\r\n"))
        # On most lines the last column ends the line, and there is no need to look for it.
        if len(table.cells.get(index, ())) != last + 1 or line[cut - 1] in " \t":
            spans = _spans(table, index, line)[: last + 1]
            _, cut = spans[-1]
            padding += separator * (last + 1 - len(spans))
        lines[index] = line[:cut] + padding + joined(more) + line[cut:]
    return lines


def _spans(table: TokenLines, index: int, line: str) -> list[tuple[int, int]]:
    """Return where each cell starts and ends in a line, quotes included."""
    line, separator = line.rstrip("\r\n"), table.separator
    if separator == " ":
        spans = [match.span() for match in _UNSPACED.finditer(line)]
        word_is_a_space = len(spans) < len(table.cells.get(index, ()))
        return [(0, 1), *spans] if word_is_a_space else spans
    cell = f"[^{separator}]*"
    if separator != "\t":  # it may then stand within quotes
        cell = f" *{QUOTED.pattern}|{cell}"
    cells = re.finditer(f"({cell}){separator}", line + separator)
    return [match.span(1) for match in cells]


def _json_lines(
    table: JsonLines,
    names: list[str],
    added: Sequence[Cells],
    changed: Mapping[int, list[str]],
) -> list[str]:
    lines, fields = table.lines.copy(), table.header
    taken = {*chain(*table.records.values())}
    while taken & {*names}:  # the file has been tagged before
        names = [f"{name}_" for name in names]
    predicted, *others = zip(*added)
    columns = {fields[column]: iter(values) for column, values in changed.items()}
    columns |= zip(names, map(iter, [_numbers_as_before(table, predicted), *others]))
    for index, record in table.records.items():
        length = len(record[fields[0]])
        own = {name: [*islice(values, length)] for name, values in columns.items()}
        line_end = lines[index][len(lines[index].rstrip("\r\n")) :]
        lines[index] = json.dumps(record | own, ensure_ascii=False) + line_end
    return lines


def _numbers_as_before(table: JsonLines, labels: Sequence[str]) -> Sequence[Any]:
    """Write predictions that are whole numbers as such, unless the file quotes its own."""
    kinds = set(labels)
    lists = (record[x] for record in table.records.values() for x in table.header[1:])
    if all(map(_WHOLE_NUMBER.fullmatch, kinds)) and kinds.isdisjoint(chain(*lists)):
        return [*map(int, labels)]
    return labels
