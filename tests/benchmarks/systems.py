"""One measurement of one system on CoNLL-2000. Each is run in a process of its own.

All systems get the chunking patterns that occur at least four times, and σ = 3.
"""

import re
import resource
import subprocess
import sys
import tempfile
import time
import warnings
from itertools import chain
from pathlib import Path
from statistics import mean, median

from crfteach import CRF
from crfteach.data.datasets import load_chunking
from crfteach.data.pattern_sets import chunking
from crfteach.evaluation import evaluate
from crfteach.patterns import select_patterns

SIGMA, MIN_COUNT = 3, 4
TEMPLATE = Path(__file__).with_name("chunking.template")


def patterns(only):
    """Return the data set, and its training and test sentences as pattern lists."""
    data = load_chunking(only, stand_in=False)
    train, test = [*map(chunking, data.X_train)], [*map(chunking, data.X_test)]
    kept = select_patterns([*chain(*train)], MIN_COUNT)
    for token in chain(*train):
        token[:] = [name for name in token if name in kept]
    return data, train, test


def timed(function, repeats=1):
    """Return the function's result and the median of its times."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = function()
        seconds.append(time.perf_counter() - start)
    return result, median(seconds)


def peak_megabytes(who=resource.RUSAGE_SELF):
    return resource.getrusage(who).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def crfteach(only, target=None, copies=1, repeats=1, **options):
    """Train until the loss is at the target, if any. Repeats are averaged over seeds."""
    data, train, test = patterns(only)
    warnings.filterwarnings("ignore", "training stopped")
    model = CRF(sigma=SIGMA, progress=False, **options)
    if target:
        # A first run finds how many iterations that takes; it is not timed.
        losses = []

        def watch(step, weights):
            losses.append(step.loss)
            if step.loss <= target:
                raise StopIteration

        model.fit(train, data.y_train, callback=watch).set_params(
            max_iterations=len(losses)
        )
    runs = []
    for seed in range(repeats):
        model.set_params(random_state=seed)
        _, whole = timed(lambda: model.fit(train * copies, data.y_train * copies))
        predicted, tagging = timed(lambda: model.predict(test), 5)
        runs.append(
            {
                "evaluations": model.history_[-1].evaluations,
                "optimising": model.history_[-1].seconds,
                "whole": whole,
                "tagging": tagging,
                "loss": model.history_[-1].loss,
                "f1": evaluate(data.y_test, predicted).chunks.f1,
            }
        )
    means = {key: mean(run[key] for run in runs) for key in runs[0]}
    return means | {"peak": peak_megabytes()}


def crfsuite(only, algorithm="lbfgs", iterations=100, all_pairs=True):
    import pycrfsuite

    data, train, test = patterns(only)
    trainer, tagger = pycrfsuite.Trainer(algorithm, verbose=False), pycrfsuite.Tagger()
    trainer.set("max_iterations", iterations)
    trainer.set("feature.possible_states", all_pairs)
    trainer.set("feature.possible_transitions", all_pairs)
    if algorithm != "ap":
        trainer.set("c2", 1 / (2 * SIGMA**2))
    with tempfile.TemporaryDirectory() as folder:

        def fit():
            for sentence, labels in zip(train, data.y_train):
                trainer.append(sentence, labels)
            trainer.train(f"{folder}/model")

        _, whole = timed(fit)
        tagger.open(f"{folder}/model")
    predicted, tagging = timed(lambda: [*map(tagger.tag, test)], 5)
    log = trainer.logparser.iterations
    trials = sum(step.get("linesearch_trials", 1) for step in log)
    return {
        "evaluations": trials + (algorithm == "lbfgs"),  # and one at the start
        "optimising": sum(step["time"] for step in log),
        "whole": whole,
        "tagging": tagging,
        "loss": log[-1]["loss"],
        "f1": evaluate(data.y_test, predicted).chunks.f1,
        "peak": peak_megabytes(),
    }


def crfpp(only, threads):
    """CRF++ is a command, so its times include reading files and making patterns."""
    data = load_chunking(only, stand_in=False)
    with tempfile.TemporaryDirectory() as folder:

        def run(name, *arguments):
            command = [Path(sys.executable).with_name(name), *map(str, arguments)]
            return subprocess.check_output(command, cwd=folder, text=True)

        for name, X, y in [("train", *data[2:4]), ("test", *data[4:6])]:
            lines = (
                "".join(f"{word} {tag} {label}\n" for (word, tag), label in zip(*pair))
                for pair in zip(X, y)
            )
            Path(folder, name).write_text("\n".join(lines))
        options = ["-f", MIN_COUNT, "-c", SIGMA**2, "-m", 100, "-p", threads]
        log, whole = timed(lambda: run("crf_learn", *options, TEMPLATE, "train", "model"))
        tagged, tagging = timed(lambda: run("crf_test", "-m", "model", "test"), 5)
    blocks = tagged.strip().split("\n\n")
    predicted = [[line.split()[-1] for line in block.splitlines()] for block in blocks]
    losses = re.findall(r"obj=([\d.]+)", log)
    return {
        "evaluations": len(losses),
        "optimising": None,
        "whole": whole,
        "tagging": tagging,
        "loss": float(losses[-1]),
        "f1": evaluate(data.y_test, predicted).chunks.f1,
        "peak": peak_megabytes(resource.RUSAGE_CHILDREN),
    }
