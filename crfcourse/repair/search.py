"""Trying a program's edits, the likeliest first, for as long as a counted budget lasts."""

import ast
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from crfcourse.repair.expressions import rewrites
from crfcourse.repair.program import Program
from crfcourse.repair.statements import statement_edits
from crfcourse.repair.syntax import Change, Edit, Site, quoted, sites_in

_WORK_A_NODE = 2  # to compile a tree


@dataclass
class Budget:
    """The work that is left, in lines run and calls made. Seconds would vary with the load."""

    left: float


def search(program: Program, accepts: Callable, budget: Budget, last_rank: int) -> Iterator:
    """Yield each edit whose function is accepted, with that. accepts spends the budget too."""
    for edit in edits_of(program):
        budget.left -= _WORK_A_NODE * len(program.nodes)
        if budget.left < 0 or edit.rank > last_rank:
            return
        try:
            with edit.applied():
                function = program.build()
        except Exception:  # the edit makes no program
            continue
        if accepts(function):
            yield edit, function


def edits_of(program: Program) -> list[Edit]:
    """The edits that suit the values which the program has noted, the likeliest first."""
    functions = [[*sites_in(tree)] for tree in program.functions]
    return sorted((x for sites in functions for x in _edits(sites)), key=lambda x: x.rank)


def _edits(sites: list[Site]) -> Iterator[Edit]:
    alike: dict[tuple[str, str], list[Edit]] = defaultdict(list)
    for site in sites:
        if isinstance(site.node, ast.stmt):
            yield from statement_edits(site, sites)
        seen, subject = {site.text}, _subject(site)
        for rank, words, new in sorted(rewrites(site, sites), key=lambda each: each.rank):
            # Such an edit within a test may do no more than switch it off.
            if rank in (3, 4) and (test := _test_around(site)):
                words = f"the test {quoted(test)} picks out other cases."
            if (text := ast.unparse(ast.fix_missing_locations(new))) not in seen:
                seen.add(text)
                changes = [Change(site.parent, site.field, site.index, new)]
                edit = Edit(rank, site.node.lineno, words.replace("{}", subject), changes)
                alike[site.text, text].append(edit)
                yield edit
    for first, *others in alike.values():
        if others and first.rank < 5:
            words = f"{first.words} That change is made in {1 + len(others)} places."
            changes = [edit.changes[0] for edit in (first, *others)]
            yield Edit(first.rank + 1, first.line, words, changes)


def _test_around(site: Site) -> ast.AST | None:
    tests = [x.test for x in site.parents if isinstance(x, ast.If | ast.While | ast.IfExp)]
    return next((test for test in tests if site.node in ast.walk(test)), None)


def _subject(site: Site) -> str:
    """Name a site so that it can be found on its line."""
    if site.field == "slice" and isinstance(site.node, ast.Tuple | ast.Slice):
        return quoted(site.parent)
    holders = ast.Subscript | ast.Call | ast.BinOp | ast.Compare
    around = [parent for parent in site.parents if isinstance(parent, holders)]
    if around and len(site.text) < 8:
        return f"the {quoted(site.node)} in {quoted(around[-1])}"
    return quoted(site.node)
