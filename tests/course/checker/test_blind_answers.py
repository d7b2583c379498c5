"""The counts that the reference gives for answers written without sight of the checker."""

import re
from pathlib import Path

import pytest
from blind_answers import ANSWERS, counts, verdict

from crfcourse import SOLUTIONS

PAGE = Path(__file__).parents[3] / "book/reference/checker.md"


@pytest.mark.slow
def test_the_published_counts_hold(monkeypatch):
    monkeypatch.chdir(SOLUTIONS)
    now = counts(ANSWERS, [verdict(item) for item in ANSWERS])
    assert now["verdicts right"] == (len(ANSWERS), len(ANSWERS))
    rows = re.findall(r"^\| ([^|]+) \| (\d+) of (\d+)", PAGE.read_text("utf-8"), re.M)
    published = {name.lower(): (int(count), int(total)) for name, count, total in rows}
    for name, (count, total) in now.items():
        assert count >= published[name][0] and total == published[name][1], name
