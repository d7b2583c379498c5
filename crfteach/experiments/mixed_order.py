"""HMM, MEMM and CRF on synthetic sources that break their first-order assumption."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from crfteach.evaluation import evaluate
from crfteach.experiments._common import fit
from crfteach.model import CRF
from crfteach.rivals import HMM, MEMM

BLENDS = (0.0, 0.25, 0.5, 0.75, 1.0)
_LABELS, _SYMBOLS, _LENGTH = 5, 26, 25


def sample(
    blend: float, count: int, source: int
) -> tuple[list[list[str]], list[list[str]]]:
    """Draw sequences from the random source of that number.

    With probability blend, a label depends on the two before it and not just one; and
    likewise a symbol depends on the symbol before it as well as on its label.
    """
    random = np.random.default_rng(source)
    # Small concentrations make each row favour a few outcomes.
    moves = [random.dirichlet([0.3] * _LABELS, (n, _LABELS)) for n in (1, _LABELS)]
    emissions = [random.dirichlet([0.1] * _SYMBOLS, (n, _LABELS)) for n in (1, _SYMBOLS)]
    move = (1 - blend) * moves[0] + blend * moves[1]
    emission = (1 - blend) * emissions[0] + blend * emissions[1]
    x = [*random.integers(_LABELS, size=(2, count))]
    z = [random.integers(_SYMBOLS, size=count)]
    for _ in range(_LENGTH):
        x.append(random.multinomial(1, move[x[-2], x[-1]]).argmax(axis=1))
        z.append(random.multinomial(1, emission[z[-1], x[-1]]).argmax(axis=1))
    symbols, labels = np.transpose(z[1:]), np.transpose(x[2:])
    return symbols.astype(str).tolist(), labels.astype(str).tolist()


def errors(blend: float, sources: int, count: int) -> dict[str, float]:
    """Each model's token error in percent, with count sequences to train and to test on."""
    totals = dict.fromkeys(["HMM", "MEMM", "CRF"], 0.0)
    totals |= {f"{name} with the symbol before": 0.0 for name in ("MEMM", "CRF")}
    for source in range(sources):
        X, y = sample(blend, 2 * count, source)
        models: list[HMM | CRF] = [HMM().fit(X[:count], y[:count])]
        for features, kind in product((_symbol, _symbol_pair), (MEMM, CRF)):
            model = kind(features=features, tolerance=1e-4, progress=False)
            models.append(fit(model, X[:count], y[:count]))
        for name, fitted in zip(totals, models):
            totals[name] += 100 - evaluate(y[count:], fitted.predict(X[count:])).accuracy
    return {name: total / sources for name, total in totals.items()}


def _symbol(symbols: Sequence[str]) -> list[list[str]]:
    return [[symbol] if t else [symbol, "first"] for t, symbol in enumerate(symbols)]


def _symbol_pair(symbols: Sequence[str]) -> list[list[str]]:
    pairs = zip(_symbol(symbols), ["", *symbols])
    return [[*names, f"{before} {names[0]}"] for names, before in pairs]
