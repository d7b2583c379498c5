"""Parts of speech."""

from collections.abc import Iterator

from crfteach.data.datasets import load_tagging
from crfteach.experiments import pos


def run() -> Iterator[tuple]:
    """Part-of-speech tagging by HMM, MEMM and CRF, on a smaller corpus than the published."""
    data = load_tagging(stand_in=False)
    for name, published in pos.PUBLISHED.items():
        measured = pos.errors(data, name)
        for metric, *figures in zip(("error", "unseen-word error"), published, measured):
            yield name, metric, *figures
