"""Edits within a line: those of the table, and those that depend on the rest of the code."""

import ast
import contextlib
import itertools
from collections.abc import Iterator
from typing import Any, NamedTuple

from crfcourse.repair.rules import FAMILIES, REWRITES, SHARED, WRAPPINGS
from crfcourse.repair.syntax import Site, Sort, called, changed, fill, match, parsed

_REDUCTIONS = "sum max min argmax argmin mean reduce logsumexp softmax cumsum flip".split()
_MAKERS = ("zeros", "ones", "full", "empty")
_VALUES = ast.Name | ast.Subscript | ast.Attribute | ast.Call | ast.BinOp | ast.ListComp


class Rewrite(NamedTuple):
    """Another tree for one site, with its rank and words as in a rule."""

    rank: int
    words: str
    new: ast.AST


def rewrites(site: Site, sites: list[Site]) -> Iterator[Rewrite]:
    """Yield what a site might be instead. sites has all those of its function."""
    node = site.node
    yield from _of_form(site)
    if isinstance(node, _VALUES):
        yield from _wrapped(site)
    is_whole_sum = isinstance(node, ast.BinOp) and not isinstance(site.parent, ast.BinOp)
    if is_whole_sum or (site.field == "value" and isinstance(site.parent, ast.stmt)):
        yield from _with_a_term(site, sites)
    if site.field in ("test", "ifs"):
        yield Rewrite(2, "the test {} is turned round.", fill("not A", A=node))
    if isinstance(node, ast.Name) and site.sort != Sort.OTHER:
        yield from _of_name(site, sites)
    elif isinstance(node, ast.Constant):
        yield from _of_constant(site)
    elif isinstance(node, ast.Call):
        yield from _of_call(site, sites)
    elif isinstance(node, ast.Tuple | ast.List) and len(node.elts) <= 4:
        yield from _of_items(site, sites)
    elif isinstance(node, ast.BoolOp):
        for fewer in itertools.combinations(node.values, len(node.values) - 1):
            rest = changed(node, values=[*fewer]) if len(fewer) > 1 else fewer[0]
            yield Rewrite(4, "{} loses one of its parts.", rest)


def _of_form(site: Site) -> Iterator[Rewrite]:
    for rule in REWRITES:
        for form in rule.forms if site.may_be(rule.sort) else []:
            one, both_ways, other = form.partition(" <-> ")
            ways = [(one, other), (other, one)] if both_ways else [form.split(" -> ")]
            for old, new in ways:
                parts: dict[str, Any] = {}
                if match(parsed(old), site.node, parts):
                    with contextlib.suppress(SyntaxError):  # a slice, out of its brackets
                        yield Rewrite(rule.rank, rule.words, fill(new, **parts))


def _wrapped(site: Site) -> Iterator[Rewrite]:
    if called(site.parent) == "len" or getattr(site.parent, "attr", "") == "shape":
        return
    suitable = WRAPPINGS
    indexed = isinstance(site.parent, ast.Subscript) and site.field == "value"
    if indexed or called(site.node) in (*_MAKERS, "range") or site.text.endswith(".inf"):
        suitable = [rule for rule in suitable if rule.anywhere]
    delay = 0 if site.sort else 3  # any wrapping fits what was never reached
    for rank, words, forms, sort, _ in suitable:
        if site.may_be(sort):
            yield from (Rewrite(rank + delay, words, fill(x, A=site.node)) for x in forms)


def _with_a_term(site: Site, sites: list[Site]) -> Iterator[Rewrite]:
    """What a sum or a product may lack: a part of an argument, or a value worked out before."""
    if not (site.sort & Sort.REAL or site.text == "0"):
        return
    sorts = {other.text: other.sort for other in sites if isinstance(other.node, ast.Name)}
    places = _positions(sites)
    columns = ["", ", :, None", *(f", {x}" for x in places if x.isidentifier())]
    for name in (argument.arg for argument in site.parents[0].args.args):
        rows = ["0", "-1", *places] if sorts.get(name, Sort.MATRIX) & Sort.MATRIX else []
        for row, column in itertools.product(rows, columns):
            new = fill(f"A + {name}[{row}{column}]", A=site.node)
            yield Rewrite(6 if column else 5, f"{{}} gains a term from `{name}`.", new)
    for name in (name for name, sort in sorts.items() if sort & Sort.REAL):
        for new in (fill(f"A {sign} {name}", A=site.node) for sign in "+-*/"):
            yield Rewrite(6, f"{{}} is combined with `{name}`.", new)


def _of_name(site: Site, sites: list[Site]) -> Iterator[Rewrite]:
    for other in sites:
        alike = other.sort != Sort.OTHER and (not other.sort or site.may_be(other.sort))
        if isinstance(other.node, ast.Name) and alike:
            rank = 3 if site.sort and other.sort else 5
            yield Rewrite(rank, "another of your variables stands for {}.", other.node)
    if site.field in ("test", "ifs") and site.sort & Sort.INT:
        words = "{} is not taken for false when it is 0."
        yield Rewrite(2, words, fill("A is not None", A=site.node))


def _of_constant(site: Site) -> Iterator[Rewrite]:
    value, parent = site.node.value, site.parent
    if type(value) not in (int, float) or getattr(parent, "arg", "") == "axis":
        return
    if 0 < value < 0.2:
        for size in ("1e-5", "1e-10"):
            yield Rewrite(2, "{} has another size.", fill(size))
    elif value >= 99 and isinstance(parent, ast.UnaryOp):
        yield Rewrite(2, "{} is infinite. A score can be below any number.", fill("np.inf"))
    else:
        for other in (value + 1, value - 1):
            yield Rewrite(1, "{} is another number.", fill(repr(other)))
        if isinstance(parent, ast.Assign | ast.Return | ast.Call | ast.IfExp | ast.List):
            yield Rewrite(2, SHARED["start"], fill("-np.inf"))
            yield Rewrite(4, "{} is much larger.", fill(repr(100 * value)))


def _of_call(site: Site, sites: list[Site]) -> Iterator[Rewrite]:
    call, name = site.node, called(site.node)
    owner = getattr(call.func, "value", None)
    # In x.sum(axis=0) the operand is x, as it is in np.sum(x, axis=0).
    is_method = owner and ast.unparse(owner).split(".")[0] not in ("np", "math", "scipy")
    operands: list = [owner, *call.args] if is_method else call.args

    def given(**values: str | None) -> ast.Call:
        merged: dict = {keyword.arg: keyword.value for keyword in call.keywords}
        merged |= {key: text and fill(text) for key, text in values.items()}
        return changed(call, keywords=[ast.keyword(k, x) for k, x in merged.items() if x])

    for family in FAMILIES:
        for other in family.forms if name in family.forms else []:
            renamed = changed(call.func, attr=other) if owner else fill(other)
            yield Rewrite(family.rank, family.words, changed(call, func=renamed))
    tables = [other.node for other in sites if other.may_be(Sort.MATRIX | Sort.CUBE)]
    if name in _REDUCTIONS and operands and operands[0] in tables:
        named = any(keyword.arg == "axis" for keyword in call.keywords)
        words = "{} works along another axis." if named else "{} is given an axis."
        yield from (Rewrite(1, words, given(axis=x)) for x in ("0", "1", "2", "(1, 2)"))
        yield Rewrite(2, "{} works on the whole array.", given(axis=None))
        yield Rewrite(2, SHARED["spread"], given(keepdims="True"))
        yield Rewrite(4, words, given(axis="-1", keepdims="True"))
    if name in _REDUCTIONS:
        in_logs = fill("np.logaddexp.reduce")
        yield Rewrite(2, SHARED["log_sum"], changed(call, func=in_logs, args=operands))
        for other in ("np.max", "np.sum") if name in ("reduce", "logsumexp") else ():
            plain = changed(call, func=fill(other), args=operands)
            yield Rewrite(3, SHARED["combined"], plain)
    if operands:
        yield Rewrite(4, f"{{}} does without `{name}`.", operands[0])
    for k in range(len(call.args) - 1):
        swapped = changed(call, args=_swapped(call.args, k, k + 1))
        yield Rewrite(3, "two arguments of {} change places.", swapped)


def _of_items(site: Site, sites: list[Site]) -> Iterator[Rewrite]:
    """Rewrites of a tuple, which may be an index, a shape or several results."""
    node, items = site.node, site.node.elts
    words = "two items of {} change their order."
    if site.field == "slice":
        words = SHARED["spread"] if "None" in site.text else SHARED["transposed"]
        for position in map(fill, _positions(sites)):
            longer = changed(node, elts=[position, *items])
            yield Rewrite(3, "{} gets one more index.", longer)
        for k in range(len(items)):
            whole = changed(node, elts=[*items[:k], ast.Slice(), *items[k + 1 :]])
            yield Rewrite(4, SHARED["part"], whole)
    for i, j in itertools.combinations(range(len(items)), 2):
        yield Rewrite(1, words, changed(node, elts=_swapped(items, i, j)))


def _swapped(items: list, i: int, j: int) -> list:
    items = [*items]
    items[i], items[j] = items[j], items[i]
    return items


def _positions(sites: list[Site]) -> list[str]:
    """The whole-number variables that index something, and the same less 1 and plus 1."""
    indices = [x for x in sites if any(isinstance(p, ast.Subscript) for p in x.parents)]
    names = {x.text for x in indices if x.text.isidentifier() and x.may_be(Sort.INT)}
    return [name + step for step in ("", " - 1", " + 1") for name in sorted(names)]
