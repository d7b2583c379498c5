"""The sources' experiments, one module each: their data, models and published figures."""

from importlib import import_module

from crfteach._released import moved

__all__ = ["chunking", "guide", "label_bias", "mixed_order", "optimisers", "pos", "zulu"]
__getattr__ = moved(EXPERIMENTS="crfcourse.reproduce:EXPERIMENTS")
for _name in __all__:  # each was released with its table, as ``run``
    _table = moved(run=f"crfcourse.reproduce:EXPERIMENTS:{_name.replace('_', '-')}")
    vars(import_module(f"{__name__}.{_name}"))["__getattr__"] = _table
