"""A notebook as a list of statements, each with the names that it gives and needs."""

import ast
import contextlib
import importlib
import re
import symtable
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

_DEFINITIONS = (ast.FunctionDef, ast.ClassDef)
_IN_PLACE = {"add", "append", "extend", "fill", "insert", "setdefault", "sort", "update"}
_MARKER = re.compile(r"^ *# (BEGIN|END) SOLUTION\n?", re.M)
# IPython's form of a magic that only wraps code, as in get_ipython().run_cell_magic('time', …
_WRAPPER = re.compile(r"get_ipython\(\)\.run_\w+_magic\('(time|capture|prun)'")


class Statement(NamedTuple):
    """One statement at the top level of a cell."""

    place: int  # counted through the whole notebook
    text: str  # as typed, with its comments
    node: ast.stmt
    gives: frozenset[str]  # the names that it binds, or changes in place
    needs: frozenset[str]


class Notebook:
    """Tells which statements a name rests on. It runs none of them."""

    def __init__(self, cells: Iterable[str]) -> None:
        self.statements: list[Statement] = []
        self.last_check: dict[str, int] = {}  # for each task, a place
        for cell in cells:
            for text, node in _split(_MARKER.sub("", cell)):
                with contextlib.suppress(SyntaxError, ImportError):
                    self._read(text, node)

    def giver(self, name: str, place: int) -> Statement | None:
        """The last statement to give a name before a place, or else the first after it."""
        givers = [each for each in self.statements if name in each.gives]
        before = [each for each in givers if each.place < place]
        return before[-1] if before else next(iter(givers), None)

    def givers(self, statement: Statement, place: int) -> dict[str, Statement | None]:
        """Where its names come from. A function finds them when it is called, at place."""
        if not isinstance(statement.node, _DEFINITIONS):
            place = statement.place
        return {name: self.giver(name, place) for name in sorted(statement.needs)}

    def beneath(self, statement: Statement, place: int) -> list[Statement]:
        """A statement and all that it rests on, in the notebook's order."""
        found = [statement]
        for each in found:
            for giver in self.givers(each, place).values():
                if giver and giver not in found:
                    found.append(giver)
        return sorted(found, key=lambda each: each.place)

    def _read(self, text: str, node: ast.stmt) -> None:
        match node:
            case ast.Import() | ast.ImportFrom():
                for line in _one_name_each(node):
                    self._add(line)
            case ast.Assign([target], ast.Call(ast.Name("my_parts"), names)):
                for local, name in zip(getattr(target, "elts", [target]), names):
                    self._add(f"{ast.unparse(local)} = my_parts({ast.unparse(name)})")
            case ast.Expr(ast.Call(ast.Name("check"), [ast.Constant(str(task)), answer])):
                if ast.unparse(answer) != task:  # it was handed in under another name
                    self._add(f"{task} = {ast.unparse(answer)}")
                self.last_check[task] = len(self.statements)
            case ast.FunctionDef() if _is_stub(node):
                pass
            case _:
                self._add(text)

    def _add(self, text: str) -> None:
        node, table = ast.parse(text).body[0], symtable.symtable(text, "cell", "exec")
        gives = {x.get_name() for x in table.get_symbols() if x.is_local()}
        needs = {*_globals_read(table)} - {"my_parts"}  # each part stands for itself
        if not isinstance(node, _DEFINITIONS):
            changed = {*_changed_in_place(node)} - self._imported()
            gives, needs = gives | changed, needs | changed
        names = frozenset(gives), frozenset(needs)
        self.statements.append(Statement(len(self.statements), text, node, *names))

    def _imported(self) -> set[str]:
        imports = [each for each in self.statements if isinstance(each.node, ast.Import)]
        return {name for each in imports for name in each.gives}


def renamed(statement: Statement, names: Mapping[str, str]) -> str:
    """The statement's text with other names, and nothing else changed."""
    names = {old: new for old, new in names.items() if old != new}
    node: Any = ast.parse(statement.text).body[0]
    if names and isinstance(node, ast.Import | ast.ImportFrom):
        (node.names[0].asname,) = names.values()
        return ast.unparse(node)
    lines = [line.encode() for line in statement.text.split("\n")]  # columns count bytes
    uses = [x for x in ast.walk(node) if isinstance(x, ast.Name)]
    spots = [(x.lineno - 1, x.col_offset, x.id) for x in uses]
    if isinstance(node, _DEFINITIONS):
        spots.append((node.lineno - 1, lines[node.lineno - 1].index(b" "), node.name))
    for row, column, old in sorted(spots, reverse=True):
        if old in names:
            rest = lines[row][column:].replace(old.encode(), names[old].encode(), 1)
            lines[row] = lines[row][:column] + rest
    return b"\n".join(lines).decode()


def _split(cell: str) -> Iterator[tuple[str, ast.stmt]]:
    """A cell's statements, each with the comments above and within it."""
    try:
        nodes = ast.parse(cell).body
    except (SyntaxError, ValueError):
        if (python := _without_magics(cell)) != cell:
            yield from _split(python)
        return
    lines, done = cell.split("\n"), 0
    for node, following in zip(nodes, [*nodes[1:], None]):
        end = node.end_lineno or 0
        while end < len(lines) and lines[end].startswith(" ") and "#" in lines[end]:
            end += 1  # a comment closes the body
        text = "\n".join(lines[done:end]).strip("\n").rstrip()
        if node.col_offset or (following and following.lineno == node.end_lineno):
            text = ast.unparse(node)  # a = 1; b = 2
        done = end
        if _WRAPPER.match(ast.unparse(node)):
            yield from _split(node.value.args[-1].value)  # type: ignore[attr-defined]
        else:
            yield text, node


def _without_magics(cell: str) -> str:
    try:
        from IPython.core.inputtransformer2 import TransformerManager

        return TransformerManager().transform_cell(cell)
    except (ImportError, SyntaxError, RuntimeError):  # in a browser there is no IPython
        return cell


def _one_name_each(node: ast.Import | ast.ImportFrom) -> list[str]:
    names = [ast.unparse(alias) for alias in node.names]
    if isinstance(node, ast.Import):
        return [f"import {name}" for name in names]
    if names == ["*"]:
        module = importlib.import_module(node.module or "")
        names = getattr(module, "__all__", dir(module))
    return [f"from {node.module} import {name}" for name in names if name[0] != "_"]


def _is_stub(function: ast.FunctionDef) -> bool:
    body = function.body[1:] if ast.get_docstring(function) else function.body
    return [ast.unparse(line) for line in body] == ["raise NotImplementedError"]


def _globals_read(table: symtable.SymbolTable) -> Iterator[str]:
    for symbol in table.get_symbols():
        if symbol.is_global() and symbol.is_referenced():
            yield symbol.get_name()
    for inner in table.get_children():
        yield from _globals_read(inner)


def _changed_in_place(statement: ast.stmt) -> Iterator[str]:
    """The x of x += 1, x[k] = 1 and x.append(1)."""
    for node in ast.walk(statement):
        match node:
            case ast.AugAssign(ast.Name(name)):
                yield name
            case ast.Subscript(ast.Name(name), _, ast.Store()):
                yield name
            case ast.Attribute(ast.Name(name), _, ast.Store()):
                yield name
            case ast.Expr(ast.Call(ast.Attribute(ast.Name(name), method))):
                if method in _IN_PLACE:
                    yield name
