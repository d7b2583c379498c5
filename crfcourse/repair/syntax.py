"""Places in a function's syntax tree, patterns that match them, and edits to them."""

import ast
import contextlib
import enum
import functools
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

_CHANGING = "append extend insert add update pop popleft remove discard setdefault".split()


class Sort(enum.Flag):
    """What values an expression has been seen to have."""

    INT = enum.auto()
    FLOAT = enum.auto()
    VECTOR = enum.auto()
    MATRIX = enum.auto()
    CUBE = enum.auto()
    INTEGER_ARRAY = enum.auto()  # beside one of the three above
    LIST = enum.auto()
    TEXT = enum.auto()
    OTHER = enum.auto()
    ARRAY = VECTOR | MATRIX | CUBE
    REAL = FLOAT | ARRAY
    SEQUENCE = LIST | ARRAY


@dataclass
class Site:
    """An expression or a statement, and where it stands."""

    node: Any
    parents: tuple[Any, ...]  # from the function's definition inwards
    field: str  # of the nearest parent
    index: int | None  # if that field is a list
    sort: Sort

    @property
    def parent(self) -> Any:
        """The node that holds it."""
        return self.parents[-1]

    @functools.cached_property
    def text(self) -> str:
        """Its source."""
        return ast.unparse(self.node)

    def may_be(self, sort: Sort) -> bool:
        """Whether its value may be of this sort. What was never reached may be anything."""
        return not self.sort or bool(self.sort & sort)


class Change(NamedTuple):
    """What to put in a field of a node, or at an index of that field."""

    node: ast.AST
    field: str
    at: int | None
    new: Any


class Edit(NamedTuple):
    """One slip undone. The lower its rank, the likelier the slip."""

    rank: int
    line: int
    # These describe the edit and never guess at intent, so they are true of any that works.
    words: str
    changes: list[Change]

    @contextlib.contextmanager
    def applied(self) -> Iterator[None]:
        """Change the tree for a while."""
        before = [getattr(change.node, change.field) for change in self.changes]
        try:
            for node, field, at, new in self.changes:
                if at is not None:
                    items = getattr(node, field)
                    new = [*items[:at], new, *items[at + 1 :]]
                setattr(node, field, new)
            yield
        finally:
            for change, old in zip(self.changes, before):
                setattr(change.node, change.field, old)


def sites_in(node: ast.AST, parents: tuple = ()) -> Iterator[Site]:
    """Every statement, and every expression that is read, in the order of the text."""
    parents = (*parents, node)
    for field, value in ast.iter_fields(node):
        children = enumerate(value) if isinstance(value, list) else [(None, value)]
        for index, child in children:
            if not isinstance(child, ast.AST) or field in ("annotation", "returns"):
                continue
            if isinstance(child, ast.Expr) and isinstance(child.value, ast.Constant):
                continue  # a docstring
            if isinstance(child, ast.stmt) or (is_read(child) and field != "func"):
                yield Site(child, parents, field, index, getattr(child, "sort", Sort(0)))
            yield from sites_in(child, parents)


def is_read(node: ast.AST) -> bool:
    """Whether a node is an expression, and not the target of an assignment."""
    return isinstance(node, ast.expr) and not isinstance(getattr(node, "ctx", 0), ast.Store)


def called(node: ast.AST) -> str:
    """The last name of the function, if this is a call."""
    function = getattr(node, "func", None)
    return getattr(function, "attr", "") or getattr(function, "id", "")


def names_in(tree: ast.AST, use: type = ast.expr_context) -> set[str]:
    """The names in a tree, or only those with one use: ast.Load or ast.Store."""
    names = [node for node in ast.walk(tree) if isinstance(node, ast.Name)]
    return {name.id for name in names if isinstance(name.ctx, use)}


def changed_in(tree: ast.AST) -> set[str]:
    """The names whose values a tree changes in place."""
    targets: list[Any] = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Subscript) and not is_read(node):
            targets.append(node)
        elif called(node) in _CHANGING and isinstance(node, ast.Call):
            targets.append(node.func)
    return {re.split(r"\W", ast.unparse(target))[0] for target in targets}


@functools.cache
def parsed(pattern: str) -> Any:
    """The tree of a pattern, such as a form in rules.toml."""
    if pattern.startswith(":") or pattern.endswith(":"):  # a slice needs its brackets
        return parsed(f"x[{pattern}]").slice
    statement = ast.parse(pattern).body[0]
    return statement.value if isinstance(statement, ast.Expr) else statement


def match(pattern: Any, node: Any, parts: dict[str, Any]) -> bool:
    """Whether a tree has the pattern's form. parts gains what each letter stood for."""
    if isinstance(pattern, ast.Name) and pattern.id.isupper():
        parts[pattern.id] = node
        return isinstance(node, ast.Name if pattern.id == "N" else ast.expr)
    if isinstance(pattern, list):
        same_length = len(pattern) == len(node)
        return same_length and all(match(*pair, parts) for pair in zip(pattern, node))
    if not isinstance(pattern, ast.AST):
        return pattern == node and isinstance(pattern, bool) == isinstance(node, bool)
    return type(pattern) is type(node) and all(
        match(value, getattr(node, field), parts)
        for field, value in ast.iter_fields(pattern)
        if field != "ctx"
    )


def fill(pattern: str, **parts: ast.AST) -> Any:
    """Make the tree of a pattern, with the given tree for each capital letter."""

    def filled(form: Any) -> Any:
        if isinstance(form, ast.Name) and form.id in parts:
            return parts[form.id]
        if isinstance(form, list):
            return [filled(item) for item in form]
        if isinstance(form, ast.AST):
            return changed(form, **{name: filled(x) for name, x in ast.iter_fields(form)})
        return form

    tree = filled(parsed(pattern))
    if isinstance(tree, ast.stmt):  # what was written to may now be read as well
        return ast.parse(ast.unparse(tree)).body[0]
    return tree


def changed(node: Any, **fields: Any) -> Any:
    """A copy of one node, with some fields replaced."""
    return ast.copy_location(type(node)(**dict(ast.iter_fields(node)) | fields), node)


def quoted(node: ast.AST) -> str:
    """A node's source, short enough to stand in a sentence."""
    text = ast.unparse(node).partition("\n")[0]
    return f"`{text}`" if len(text) <= 44 else f"`{text[:40]} …`"
