"""Ways to write chunks as labels. ``evaluation.chunks`` reads all of them."""

from collections.abc import Sequence

from crfteach.evaluation import chunks


def to_iobes(labels: Sequence[str]) -> list[str]:
    """Rewrite chunk labels so that E marks a last token, and S a chunk of one."""
    written = ["O"] * len(labels)
    for kind, start, end in chunks(labels):
        prefixes = "S" if end - start == 1 else "B" + "I" * (end - start - 2) + "E"
        written[start:end] = [f"{prefix}-{kind}" if kind else prefix for prefix in prefixes]
    return written
