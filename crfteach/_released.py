"""Names and calls that were released, kept working now that their code lives elsewhere.

That code is loaded only when a program asks for it.
"""

import inspect
from collections.abc import Callable
from functools import wraps
from importlib import import_module
from typing import Any, TypeVar

_Class = TypeVar("_Class", bound=type)


def moved(**places: str) -> Callable[[str], Any]:
    """Return a module's ``__getattr__``, which finds names at "module:name[:key]"."""

    def find(name: str) -> Any:
        if name not in places:
            raise AttributeError(f"this module has no attribute {name!r}")
        module, new_name, *key = places[name].split(":")
        found = getattr(import_module(module), new_name)
        return found[key[0]] if key else found

    return find


def with_batch_methods(cls: _Class) -> _Class:
    """Give features ``restricted``, ``indices_of`` and ``potentials(..., sentences)``."""
    for_one = vars(cls)["potentials"]

    @wraps(for_one)
    def potentials(self: Any, weights: Any, patterns: Any, sentences: int = 1) -> Any:
        node, edge = for_one(self, weights, patterns)
        # In a batch, no edge leads into any sentence's first row.
        return node, edge[sentences - 1 :] if self.on_edges else edge

    def restricted(self: Any, patterns: Any) -> Any:
        """Return the smaller model of this kind that has only the given patterns."""
        return import_module("crfteach.scale._submodel").restricted(self, patterns)

    def indices_of(self: Any, patterns: Any) -> Any:
        """Locate the weights of ``restricted(patterns)`` in this model's vector."""
        return import_module("crfteach.scale._submodel").indices_of(self, patterns)

    vars(potentials)["__signature__"] = inspect.signature(potentials, follow_wrapped=False)
    for method in (potentials, restricted, indices_of):
        setattr(cls, method.__name__, method)
    return cls
