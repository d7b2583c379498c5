"""Mixed-order sources."""

from collections.abc import Iterator

from crfteach.experiments import mixed_order


def run() -> Iterator[tuple]:
    """HMM, MEMM and CRF as a source turns from first to second order."""
    for blend in mixed_order.BLENDS:
        for name, error in mixed_order.errors(blend, sources=10, count=1000).items():
            yield f"blend {blend:g}, {name}", "error", None, error
