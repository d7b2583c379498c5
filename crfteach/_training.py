"""From options and an indexed corpus to the right trainer, within memory."""

import os
from collections.abc import Callable
from contextlib import ExitStack, closing

import numpy as np
import psutil
from threadpoolctl import threadpool_limits

from crfteach._settings import LEARNING_RATES, MAX_ITERATIONS, Settings
from crfteach.features import Features
from crfteach.lattice import Floats
from crfteach.scale.batch import Batch
from crfteach.scale.cluster import connect, on_cluster, worker_threads
from crfteach.scale.corpus import Corpus
from crfteach.scale.partitions import Objective, on_threads
from crfteach.trainers.lbfgs import MEMORY, lbfgs, weight_scales
from crfteach.trainers.monitor import Monitor, Outcome, Step
from crfteach.trainers.perceptron import perceptron
from crfteach.trainers.sga import sga

MAX_WEIGHTS = 100_000_000  # SciPy's L-BFGS indexes its workspace with 32 bits


def check_size(settings: Settings, features: Features) -> None:
    """Refuse a model that would not fit, before any of it is allocated."""
    vectors = (2 * MEMORY + 18 if settings.trainer == "lbfgs" else 8) + _threads(settings)
    needed, memory = 8 * vectors * features.size, psutil.virtual_memory().total
    if needed > memory or features.size > MAX_WEIGHTS:
        changes = ["raise min_count", "use fewer labels"]
        changes += ["use node association"] * features.on_edges
        changes += ["use the sga or perceptron trainer"] * (settings.trainer == "lbfgs")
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
    trainer, sigma = settings.trainer, settings.sigma
    rate = settings.learning_rate or LEARNING_RATES.get(trainer, 0)
    random = np.random.default_rng(settings.random_state)
    with ExitStack() as stack:
        # Our products are too small to gain from BLAS's threads, which fight with ours.
        stack.enter_context(threadpool_limits(1, "blas"))
        if trainer != "perceptron":
            blocks, loss = _whole_corpus(settings, features, corpus, stack)
        if trainer in LEARNING_RATES:
            batches = _batches(features, corpus, settings.batch_size, random)
        limit = settings.max_iterations or MAX_ITERATIONS[trainer]
        monitor = stack.enter_context(closing(Monitor(limit, settings.progress, callback)))
        if trainer == "perceptron":
            outcome = perceptron(batches, start, monitor, rate, random)
        elif trainer == "sga":
            outcome = sga(batches, loss, start, monitor, rate, sigma, random)
        else:
            scales = weight_scales(blocks, len(start), sigma) if settings.rescale else 1.0
            outcome = lbfgs(loss, start, monitor, settings.tolerance, scales)
    return outcome, monitor.history


def _whole_corpus(
    settings: Settings, features: Features, corpus: Corpus, stack: ExitStack
) -> tuple[list[Batch], Objective]:
    """Return the blocks and their loss function, which lasts as long as the stack."""
    client = settings.cluster and stack.enter_context(connect(settings.cluster))
    parts = worker_threads(client) if client else _threads(settings)
    groups = corpus.blocks(settings._block_size(features.label_count), parts)
    blocks = [Batch(features, corpus, sentences) for sentences in groups]
    if client:
        return blocks, stack.enter_context(on_cluster(blocks, settings.sigma, client))
    return blocks, stack.enter_context(on_threads(blocks, settings.sigma, parts))


def _batches(
    features: Features, corpus: Corpus, batch_size: int, random: np.random.Generator
) -> list[Batch]:
    """Group sentences of like length, so that a batch's positions are well filled."""
    shuffled = random.permutation(len(corpus.lengths))
    order = shuffled[np.argsort(-corpus.lengths[shuffled], kind="stable")]
    return [
        Batch(features, corpus, order[k : k + batch_size])
        for k in range(0, len(order), batch_size)
    ]


def _threads(settings: Settings) -> int:
    return (os.cpu_count() or 1) if settings.n_jobs == -1 else settings.n_jobs
