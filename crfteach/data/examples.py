"""Small examples of our own, for the chapters."""

from typing import NamedTuple

import numpy as np

from crfteach.lattice import Floats


class Example(NamedTuple):
    """A lattice with its names, in the order that the plot functions take."""

    node: Floats
    edge: Floats
    words: list[str]
    labels: list[str]


def running_example() -> Example:
    """The lattice of chapters 2 to 8: four words, three labels and round potentials."""
    phi = [[3, 1, 1], [1, 2, 1], [1, 1, 2], [1, 2, 1]]
    psi = [[1, 3, 2], [1, 2, 2], [4, 1, 2]]
    return Example(np.log(phi), np.log(psi), ["the", "crew", "books", "flights"], [*"BIO"])
