"""Without the neural extra, or without the model, the user is told what to do."""

import sys

import pytest

from crfcourse.reproduce import EXPERIMENTS
from crfteach.course import load_pretrained


@pytest.fixture
def without_the_extra(monkeypatch):
    for name in ("huggingface_hub", "torch", "transformers"):
        monkeypatch.setitem(sys.modules, name, None)


def test_without_the_extra_a_chapter_gets_a_notice(without_the_extra, capsys):
    assert load_pretrained("any/model") == (None, None)
    assert "pip install torch transformers" in capsys.readouterr().out


@pytest.mark.corpus
def test_the_experiment_never_does_without(without_the_extra):
    with pytest.raises(OSError, match="needs the extra"):
        next(EXPERIMENTS["transformer"]())
