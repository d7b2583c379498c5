"""crfteach beside python-crfsuite and CRF++. Prints the speed page's tables.

    python tests/benchmarks/speed.py [commands] [optimising] [larger] [online] [parallel]
                                     [vectors]

Needs the dev extra, CoNLL-2000, a POSIX system and 4 GB of memory. It imports nothing
large: a child's peak memory starts at its parent's.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import chdir
from functools import partial
from pathlib import Path
from statistics import median

from systems import MIN_COUNT, SIGMA

HERE = Path(__file__).resolve().parent
ONE_THREAD = dict.fromkeys(
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1"
)
BATCH_SIZE = 48  # chosen on the last 1,000 training sentences
WHOLE = ["processor", "clock", "peak"]
COLUMNS = {
    "processor": ("processor, s", ".2f"),
    "clock": ("clock, s", ".2f"),
    "peak": ("peak, MB", ",.0f"),
    "evaluations": ("evaluations", ".0f"),
    "optimising": ("optimising, s", ".2f"),
    "step": ("a step, s", ".3f"),
    "step by the clock": ("a step by the clock, s", ".3f"),
    "loss": ("loss", ",.0f"),
    "f1": ("F1", ".2f"),
    "size": ("the vectors, MB", ".0f"),
    "held": ("training holds, MB", ".0f"),
    "tagging": ("tagging, s", ".3f"),
    "loop": ("the plain loop, s", ".3f"),
}


def run(*command):
    """Run a process in the working folder. Return its times and its peak memory."""
    environment = os.environ | ONE_THREAD
    start = time.perf_counter()
    with open("output", "w") as stdout, open("errors", "w") as stderr:
        child = subprocess.Popen(
            [*map(str, command)], env=environment, stdout=stdout, stderr=stderr
        )
        _, child.returncode, usage = os.wait4(child.pid, 0)
    if child.returncode:
        sys.exit(f"{command} failed:\n{Path('errors').read_text()}")
    return {
        "processor": usage.ru_utime + usage.ru_stime,
        "clock": time.perf_counter() - start,
        "peak": usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3),
    }


def call(function, **arguments):
    """Run a function of systems.py, and add what it returns."""
    script = [sys.executable, HERE / "systems.py", function, json.dumps(arguments)]
    result = run(*script)
    last = Path("output").read_text().splitlines()[-1:]
    return result | (json.loads(last[0]) if last and last[0] else {})


def table(title, columns, rows, rounds=1):
    """Measure the rows in turn, so that a drift touches them alike, and print the medians.

    A row is a function that returns a dict. One that is already measured is its ``copy``.
    """
    runs = [{name: measure() for name, measure in rows.items()} for _ in range(rounds)]
    print(f"\n### {title}\n\n| system |", *(f"{COLUMNS[key][0]} |" for key in columns))
    print("| --- |" + " ---: |" * len(columns))
    for name in rows:
        own = {key: median(each[name][key] for each in runs) for key in runs[0][name]}
        cells = (format(own[key], COLUMNS[key][1]) if key in own else "" for key in columns)
        print(f"| {name} |", *(f"{cell} |" for cell in cells))
    print(f"\nLoad average: {os.getloadavg()[0]:.1f}\n", flush=True)


def crfteach(arguments):
    return run(sys.executable, "-m", "crfteach", *arguments.split())


def train_command(file="train.all"):
    options = f"--features chunking --only NP --min-count {MIN_COUNT} --max-iterations 20"
    return crfteach(f"train {file} --model model {options}")


def crfpp(name, *arguments):
    return run(Path(sys.executable).with_name(name), *arguments)


def f1_of(tag):
    """Tag the test set with the model that was trained last, and score the output."""
    tag()
    Path("output").replace("tagged")
    return {"f1": call("score", file="tagged")["f1"]}


def commands():
    def crf_learn(iterations):
        options = ["-f", MIN_COUNT, "-c", SIGMA**2, "-m", iterations, "-p", 1]
        return crfpp("crf_learn", *options, HERE / "chunking.template", "train.np", "crfpp")

    def job(system, train, *arguments, **options):
        return lambda: train(*arguments, **options) | f1_of(taggers[system])

    taggers = {
        "crfteach": partial(crfteach, "tag test.all --model model"),
        "CRF++": partial(crfpp, "crf_test", "-m", "crfpp", "test.np"),
        "python-crfsuite": partial(call, "crfsuite_tag", file="test.np"),
    }
    rows = {"crfteach": job("crfteach", train_command)}
    for count in (20, 100):  # the peers are run once
        rows[f"CRF++, {count} iterations"] = job("CRF++", crf_learn, count)().copy
        rows[f"python-crfsuite, {count} iterations"] = job(
            "python-crfsuite", call, "crfsuite_train", file="train.np", iterations=count
        )().copy
    table("Training, the whole command", [*WHOLE, "f1"], rows, rounds=3)
    table("Tagging, the whole command", WHOLE, taggers, rounds=5)


def optimising():
    columns = ["evaluations", "optimising", "loss", "f1"]
    for labels, ending in [(3, "np"), (22, "all")]:
        files = {"file": f"train.{ending}", "test": f"test.{ending}"}
        theirs = call("crfsuite_train", file=files["file"], iterations=100)
        theirs |= f1_of(partial(call, "crfsuite_tag", file=files["test"]))
        rows = {
            "CRFsuite": theirs.copy,
            "crfteach": partial(call, "fit", target=theirs["loss"], **files),
        }
        if labels == 3:
            plain = call("fit", rescale=False, max_iterations=100, **files)
            rows["crfteach, not rescaled"] = plain.copy
        table(f"Optimising, {labels} labels", columns, rows, rounds=3)


def larger():
    # Memory is at its peak once L-BFGS has filled its history of five steps.
    edge = partial(call, "fit", file="train.all", association="edge", max_iterations=7)
    table("Edge association, 22 labels", ["step", "peak"], {"crfteach": edge})
    rows = {}
    for size, file in [("the corpus once", "train.all"), ("ten times over", "tenfold.all")]:
        rows[f"train, {size}"] = partial(train_command, file)
        rows[f"tag, {size}"] = partial(crfteach, f"tag {file} --model model --output out")
        rows[f"evaluate, {size}"] = partial(crfteach, "evaluate out")
    table("The corpus ten times over", WHOLE, rows)


def online():
    for trainer, algorithm in [("perceptron", "ap"), ("sga", "l2sgd")]:
        theirs = call("crfsuite_train", file="small.np", iterations=10, algorithm=algorithm)
        rows = {"CRFsuite": theirs.copy}
        for size, passes in [(1, 4), (BATCH_SIZE, 15)]:
            options = {"trainer": trainer, "max_iterations": passes, "batch_size": size}
            name = f"crfteach, batch_size={size}"
            rows[name] = partial(call, "fit", file="small.np", **options)
        table(f"A pass of {trainer}, 2,000 sentences", ["step"], rows, rounds=3)


def parallel():
    fit = partial(call, "fit", file="train.np", max_iterations=30)
    rows = {
        "1 thread": fit,
        "2 threads": partial(fit, n_jobs=2),
        "2 Dask workers": partial(fit, workers=2),
    }
    table("Threads and Dask", ["step", "step by the clock"], rows, rounds=3)


def vectors():
    rows = {
        "a 2-D array for each sentence": partial(call, "vectors", named=False),
        "a dict for each token": partial(call, "vectors", named=True),
    }
    table("Vectors", ["size", "held", "tagging", "loop"], rows)


PARTS = [commands, optimising, larger, online, parallel, vectors]

if __name__ == "__main__":
    named = {part.__name__: part for part in PARTS}
    if unknown := set(sys.argv[1:]) - named.keys():
        sys.exit(f"no part called {', '.join(unknown)}; there are {', '.join(named)}")
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        call("write_files")
        for name in sys.argv[1:] or named:
            named[name]()
