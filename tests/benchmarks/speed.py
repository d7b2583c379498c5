"""crfteach beside its first release, python-crfsuite and CRF++. Prints the speed page's tables.

    python tests/benchmarks/speed.py [commands] [optimising] [edge] [tenfold] [chapters]
                                     [online] [parallel] [checking]

Needs the dev extra, CoNLL-2000, Ukwabelana, this repository's history, a POSIX system and
10 GB of memory. It imports nothing large: a child's peak memory starts at its parent's.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import chdir
from functools import partial
from pathlib import Path
from statistics import median

from systems import MIN_COUNT, SIGMA

RELEASE = "c4950e6"
HERE = Path(__file__).resolve().parent
ONE_THREAD = dict.fromkeys(
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1"
)
BATCH_SIZE = 48  # chosen on the last 1,000 training sentences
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
}
NOW, THEN = "crfteach", f"crfteach at {RELEASE}"
TREES = {NOW: HERE.parents[1], THEN: Path("release")}


def run(*command, version=NOW, output="output"):
    """Run a process in the working folder. Return its times and its peak memory."""
    environment = os.environ | ONE_THREAD | {"PYTHONPATH": str(TREES[version].resolve())}
    start = time.perf_counter()
    with open(output, "w") as stdout, open("errors", "w") as stderr:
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


def call(function, version=NOW, **arguments):
    """Run a function of systems.py, and add what it returns."""
    script = [sys.executable, HERE / "systems.py", function, json.dumps(arguments)]
    result, last = (
        run(*script, version=version),
        Path("output").read_text().splitlines()[-1:],
    )
    return result | (json.loads(last[0]) if last and last[0] else {})


def table(title, columns, rows, rounds=1):
    """Measure the rows in turn, so that a drift touches them alike, and print the medians.

    A row is a function that returns a dict. One that is already measured is its ``copy``.
    """
    runs = [{name: measure() for name, measure in rows.items()} for _ in range(rounds)]
    print(f"\n### {title}\n\n| system |", *(f"{COLUMNS[key][0]} |" for key in columns))
    print("| --- |" + " ---: |" * len(columns))
    results = {}
    for name in rows:
        own = results[name] = {k: median(r[name][k] for r in runs) for k in runs[0][name]}
        own["runs"] = [r[name] for r in runs]
        cells = (format(own[key], COLUMNS[key][1]) if key in own else "" for key in columns)
        print(f"| {name} |", *(f"{cell} |" for cell in cells))
    print(f"\nLoad average: {os.getloadavg()[0]:.1f}\n", flush=True)
    return results


def both(function, suffix="", **arguments):
    """The rows that run a function of systems.py on each version."""
    return {
        name + suffix: partial(call, function, name, **arguments) for name in (THEN, NOW)
    }


def compare(results, key, most, suffix="", other=THEN):
    """Print today's figure as a multiple of another row's, and whether it meets its target."""
    pairs = zip(results[NOW + suffix]["runs"], results[other + suffix]["runs"])
    ratio = median(ours[key] / theirs[key] for ours, theirs in pairs)  # round by round
    verdict = "met" if ratio <= most else "MISSED"
    what = f"{COLUMNS[key][0].split(',')[0]}{suffix}, over that of {other}"
    print(f"- {what}: {ratio:.2f} (at most {most:.2f}: {verdict})", flush=True)


def train_command(version, file="train.all"):
    options = f"--features chunking --only NP --min-count {MIN_COUNT} --max-iterations 20"
    command = [sys.executable, "-m", "crfteach", "train", file, "--model", "model"]
    return run(*command, *options.split(), version=version)


def crfpp(name, *arguments):
    return run(Path(sys.executable).with_name(name), *arguments)


def commands():
    def tag_command(version):
        command = [sys.executable, "-m", "crfteach", "tag", "test.all", "--model", "model"]
        return run(*command, version=version)

    def crf_learn(iterations):
        options = ["-f", MIN_COUNT, "-c", SIGMA**2, "-m", iterations, "-p", 1]
        return crfpp("crf_learn", *options, HERE / "chunking.template", "train.np", "model")

    def job(train, tag):
        result = train() | {f"tag {key}": value for key, value in tag().items()}
        Path("output").replace("tagged")
        return result | {"f1": call("score", file="tagged")["f1"]}

    rows = {
        name: partial(job, partial(train_command, name), partial(tag_command, name))
        for name in (THEN, NOW)
    }
    for iterations in (20, 100):  # the peers are run once
        rows[f"CRF++, {iterations} iterations"] = job(
            partial(crf_learn, iterations),
            partial(crfpp, "crf_test", "-m", "model", "test.np"),
        ).copy
        rows[f"python-crfsuite, {iterations} iterations"] = job(
            partial(call, "crfsuite_train", file="train.np", iterations=iterations),
            partial(call, "crfsuite_tag", file="test.np"),
        ).copy
    whole = ["processor", "clock", "peak"]
    trained = table("Training, the whole command", [*whole, "f1"], rows, rounds=3)
    compare(trained, "processor", 1 / 2)
    compare(trained, "peak", 1 / 2)
    rows = {
        name.removesuffix(", 100 iterations"): iter(
            [{key: each[f"tag {key}"] for key in whole} for each in row["runs"]]
        ).__next__
        for name, row in trained.items()
        if "20 iterations" not in name
    }
    compare(table("Tagging, the whole command", whole, rows, 3), "processor", 2 / 3)


def optimising():
    columns = ["evaluations", "optimising", "loss", "f1"]
    for labels, ending, rounds in [(3, "np", 5), (22, "all", 2)]:
        files = {"file": f"train.{ending}", "test": f"test.{ending}"}
        theirs = call("crfsuite_train", file=files["file"], iterations=100)
        call("crfsuite_tag", file=files["test"])
        Path("output").replace("tagged")
        theirs["f1"] = call("score", file="tagged")["f1"]
        rows = {"CRFsuite": theirs.copy, **both("fit", target=theirs["loss"], **files)}
        if labels == 3:
            plain = call("fit", rescale=False, max_iterations=100, **files)
            rows["crfteach, not rescaled"] = plain.copy
        results = table(f"Optimising, {labels} labels", columns, rows, rounds)
        compare(results, "optimising", 1 / 1.25)
        lead = theirs["optimising"] / results[NOW]["optimising"]
        print(f"- times as fast as CRFsuite: {lead:.1f}")


def edge():
    # Memory is at its peak once L-BFGS has filled its history of five steps.
    rows = both("fit", file="train.all", association="edge", max_iterations=7)
    results = table("Edge association, 22 labels", ["step", "peak", "loss"], rows)
    compare(results, "step", 1 / 2)
    compare(results, "peak", 1 / 2)


def tenfold():
    once = "the corpus once"
    rows = {
        once: partial(train_command, NOW),
        NOW: partial(train_command, NOW, "tenfold.all"),
    }
    results = table("The corpus ten times over", ["processor", "clock", "peak"], rows)
    compare(results, "processor", 10, other=once)
    compare(results, "peak", 10, other=once)


def chapters():
    for name in ("10_noun_phrases", "15_zulu"):
        rows = {
            version: partial(call, "chapter", version, file=f"{tree}/book/{name}.ipynb")
            for version, tree in reversed(TREES.items())
        }
        results = table(f"Chapter {name[:2]}", ["processor", "clock", "peak"], rows)
        compare(results, "processor", 1 / 2)


def online():
    for trainer, algorithm in [("perceptron", "ap"), ("sga", "l2sgd")]:
        theirs = call("crfsuite_train", file="small.np", iterations=10, algorithm=algorithm)
        rows, sizes = {"CRFsuite": theirs.copy}, (1, BATCH_SIZE)
        for size in sizes:
            options = {"trainer": trainer, "max_iterations": 4 if size == 1 else 15}
            suffix = f", batch_size={size}"
            rows |= both("fit", suffix, file="small.np", batch_size=size, **options)
        results = table(f"A pass of {trainer}, 2,000 sentences", ["step"], rows, rounds=3)
        for size in sizes:
            compare(results, "step", 1, f", batch_size={size}")


def parallel():
    ways = {", 2 threads": {"n_jobs": 2}, ", 2 Dask workers": {"workers": 2}}
    work = {"file": "train.np", "max_iterations": 30}
    rows = {"crfteach, 1 thread": partial(call, "fit", **work)}
    for suffix, options in ways.items():
        rows |= both("fit", suffix, **work, **options)
    results = table("Threads and Dask", ["step", "step by the clock"], rows, rounds=3)
    for suffix in ways:
        compare(results, "step", 1, suffix)
        compare(results, "step by the clock", 1, suffix)


def checking():
    def finished_course(version, solutions):
        command = [sys.executable, "-m", "crfteach"]
        shutil.rmtree("crf-course", ignore_errors=True)
        run(*command, "start", "crf-course", "--copy-only", version=solutions)
        for path in TREES[solutions].glob("exercises/solutions/*.ipynb"):
            shutil.copy(path, "crf-course/exercises")
        result = run(*command, "check", version=version)
        printed = Path("output").read_text("utf-8")
        assert ("Every task is done" if version == solutions else "120 of") in printed
        return result

    rows = {
        THEN: partial(finished_course, THEN, THEN),
        "crfteach, on the release's notebooks": partial(finished_course, NOW, THEN),
        NOW: partial(finished_course, NOW, NOW),
    }
    # By the clock alone: the release's workers are not counted among its children.
    compare(table("Checking a finished course", ["clock"], rows, rounds=9), "clock", 1)


def unpack_release():
    """Take the release from Git's history, and compile both versions before any is timed."""
    TREES[THEN].mkdir()
    archive = subprocess.check_output(["git", "-C", TREES[NOW], "archive", RELEASE])
    subprocess.run(["tar", "-x", "-C", TREES[THEN]], input=archive, check=True)
    for tree in TREES.values():
        run(sys.executable, "-m", "compileall", "-q", tree / "crfteach")


PARTS = [commands, optimising, edge, tenfold, chapters, online, parallel, checking]

if __name__ == "__main__":
    named = {part.__name__: part for part in PARTS}
    if unknown := set(sys.argv[1:]) - named.keys():
        sys.exit(f"no part called {', '.join(unknown)}; there are {', '.join(named)}")
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        unpack_release()
        call("write_files")
        for name in sys.argv[1:] or named:
            named[name]()
