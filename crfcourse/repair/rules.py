"""The table of slips, read from rules.toml, which explains its fields."""

import tomllib
from importlib.resources import files
from typing import NamedTuple

from crfcourse.repair.syntax import Sort

_TABLE = tomllib.loads((files(__package__) / "rules.toml").read_text("utf-8"))
SHARED: dict[str, str] = _TABLE["shared"]


class Rule(NamedTuple):
    """A kind of slip, and the forms that undo it."""

    rank: int
    words: str
    forms: list[str]
    sort: Sort
    anywhere: bool


def _rule(row: dict) -> Rule:
    sort = Sort(sum(Sort[name].value for name in row.get("sorts", []))) or ~Sort(0)
    words = row.get("words") or SHARED[row["shared"]]
    return Rule(row["rank"], words, row["forms"], sort, row.get("anywhere", False))


REWRITES, WRAPPINGS, FAMILIES = (
    [*map(_rule, _TABLE[kind])] for kind in ("rewrites", "wrappings", "families")
)
