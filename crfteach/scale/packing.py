"""Sentences stored position by position, so that no padding or mask is needed.

Sentences abcd, ef and gh, longest first, become the rows  aeg bfh c d.  The tokens
at one position lie side by side, and those that go on to the next lie first.
"""

from functools import cached_property

import numpy as np

from crfteach.lattice import Indices


class Packing:
    """The row order for D sentences of the given lengths, longest first."""

    def __init__(self, lengths: Indices) -> None:
        self.sentences = len(lengths)
        # widths[t] is how many sentences reach position t.
        self._widths = np.searchsorted(-lengths, -np.arange(lengths[0]))
        self._starts = np.cumsum(self._widths) - self._widths
        self.position = np.repeat(np.arange(lengths[0]), self._widths)  # (N,)
        rows = np.arange(len(self.position))
        self.sentence = rows - self._starts[self.position]  # (N,)
        # Each row after the first D ends an edge; previous (N-D,) is where it began.
        later = slice(self.sentences, None)
        self.previous = rows[later] - self._widths[self.position[later] - 1]

    @cached_property
    def steps(self) -> list[tuple[slice, slice, slice]]:
        """For each t from 1: the rows at t - 1 that go on, the rows at t, their edges."""
        starts, first = self._starts.tolist(), self.sentences
        return [
            (
                slice(before, before + width),
                slice(here, here + width),
                slice(here - first, here - first + width),
            )
            for before, here, width in zip(starts, starts[1:], self._widths[1:].tolist())
        ]

    def rows_of(self, sentence: int) -> Indices:
        """(T,): the rows of one sentence, from left to right."""
        return self._starts[self._widths > sentence] + sentence
