"""``CRF``: the estimator that ties patterns, features, trainers and decoding together."""

import os
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Self

import numpy as np

from crfteach import _inputs, _model_file, _training
from crfteach._settings import Settings
from crfteach.data.pattern_sets import PATTERN_SETS
from crfteach.features import Features
from crfteach.lattice import Floats, Indices
from crfteach.patterns import Patterns, pattern_matrix, select_patterns
from crfteach.scale import passes
from crfteach.scale.batch import Batch
from crfteach.scale.corpus import Corpus
from crfteach.trainers.monitor import Step, TrainingWarning

Sequences = Iterable[Sequence[Any]]


class CRF(Settings):
    """A linear-chain conditional random field.

    Options:
        trainer: "lbfgs", "sga" or "perceptron".
        association: what patterns are tied to: "node", "edge" or "both".
        sigma: the Gaussian prior's standard deviation. The perceptron has no prior.
        min_count: patterns seen fewer times in training are dropped.
        max_iterations: None gives the guide's 500, 20 or 100, by trainer.
        tolerance: L-BFGS stops when the loss falls by less than this fraction.
        n_jobs: threads that share the loss and its gradient; -1 is one for each core.
        random_state: the seed for the order in which online trainers see sentences.
        features: None if X holds patterns, or the pattern set that makes them from
            rows of columns: "words" or "chunking".
        learning_rate: None gives the guide's 0.1 for sga and 0.01 for the perceptron.
        batch_size: sentences in a step of an online trainer.
        rescale: whether L-BFGS works on rescaled weights, which takes fewer steps.
        block_size: tokens worked on at once, which bounds memory. None chooses it.
        cluster: a Dask client or scheduler address, to use in place of threads.
        progress: whether to show a progress bar.

    After ``fit``:
        labels_: the S label names, sorted.
        patterns_: the M pattern names, each with its index.
        weights_: the flat weight vector, laid out as ``crfteach.features`` describes.
        history_: a record of each step, with .loss, .seconds and .evaluations.
        stop_reason_: why training ended, in words.
        metadata_: a dict of plain data, yours to fill, that is saved with the model.
    """

    def fit(
        self,
        X: Sequences,
        y: Iterable[Sequence[str]],
        callback: Callable[[Step, Floats], object] | None = None,
    ) -> Self:
        """Learn weights from sequences of tokens and their sequences of labels.

        ``callback(step, weights)`` is called after each step.
        """
        self._check_settings()
        extract = PATTERN_SETS.get(self.features)
        tokens, lengths = _inputs.read_sequences(X, extract)
        names, labels = _inputs.read_labels(y, lengths)
        patterns = select_patterns(tokens, self.min_count)
        features = Features(self.association, len(patterns), len(names))
        _training.check_size(self, features)
        corpus = Corpus(pattern_matrix(tokens, patterns), labels, lengths[lengths > 0])
        del tokens  # the matrix has replaced them, and they can be large
        start = np.zeros(features.size)
        outcome, self.history_ = _training.train(self, features, corpus, start, callback)
        self.labels_, self.patterns_, self.weights_ = names, patterns, outcome.weights
        self.stop_reason_ = outcome.reason
        self.metadata_: dict[str, Any] = {}
        # Kept apart from the options, which may change while these weights stay.
        self._features, self._extract = features, extract
        self._fitted_options = self.get_params() | {"cluster": None}
        if not outcome.finished:
            warnings.warn(
                f"training stopped: {outcome.reason}", TrainingWarning, stacklevel=2
            )
        return self

    def predict(self, X: Sequences) -> list[list[str]]:
        """Return the labels of each sequence's best path."""
        tokens, lengths = self._read(X)
        path = np.empty(len(tokens), np.intp)
        for batch, node, edge in self._lattices(tokens, lengths):
            path[batch.rows] = passes.best_paths(node, edge, batch.packing)
        return _cut([self.labels_[s] for s in path.tolist()], lengths)

    def predict_marginals(self, X: Sequences) -> list[list[dict[str, float]]]:
        """Return, for each token of each sequence, the probability of each label."""
        tokens, lengths = self._read(X)
        table = np.empty((len(tokens), len(self.labels_)))
        for batch, node, edge in self._lattices(tokens, lengths):
            table[batch.rows] = passes.forward_backward(node, edge, batch.packing).node
        return _cut([dict(zip(self.labels_, row)) for row in table.tolist()], lengths)

    def lattice(self, sequence: Sequence[Any]) -> tuple[Floats, Floats]:
        """Return one sequence's node and edge scores, with labels as in ``labels_``."""
        tokens, _ = self._read([sequence])
        patterns = pattern_matrix(tokens, self.patterns_)
        node, edge = self._features.potentials(self.weights_, patterns)
        return node, edge.copy()  # not a view that could change the weights

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the model to a file, under exactly this name."""
        self._require_fitted()
        header = {
            "options": self._fitted_options,
            "labels": self.labels_,
            "patterns": list(self.patterns_),
            "history": self.history_,
            "stop_reason": self.stop_reason_,
            "metadata": self.metadata_,
        }
        _model_file.write(path, header, self.weights_)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Read a model that ``save`` wrote. No code in the file is run."""
        header, weights = _model_file.read(path)
        try:
            model = cls(**header["options"] | {"cluster": None})
            model._check_settings()
            model.labels_ = list(header["labels"])
            model.patterns_ = {name: m for m, name in enumerate(header["patterns"])}
            model.history_ = [Step(*step) for step in header["history"]]
            model.stop_reason_ = str(header["stop_reason"])
            model.metadata_ = dict(header["metadata"])
        except (KeyError, TypeError, ValueError) as error:
            raise _model_file.damaged(path) from error
        features = Features(model.association, len(model.patterns_), len(model.labels_))
        named = model.labels_ and all(isinstance(name, str) for name in model.labels_)
        if not named or weights.shape != (features.size,):
            raise _model_file.damaged(path)
        model.weights_, model._features = weights, features
        model._extract = PATTERN_SETS.get(model.features)
        model._fitted_options = model.get_params()
        return model

    def _require_fitted(self) -> None:
        if not hasattr(self, "weights_"):
            raise ValueError("this CRF has no weights yet: call fit, or use CRF.load")

    def _read(self, X: Sequences) -> tuple[list[Patterns], Indices]:
        self._require_fitted()
        return _inputs.read_sequences(X, self._extract)

    def _lattices(
        self, tokens: list[Patterns], lengths: Indices
    ) -> Iterator[tuple[Batch, Floats, Floats]]:
        """Yield each block of the sequences with its node and edge scores."""
        if not tokens:
            return
        unknown = np.zeros(len(tokens), np.intp)
        corpus = Corpus(
            pattern_matrix(tokens, self.patterns_), unknown, lengths[lengths > 0]
        )
        for sentences in corpus.blocks(self._block_size(len(self.labels_))):
            batch = Batch(self._features, corpus, sentences)
            yield batch, *batch.lattice(self.weights_[batch.touched()])


def _cut(flat: list[Any], lengths: Indices) -> list[list[Any]]:
    """Cut a list of one item a token back into sequences."""
    ends = np.cumsum(lengths).tolist()
    return [flat[start:end] for start, end in zip([0, *ends], ends)]
