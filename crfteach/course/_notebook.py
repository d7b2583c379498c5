"""Taking one function out of a learner's notebook, without running all of it.

Only the statements that the function depends on are run, so a broken or endless cell
elsewhere costs nothing, and neither does the order of the cells.
"""

import ast
import dis
import json
import linecache
import re
from collections.abc import Iterator
from pathlib import Path
from types import CodeType
from typing import Any, NamedTuple

from crfteach.course._task import Function


class _Statement(NamedTuple):
    code: CodeType | None  # None stands for a cell that does not compile
    sets: set[str]  # the global names that it binds or changes
    uses: set[str]
    is_import: bool = False
    error: SyntaxError | None = None


def load_function(folder: Path, chapter: int, name: str) -> Function:
    """Return a function from the folder's notebook for a chapter.

    Raises NotImplementedError if there is none, or whatever stops it being defined.
    """
    path = find_notebook(folder, chapter)
    if path is None:
        raise NotImplementedError(f"There is no notebook {chapter:02d}_*.ipynb.")
    return function_in(path, name)


def find_notebook(folder: Path, chapter: int) -> Path | None:
    """Find a chapter's notebook. Copies, such as "04_forward (1)", have longer names."""
    for place in (folder / "exercises", folder):
        if found := [*place.glob(f"{chapter:02d}_*.ipynb")]:
            return min(found, key=lambda path: (len(path.name), path.name))
    return None


def function_in(path: Path, name: str) -> Function:
    """Run what a notebook's function needs, and return it."""
    statements, needed = [*_statements(path)], {name}
    while True:
        chosen = [
            s for s in statements if s.sets & needed or (s.is_import and "*" in s.sets)
        ]
        if (grown := needed.union(*(s.uses for s in chosen))) == needed:
            break
        needed = grown
    namespace: dict[str, Any] = {"__name__": "__notebook__"}
    waiting = sorted(chosen, key=lambda s: not s.is_import)
    for _ in range(3):  # what fails for want of a later cell gets another chance
        errors = {id(s): error for s in waiting if (error := _run(s, namespace))}
        waiting = [s for s in waiting if id(s) in errors]
    for statement in waiting:
        if (statement.sets & needed) - namespace.keys():
            raise errors[id(statement)]
    if not callable(namespace.get(name)):
        raise NotImplementedError(f"{path.name} defines no function {name}.")
    return namespace[name]


def read_cells(path: Path) -> list[dict[str, Any]]:
    """Return a notebook's cells, each source as one string."""
    try:
        cells = json.loads(path.read_bytes())["cells"]
        return [
            {"cell_type": "", **cell, "source": "".join(cell["source"])} for cell in cells
        ]
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        raise ValueError(f"{path.name} is damaged, or is not a notebook") from error


def _run(statement: _Statement, namespace: dict[str, Any]) -> BaseException | None:
    try:
        if statement.code:
            exec(statement.code, namespace)
    except (Exception, SystemExit) as error:
        return error
    return statement.error


def _statements(path: Path) -> Iterator[_Statement]:
    modules: set[str] = set()
    for number, cell in enumerate(read_cells(path), 1):
        if cell["cell_type"] != "code":
            continue
        place, source = f"{path.name}, cell {number}", cell["source"]
        linecache.cache[place] = (len(source), None, source.splitlines(True), place)
        try:
            body = _parse(source, place).body
            codes = [compile(ast.Module([node], []), place, "exec") for node in body]
        except (SyntaxError, ValueError) as error:
            defined = set(
                re.findall(r"^(?:def |class )? *(\w+) *(?:[:=]|\(.*:)", source, re.M)
            )
            defined |= set(re.findall(r"^def +(\w+)", source, re.M))
            yield _Statement(None, defined, set(), error=SyntaxError(str(error)))
            continue
        for node, code in zip(body, codes):
            sets = _names(code, "STORE_NAME")
            if isinstance(node, ast.Import | ast.ImportFrom):
                modules |= sets
                yield _Statement(code, sets or {"*"}, set(), is_import=True)
            else:
                sets |= _changed(node) - modules  # np.save(…) does not change np
                yield _Statement(code, sets, _loaded(code))


def _parse(source: str, place: str) -> ast.Module:
    """Parse a cell. If it is not plain Python, its magics and shell lines are dropped."""
    try:
        return ast.parse(source, place)
    except SyntaxError:
        source = re.sub(r"^( *)%time +", r"\1", source, flags=re.M)
        magic = r"^( *)(?:(?:\w+ *= *)?(?:%+[a-z]|![^=]|\?).*|[\w.]+\?+)$"
        return ast.parse(re.sub(magic, r"\1pass", source, flags=re.M), place)


def _names(code: CodeType, *operations: str) -> set[str]:
    return {step.argval for step in dis.get_instructions(code) if step.opname in operations}


def _loaded(code: CodeType) -> set[str]:
    """The global names that code reads, in nested functions too."""
    nested = (_loaded(inner) for inner in code.co_consts if isinstance(inner, CodeType))
    return _names(code, "LOAD_NAME", "LOAD_GLOBAL").union(*nested)


def _changed(statement: ast.stmt) -> set[str]:
    """The names whose contents a statement may change: table[k] = 1, or table.update()."""
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return set()
    names = set()
    for node in ast.walk(statement):
        target: ast.AST | None = None
        if isinstance(node, ast.Subscript | ast.Attribute) and isinstance(
            node.ctx, ast.Store
        ):
            target = node
        elif isinstance(node, ast.Expr) and isinstance(node.value, ast.Call):
            target = getattr(node.value.func, "value", None)
        while isinstance(target, ast.Subscript | ast.Attribute):
            target = target.value
        if isinstance(target, ast.Name):
            names.add(target.id)
    return names
