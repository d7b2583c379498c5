"""From options and an indexed corpus to the right trainer, within memory."""

import os
from collections.abc import Callable
from contextlib import ExitStack, closing

import numpy as np
import psutil
from threadpoolctl import threadpool_limits

from crfteach.features import Features
from crfteach.lattice import Floats
from crfteach.model._settings import LEARNING_RATES, MAX_ITERATIONS, Settings
from crfteach.scale._cluster import ClusterLost, connect, on_cluster, worker_threads
from crfteach.scale._products import precision
from crfteach.scale._vectors import largest_value
from crfteach.scale.batch import Batch
from crfteach.scale.corpus import Corpus
from crfteach.scale.partitions import Objective, on_threads
from crfteach.trainers._stalling import confirm
from crfteach.trainers.conjugate_gradient import MIXTURES, conjugate_gradient
from crfteach.trainers.iterative_scaling import feature_totals, iterative_scaling
from crfteach.trainers.lbfgs import MEMORY, lbfgs
from crfteach.trainers.monitor import INTERRUPTED, Monitor, Outcome, Step
from crfteach.trainers.perceptron import perceptron
from crfteach.trainers.rescaling import Rescaling
from crfteach.trainers.sga import sga

MAX_WEIGHTS = 100_000_000  # with their names, they must fit in a model file


def check_size(settings: Settings, features: Features) -> None:
    """Refuse a model that would not fit, before any of it is allocated."""
    each = 8 * (8 + _threads(settings))  # bytes for a weight
    if settings.trainer == "lbfgs":
        kind = np.float64 if settings.l1 else precision(features.size)
        each += np.dtype(kind).itemsize * (2 * MEMORY + 16)
    needed, memory = each * features.size, psutil.virtual_memory().total
    if needed > memory or features.size > MAX_WEIGHTS:
        changes = ["raise min_count", "use fewer labels"]
        if features.on_edges:
            changes.append("use node association")
        if settings.trainer == "lbfgs":
            changes.append("use the sga or perceptron trainer")
        raise ValueError(
            f"{features.pattern_count:,} patterns and {features.label_count:,} labels "
            f"make {features.size:,} weights, which need about {needed / 1e9:,.1f} GB to "
            f"train. The limits are {MAX_WEIGHTS:,} weights and this machine's "
            f"{memory / 1e9:.1f} GB: {', or '.join(changes)}"
        )


def train(
    settings: Settings,
    features: Features,
    corpus: Corpus,
    start: Floats,
    callback: Callable[[Step, Floats], object] | None,
) -> tuple[Outcome, list[Step]]:
    """Run the chosen trainer from the start weights."""
    if features.size == 0:
        raise ValueError(
            "no pattern is left to learn from; lower min_count, or add patterns"
        )
    with ExitStack() as stack:
        # Our products are too small to gain from BLAS's threads, which fight with ours.
        stack.enter_context(threadpool_limits(1, "blas"))
        run = _prepare(settings, features, corpus, start, stack)
        limit = settings.max_iterations or MAX_ITERATIONS[settings.trainer]
        monitor = stack.enter_context(closing(Monitor(limit, settings.progress, callback)))
        try:
            return run(monitor), monitor.history
        except StopIteration:
            assert monitor.weights is not None  # a callback runs after its step is noted
            return Outcome(monitor.weights, "the callback stopped it"), monitor.history
        except (KeyboardInterrupt, ClusterLost) as error:
            if monitor.weights is None:
                raise
            lost = f"{error}; the weights are those of the last whole step"
            reason = lost if isinstance(error, ClusterLost) else INTERRUPTED
            return Outcome(monitor.weights, reason, finished=False), monitor.history


def _prepare(
    settings: Settings, features: Features, corpus: Corpus, start: Floats, stack: ExitStack
) -> Callable[[Monitor], Outcome]:
    """Arrange the corpus as the chosen trainer wants it, and return the run to be made."""
    trainer, sigma, tolerance = settings.trainer, settings.sigma, settings.tolerance
    rate = settings.learning_rate or LEARNING_RATES.get(trainer, 0)
    seed, l1 = settings.random_state, settings.l1
    old_kind = isinstance(seed, np.random.RandomState)  # scikit-learn's
    random = np.random.default_rng(seed.randint(2**31 - 1) if old_kind else seed)
    if trainer == "perceptron":
        batches = _batches(settings, features, corpus, random)
        return lambda monitor: perceptron(batches, start, monitor, rate, random)
    blocks, loss = _whole_corpus(settings, features, corpus, stack)
    if trainer == "sga":
        batches = _batches(settings, features, corpus, random)
        return lambda monitor: sga(batches, loss, start, monitor, rate, sigma, random)
    if trainer.startswith("algorithm"):
        slack = trainer == "algorithm-s"
        groups = _by_total(settings, features, corpus, slack)

    def to_the_optimum(monitor: Monitor) -> Outcome:
        rescaling = Rescaling(features, blocks, sigma, l1)
        if trainer == "lbfgs":
            chosen = rescaling if settings.rescale else None
            outcome = lbfgs(loss, start, monitor, tolerance, chosen, l1)
        elif trainer in MIXTURES:
            outcome = conjugate_gradient(loss, start, monitor, tolerance, trainer)
        else:
            outcome = iterative_scaling(groups, start, monitor, tolerance, sigma, slack)
        if not outcome.finished:
            return outcome
        largest = largest_value(corpus.patterns)
        return confirm(outcome, loss, rescaling, tolerance, l1, sigma, largest)

    return to_the_optimum


def _whole_corpus(
    settings: Settings, features: Features, corpus: Corpus, stack: ExitStack
) -> tuple[list[Batch], Objective]:
    """Return the blocks and their loss function, which lasts as long as the stack."""
    client = settings.cluster and stack.enter_context(connect(settings.cluster))
    parts = worker_threads(client) if client else _threads(settings)
    groups = corpus.blocks(settings._block_size(features.label_count), parts)
    blocks = [settings._batch_type(features, corpus, sentences) for sentences in groups]
    if client:
        return blocks, stack.enter_context(on_cluster(blocks, settings.sigma, client))
    return blocks, stack.enter_context(on_threads(blocks, settings.sigma, parts))


def _batches(
    settings: Settings, features: Features, corpus: Corpus, random: np.random.Generator
) -> list[Batch]:
    """Group sentences of like length, so that a batch's positions are well filled."""
    shuffled, size = random.permutation(len(corpus.lengths)), settings.batch_size
    order = shuffled[np.argsort(-corpus.lengths[shuffled], kind="stable")]
    groups = np.split(order, range(size, len(order), size))
    return [settings._batch_type(features, corpus, sentences) for sentences in groups]


def _by_total(
    settings: Settings, features: Features, corpus: Corpus, all_alike: bool
) -> list[tuple[Batch, float]]:
    """Group sentences by their total of features, or give all of them the largest."""
    totals = feature_totals(features, corpus)
    if all_alike:
        totals[:] = totals.max()
    return [
        (settings._batch_type(features, corpus, block[totals[block] == total]), total)
        for block in corpus.blocks(settings._block_size(features.label_count))
        for total in np.unique(totals[block]).tolist()
    ]


def _threads(settings: Settings) -> int:
    return (os.cpu_count() or 1) if settings.n_jobs == -1 else settings.n_jobs or 1
