"""``CRF``: the estimator that ties patterns, features, trainers and decoding together."""

import os
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Self

import numpy as np
from scipy.sparse import csr_array

from crfteach.data.template import Template
from crfteach.evaluation import evaluate
from crfteach.extensions.constraints import constrain
from crfteach.extensions.decoding import n_best
from crfteach.forward import log_partition
from crfteach.lattice import Floats, Indices
from crfteach.marginals import node_marginals
from crfteach.model import _inputs, _model_file, _vocabulary
from crfteach.model._inputs import Forbidden, Pinned
from crfteach.model._settings import Settings
from crfteach.model._vocabulary import Vocabulary, extractor
from crfteach.scale import passes
from crfteach.scale.batch import Batch
from crfteach.scale.corpus import Corpus
from crfteach.trainers.monitor import Step, TrainingWarning
from crfteach.viterbi import viterbi

Sequences = Iterable[Sequence[Any]]

# A pickle names the module of each class, and those of the first release use this name.
sys.modules["crfteach._vocabulary"] = _vocabulary


class CRF(Settings):
    """A linear-chain conditional random field.

    Options:
        trainer: "lbfgs", "sga" or "perceptron". For comparison there are also "steepest",
            "fletcher-reeves", "polak-ribiere", "algorithm-s" and "algorithm-t".
        association: what patterns are tied to: "node", "edge", "both" or "continuity".
        sigma: the Gaussian prior's standard deviation. The perceptron has no prior.
        l1: adds l1 · Σ|w| to the loss, which makes many weights exactly 0. L-BFGS only.
        min_count: patterns seen fewer times in training are dropped.
        max_iterations: None gives 20 for sga, 100 for the perceptron and 500 otherwise.
        tolerance: L-BFGS stops when the loss falls by less than this fraction.
        n_jobs: threads that share the loss and its gradient; -1 is one for each core.
        random_state: the seed for the order in which online trainers see sentences.
            None gives a new order each time.
        features: None if X holds patterns, or what makes them from a sequence: "words",
            "chunking", "rich-chunking", a ``Template``, or a function.
        learning_rate: None gives the guide's 0.1 for sga and 0.01 for the perceptron.
        batch_size: sentences in a step of an online trainer.
        rescale: whether L-BFGS works on rescaled weights, which takes fewer steps.
        block_size: tokens worked on at once, which bounds memory. None chooses it.
        cluster: a Dask client or scheduler address, to use in place of threads.
        progress: whether to show a progress bar.
        warm_start: whether ``fit`` begins from the weights of the last fit.

    After fit:
        labels_: the S label names, sorted. ``classes_`` is scikit-learn's name for them.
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
        start: "CRF | None" = None,
    ) -> Self:
        """Learn weights from sequences of tokens and their sequences of labels.

        ``callback(step, weights)`` is called after each step. Training begins from the
        weights of ``start``, matched by name. Ctrl-C ends it and keeps the last step.
        """
        from crfteach.model import _training  # a model that only tags needs no trainer

        self._check_settings()
        if isinstance(self.features, Template) and not self.features.edge_lines:
            unconnected = "has no B line, so each label is chosen without its neighbours"
            warnings.warn(f"{self.features.name} {unconnected}", stacklevel=2)
        extract = extractor(self.features)
        sizes: set[tuple[str, int]] = set()
        found, lengths = _inputs.read_patterns(X, extract, True, self.min_count, sizes)
        names, labels = _inputs.read_labels(y, lengths)
        vocabulary = Vocabulary(names, found.select(), self.association, self.features)
        vocabulary.vector_sizes = sorted(sizes)
        _training.check_size(self, vocabulary.features)
        matrix = found.matrix(vocabulary.patterns)
        del found  # the matrix has replaced it, and it can be large
        if start is None and self.warm_start and hasattr(self, "weights_"):
            start = self
        weights = np.zeros(vocabulary.features.size)
        if start is not None:
            weights = vocabulary.carry_over(start._fitted(), start.weights_)
            if lost := [label for label in start.labels_ if label not in names]:
                warnings.warn(
                    f"y has no {', '.join(lost):.100}, so the new model drops these labels; "
                    "to keep them, train on the old data too",
                    stacklevel=2,
                )
        corpus = Corpus(matrix, labels, lengths[lengths > 0])
        outcome, history = _training.train(
            self, vocabulary.features, corpus, weights, callback
        )
        self._adopt(vocabulary, outcome.weights, history, outcome.reason)
        if not outcome.finished:
            message = f"training stopped: {outcome.reason}"
            warnings.warn(message, TrainingWarning, stacklevel=2)
        return self

    def predict(
        self, X: Sequences, forbidden: Forbidden = (), pinned: Pinned = None
    ) -> list[list[str]]:
        """Return the labels of each sequence's best path.

        forbidden is "iob2", or (earlier, later) labels that may not be neighbours; an
        earlier of None is the start. pinned has {position: label} for each sequence.
        """
        if forbidden or pinned is not None:
            paths = self._each(X, forbidden, pinned, viterbi)
            return [[self.labels_[s] for s in path] for path in paths]
        patterns, lengths = self._read(X)
        path = np.empty(lengths.sum(), np.intp)
        for batch, node, edge in self._lattices(patterns, lengths):
            node, edge = _levelled(node, edge)
            path[batch.rows] = passes.best_paths(node, edge, batch.packing)
        return _cut([self.labels_[s] for s in path.tolist()], lengths)

    def predict_marginals(
        self, X: Sequences, forbidden: Forbidden = (), pinned: Pinned = None
    ) -> list[list[dict[str, float]]]:
        """Return, for each token of each sequence, the probability of each label."""
        if forbidden or pinned is not None:
            tables = self._each(X, forbidden, pinned, node_marginals)
            return [[dict(zip(self.labels_, map(float, row))) for row in x] for x in tables]
        patterns, lengths = self._read(X)
        table = np.empty((lengths.sum(), len(self.labels_)))
        for batch, node, edge in self._lattices(patterns, lengths):
            node, edge = _levelled(node, edge)
            table[batch.rows] = passes.forward_backward(node, edge, batch.packing).node
        return _cut([dict(zip(self.labels_, row)) for row in table.tolist()], lengths)

    def predict_n_best(
        self, X: Sequences, n: int, forbidden: Forbidden = (), pinned: Pinned = None
    ) -> list[list[tuple[list[str], float]]]:
        """Return each sequence's n best labellings, with their probabilities."""

        def ranked(node: Floats, edge: Floats) -> list[tuple[list[str], float]]:
            paths, scores = zip(*n_best(node, edge, n))
            chances = np.exp(np.minimum(np.array(scores) - log_partition(node, edge), 0))
            chances /= max(1, chances.sum())  # rounding can still push it past 1
            named = ([self.labels_[s] for s in path] for path in paths)
            return list(zip(named, chances.tolist()))

        return self._each(X, forbidden, pinned, ranked)

    def score(self, X: Sequences, y: Iterable[Sequence[str]]) -> float:
        """Return the fraction of tokens labelled rightly, for scikit-learn's searches."""
        return evaluate(y, self.predict(X)).accuracy / 100

    def lattice(self, sequence: Sequence[Any]) -> tuple[Floats, Floats]:
        """Return one sequence's node and edge scores, with labels as in ``labels_``."""
        for _, node, edge in self._lattices(*self._read([sequence])):
            return node, edge
        raise ValueError("the sequence is empty, and a lattice needs a position")

    def weights_for(self, label: str, later: str | None = None) -> dict[str, float]:
        """Return each pattern's weight for a label, or for the edge from it to a later one.

        A weight that belongs to no pattern, such as a plain transition, is "(plain)".
        """
        vocabulary = self._fitted()
        cell = [vocabulary.index_of(name) for name in (label, later) if name is not None]
        names, table = vocabulary.tables(self.weights_)[len(cell) - 1]
        return dict(zip(names, np.moveaxis(table, 0, -1)[tuple(cell)].tolist()))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the model to a file, under exactly this name.

        Patterns that ``l1`` has left with nothing but zeros are not written.
        """
        vocabulary, weights, options = self._fitted(), self.weights_, self._fitted_options
        if options.get("l1"):
            used = vocabulary.patterns_in_use(weights)
            association, source = str(options["association"]), options["features"]
            vocabulary = Vocabulary(vocabulary.labels, used, association, source)
            weights = vocabulary.carry_over(self._vocabulary, weights)
        header = {
            "labels": vocabulary.labels,
            "patterns": list(vocabulary.patterns),
            "vectors": vocabulary.vectors,
            "vector_sizes": self._vocabulary.vector_sizes,
            "options": _model_file.options_as_data(options),
            "normalised": self._batch_type.normalised,
            "history": self.history_,
            "stop_reason": self.stop_reason_,
            "metadata": self.metadata_,
        }
        _model_file.write(path, header, weights)

    @classmethod
    def load(
        cls, path: str | os.PathLike[str], features: Callable[[Any], Any] | None = None
    ) -> Self:
        """Read a model that ``save`` wrote. No code in the file is run.

        So a model whose features were a Python function needs that function again.
        """
        header, weights = _model_file.read(path)
        if header["normalised"] != cls._batch_type.normalised:
            raise ValueError(f"{path} holds another kind of model than a {cls.__name__}")
        options = _model_file.options_from_data(path, header["options"], features)
        try:
            model = cls(**options)
            model._check_settings()
            history = [Step(*step) for step in header["history"]]
            vectors = header.get("vector_sizes", [])
            sizes = [(str(name), int(size)) for name, size in vectors]
        except (TypeError, ValueError, OverflowError) as error:
            raise _model_file.damaged(path) from error
        names = header["labels"], header["patterns"]
        vocabulary = Vocabulary(
            *names, model.association, model.features, header["vectors"]
        )
        vocabulary.vector_sizes = sizes
        if not vocabulary.labels or weights.shape != (vocabulary.features.size,):
            raise _model_file.damaged(path)
        model._adopt(vocabulary, weights, history, header["stop_reason"])
        model.metadata_ = header["metadata"]
        return model

    @property
    def classes_(self) -> list[str]:
        """The labels, under scikit-learn's name."""
        return list(self.labels_)

    @property
    def n_iter_(self) -> int:
        """How many iterations or passes training took."""
        return len(self.history_)

    def _adopt(
        self, vocabulary: Vocabulary, weights: Floats, history: list[Step], reason: str
    ) -> None:
        self.labels_, self.patterns_ = vocabulary.labels, vocabulary.patterns
        self.weights_, self.history_, self.stop_reason_ = weights, history, reason
        self.metadata_: dict[str, Any] = {}
        # Kept apart from the options, which may change while these weights stay.
        self._vocabulary = vocabulary
        self._fitted_options = self.get_params() | {"cluster": None}

    def _fitted(self) -> Vocabulary:
        if not hasattr(self, "weights_"):
            raise ValueError("this model has no weights yet: call fit, or use load")
        return self._vocabulary

    def _read(self, X: Sequences) -> tuple[csr_array, Indices]:
        """Return the pattern matrix of all tokens, and the length of each sequence."""
        vocabulary = self._fitted()
        sizes: set[tuple[str, int]] = set()
        extract, vectors = vocabulary.extract, vocabulary.vectors
        found, lengths = _inputs.read_patterns(X, extract, vectors, sizes=sizes)
        _inputs.check_vector_sizes(sizes, vocabulary.vector_sizes)
        return found.matrix(vocabulary.patterns), lengths

    def _lattices(
        self, patterns: csr_array, lengths: Indices
    ) -> Iterator[tuple[Batch, Floats, Floats]]:
        """Yield each block of the sequences with its node and edge scores."""
        if not lengths.any():
            return
        corpus = Corpus(patterns, np.zeros(lengths.sum(), np.intp), lengths[lengths > 0])
        for sentences in corpus.blocks(self._block_size(len(self.labels_))):
            batch = self._batch_type(self._vocabulary.features, corpus, sentences)
            yield batch, *batch.lattice(self.weights_[batch.touched()])

    def _each(
        self, X: Sequences, forbidden: Forbidden, pinned: Pinned, infer: Callable[..., Any]
    ) -> list[Any]:
        """Apply a one-sentence algorithm to each sequence's lattice, under the rules."""
        patterns, lengths = self._read(X)
        pairs, pins = _inputs.read_rules(forbidden, pinned, self._vocabulary, len(lengths))
        results = []
        for number, (end, pin) in enumerate(zip(np.cumsum(lengths), pins)):
            try:
                own = patterns[end - lengths[number] : end]
                lattices = self._lattices(own, lengths[[number]])
                ruled = (constrain(node, edge, pairs, pin) for _, node, edge in lattices)
                found = [infer(*_levelled(node, edge)) for node, edge in ruled]
            except ValueError as error:
                raise ValueError(f"sequence {number}: {error}") from None
            results.append(found[0] if found else [])
        return results


def _levelled(node: Floats, edge: Floats) -> Iterator[Floats]:
    """Take any huge constant from a position. It changes no probability, but costs digits."""
    for scores, axes in [(node, (-1,)), (edge, (-2, -1))]:
        largest = np.nan_to_num(scores.max(axis=axes, keepdims=True), neginf=0)
        largest[abs(largest) <= 1e6] = 0
        yield scores - largest if largest.any() else scores


def _cut(flat: list[Any], lengths: Indices) -> list[list[Any]]:
    """Cut a list of one item a token back into sequences."""
    ends = np.cumsum(lengths).tolist()
    return [flat[start:end] for start, end in zip([0, *ends], ends)]
