"""JSON Lines: a sentence on each line, as {"tokens": [...], "ner_tags": [...]}."""

import json
import re
import warnings
from itertools import chain
from typing import Any

from crfteach.data._layout import PREDICTED, Options, names_a
from crfteach.data._table import Table

_SHAPE = 'a line should hold one sentence, as {"tokens": ["Ann"], "tags": ["B-PER"]}'
_SURROGATE = re.compile("[\ud800-\udfff]")  # JSON can escape one without its partner


class JsonLines(Table):
    """The columns are the fields with an item for each token. A token's place is its number."""

    def __init__(self, lines: list[str], name: str, options: Options) -> None:
        super().__init__(lines, name)
        self.records = {k: self._parse(k) for k, line in enumerate(lines) if line.strip()}
        self._line_of: list[int] = []
        self.guessed_words: str | None = None  # their field, if no name marks it
        self.header = self._find_fields(options) if self.records else []
        self.columns = [*range(len(self.header))]
        for index, record in self.records.items():
            self.starts.add(len(self.cells))
            for items in zip(*(record[field] for field in self.header)):
                self.cells[len(self.cells)] = ["" if x is None else str(x) for x in items]
                self._line_of.append(index)
        for place in [
            t for t, row in self.cells.items() if _SURROGATE.search("".join(row))
        ][:1]:
            self.warn(place, "half an emoji (a lone surrogate) is kept as it is")

    def where(self, place: int) -> str:
        """Name the file and the line of a token."""
        return super().where(self._line_of[place])

    def _parse(self, index: int) -> dict[str, Any]:
        try:
            record = json.loads(self.lines[index])
        except (ValueError, RecursionError) as error:
            cause = f"not JSON ({getattr(error, 'msg', error)})"
            raise self._bad_line(index, cause) from None
        if not isinstance(record, dict):
            raise self._bad_line(index, "not a JSON object")
        return record

    def _find_fields(self, options: Options) -> list[str]:
        """Return the fields that are columns, once every line is seen to have them."""
        records = self.records
        fields = [*dict.fromkeys(chain(*records.values()))]
        lengths = {f: [_length(x.get(f)) for x in records.values()] for f in fields}
        lists = [field for field in fields if any(lengths[field])]
        named = [field for field in lists if names_a("word", field, options)]
        if not named and (not lists or any(names_a("word", f, options) for f in fields)):
            if all(0 in lengths[field] for field in fields[:1]):
                return []  # there are only empty sentences
            cause = "there is no list of tokens; split any text, and turn spans to labels"
            raise self._bad_line(next(iter(records)), cause)
        others = [field for field in lists if not names_a("label", field, options)]
        words, columns = (named or others or lists)[0], []
        for field in lists:
            pairs = zip(records, lengths[field], lengths[words])
            misfits = [k for k, own, wanted in pairs if own is None or own != wanted]
            # Other lists, such as one of names found, may be as long by chance.
            needed = field == words or names_a("label", field, options)
            if misfits and (needed or 2 * len(misfits) < len(records)):
                cause = f"{field!r} needs a string or a number for each token"
                raise self._bad_line(misfits[0], cause)
            if not misfits:
                columns.append(field)
        if not named and not options.word_column:
            self.guessed_words = words
            if len({*others} & {*columns} - {PREDICTED}) > 1:
                warnings.warn(
                    f"{self.name}: taking {words!r} for the words; --word-column chooses",
                    stacklevel=2,
                )
        return columns

    def _bad_line(self, index: int, cause: str) -> ValueError:
        return ValueError(f"{super().where(index)}: {cause}; {_SHAPE}")


def _length(value: Any) -> int | None:
    """The length of a list of strings or numbers, and None for anything else."""
    flat = isinstance(value, list) and not {list, dict} & {*map(type, value)}
    return len(value) if flat else None
