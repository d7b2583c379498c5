"""From the many ways of writing a token to its patterns: names, or names with values."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from crfteach.patterns import Patterns

# The name and the length of each vector met. A token that is itself a vector has the name "".
Sizes = set[tuple[str, int]]
# For the start of its components' names and a length, each such vector with its token's row.
SetAside = dict[tuple[str, int], list[tuple[int, np.ndarray]]]

_LONG = 16  # from this length on, a vector is worth keeping whole
_Number = float | int | np.floating | np.integer | np.bool_
_List = list | tuple
_LARGEST = 1e30  # beyond any real measurement, and far from overflow when squared


class TokenReader:
    """Checks tokens, and flattens those that are dicts.

    ``{"word": "cat", "next": {"length": 3}}`` gives ``{"word:cat": 1, "next:length": 3}``.
    A list of numbers is a vector: ``{"v": [0.5, 2]}`` gives ``{"v:0": 0.5, "v:1": 2}``.
    Without vectors they are added up, as models saved in format 1 expect.
    Given ``aside``, it puts long vectors there, and leaves them out of the patterns.
    They are copied if ``copy`` is set, since a features function may reuse its array.
    """

    def __init__(
        self,
        vectors: bool = True,
        sizes: Sizes | None = None,
        aside: SetAside | None = None,
        copy: bool = False,
    ) -> None:
        self.vectors, self._aside, self._row = vectors, aside, -1
        self._as_array = np.array if copy else np.asarray
        self.sizes = set() if sizes is None else sizes

    def read(self, token: Any) -> Patterns:
        """Return the next token's patterns."""
        self._row += 1
        if isinstance(token, np.ndarray):
            if self._set_aside("", "", token):
                return []
            token = token.tolist()
        if isinstance(token, _List):
            try:
                "".join(token)  # the quickest way to see that all are strings
                return token
            except TypeError:
                if self._set_aside("", "", token):
                    return []
                if not _is_numeric(token):
                    wrong = next(name for name in token if not isinstance(name, str))
                    fault = f"the pattern name {wrong!r:.40} is not a string"
                    raise ValueError(f"{fault}; numbers go in a dict") from None
            self.sizes.add(("", len(token)))
            return TokenReader(True, self.sizes).read(dict(enumerate(token)))
        if not isinstance(token, Mapping):
            raise ValueError(
                f"a token must be a list of pattern names or a dict, not {token!r:.40}; "
                'X nests as [[["word=the"], ["word=cat"]], ...]. For plain words, use '
                'CRF(features="words"); a features function must return a list for each token'
            )
        values: dict[str, float] = {}
        for key, entry in token.items():
            for name, value in self._flatten(str(key), entry):
                if value != 0:  # a pattern whose value is 0 has not occurred
                    values[name] = values.get(name, 0) + value
        return values

    def _flatten(self, name: str, entry: Any) -> Iterator[tuple[str, float]]:
        if isinstance(entry, str):
            yield f"{name}:{entry}", 1.0
        elif isinstance(entry, _Number) and -_LARGEST < entry < _LARGEST:
            yield name, float(entry)
        elif isinstance(entry, Mapping):
            for key, inner in entry.items():
                yield from self._flatten(f"{name}:{key}", inner)
        elif self.vectors and self._set_aside(name, f"{name}:", entry):
            return
        elif self.vectors and isinstance(entry, np.ndarray):
            yield from self._flatten(name, entry.tolist())
        elif self.vectors and isinstance(entry, _List) and any(map(_is_numeric, entry)):
            self.sizes.add((name, len(entry)))
            for k, inner in enumerate(entry):
                own = f"{name}:{k}" if _is_numeric(inner) else name
                yield from self._flatten(own, inner)
        elif isinstance(entry, list | tuple | set | frozenset):
            if self.vectors and sum(map(_is_numeric, entry)) > 1:
                raise ValueError(f"the pattern {name!r} is a set of numbers; use a list")
            # Sorted, because a set's order changes from one process to the next.
            for inner in sorted(entry, key=repr):
                yield from self._flatten(name, inner)
        else:
            raise ValueError(
                f"the pattern {name!r} has the value {entry!r:.40}; "
                f"use a number below {_LARGEST:g} in size, a string, a list or a dict"
            )

    def _set_aside(self, name: str, prefix: str, entry: Any) -> bool:
        """Keep the entry whole if it is a long, flat vector. Say whether it was."""
        if self._aside is None or not isinstance(entry, np.ndarray | list | tuple):
            return False
        try:
            vector = self._as_array(entry)
        except ValueError:  # its rows have different lengths
            return False
        if vector.ndim != 1 or len(vector) < _LONG or vector.dtype.kind not in "biuf":
            return False
        if hasattr(entry, "mask") or not float(np.abs(vector).max()) < _LARGEST:
            return False  # flattening it names the component at fault
        self.sizes.add((name, len(vector)))
        self._aside.setdefault((prefix, len(vector)), []).append((self._row, vector))
        return True


def read_token(token: Any, vectors: bool = True, sizes: Sizes | None = None) -> Patterns:
    """Check a token, and flatten it as the estimator does if it is a dict.

    Each vector's name and length are added to the set ``sizes``, if that is given.
    """
    return TokenReader(vectors, sizes).read(token)


def _is_numeric(entry: Any) -> bool:
    """Whether this is a number, or a list or an array of nothing else."""
    if isinstance(entry, _List):
        return len(entry) > 0 and all(map(_is_numeric, entry))
    return isinstance(entry, _Number | np.ndarray)
