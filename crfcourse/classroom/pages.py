"""Feedback as HTML pages that need no other file. Whatever a learner wrote stays text."""

import base64
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

import jinja2

from crfcourse.checker.task import FAILED, MARKS, PASSED, Result
from crfcourse.classroom.marking import Marks, unused_lines

_QUOTED = re.compile(r"(the `.*?` in )?`.*?`")  # as in: the `t` in `edge[t]`
_UNSAFE = re.compile(r"[^\w -]")  # in a file's name
_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("crfcourse.classroom"),
    autoescape=True,
    trim_blocks=True,
    undefined=jinja2.StrictUndefined,
)
_TEMPLATES.globals.update(signs=MARKS, passed=PASSED, unused_lines=unused_lines)


def learner_page(own: Marks) -> str:
    """A learner's marks, and for each failure its diagnosis and its case."""
    template = _TEMPLATES.get_template("learner.html")
    return template.render(own=own, picture=_picture, details=_details)


def class_page(learners: Sequence[Marks], pages: list[str], unused: dict[str, str]) -> str:
    """Pass rates, the commonest mistakes, and a link to each learner's page."""
    results = [mark.result for own in learners for mark in own.marks]
    verdicts: dict[str, Counter[str]] = defaultdict(Counter)
    for result in results:
        verdicts[result.task][result.status] += 1
    mistakes = Counter((x.task, _kind(x)) for x in results if x.status == FAILED)
    return _TEMPLATES.get_template("class.html").render(
        learners=learners, pages=pages, unused=unused, verdicts=verdicts, mistakes=mistakes
    )


def page_names(learners: Iterable[str]) -> list[str]:
    """A file name for each learner that is safe, and distinct even where case is ignored."""
    names: dict[str, str] = {}
    for learner in learners:
        name = "for " + _UNSAFE.sub("_", learner)[:60]  # Windows reserves "con" and others
        while name.casefold() in names:
            name += "_"
        names[name.casefold()] = f"learners/{name}.html"
    return [*names.values()]


def _picture(result: Result) -> str:
    from crfcourse.plots.comparison import plot_comparison  # only failures need matplotlib
    from crfcourse.plots.display import png

    return base64.b64encode(png(plot_comparison(**result._picture or {}))).decode()


def _details(result: Result) -> str:
    """The feedback, less the diagnosis, which the page shows above it."""
    text = result._text(hint=f'hint("{result.task}")')
    shown = "".join(f"\n  {line}" for line in result.diagnosis.splitlines())
    return text.replace(shown, "", 1)


def _kind(result: Result) -> str:
    """A diagnosis, less the code that is one learner's own."""
    return _QUOTED.sub("…", result._mistake or result.diagnosis) or "No diagnosis."
