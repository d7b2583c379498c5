"""crfteach beside python-crfsuite and CRF++. Prints the tables of the speed page.

    python tests/benchmarks/speed.py [np] [all] [online] [scaling]

Needs the dev extra, CoNLL-2000, a POSIX system and an otherwise idle machine.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from systems import crfpp, crfsuite, crfteach

COLUMNS = {
    "evaluations": ("evaluations", ".0f"),
    "optimising": ("optimising, s", ".2f"),
    "whole": ("whole fit, s", ".1f"),
    "tagging": ("tagging, s", ".2f"),
    "loss": ("loss", ",.0f"),
    "f1": ("F1", ".2f"),
    "peak": ("peak, MB", ",.0f"),
}
BATCH_SIZE = 48  # chosen on the last 1,000 training sentences


def heading(title):
    print(f"\n### {title}\n\n| system |", *(f"{name} |" for name, _ in COLUMNS.values()))
    print("| --- |" + " ---: |" * len(COLUMNS))


def row(name, system, *arguments, **options):
    """Measure in a new process, so that its peak memory is its own."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        result = pool.submit(system, *arguments, **options).result()
    if options.get("trainer") == "perceptron" or options.get("algorithm") in (
        "ap",
        "l2sgd",
    ):
        result["loss"] = None  # these report something else under that name
    cells = (
        "" if result[key] is None else format(result[key], style)
        for key, (_, style) in COLUMNS.items()
    )
    print(f"| {name} |", *(f"{cell} |" for cell in cells), flush=True)
    return result | {"each": (result["optimising"] or 0) / result["evaluations"]}


def ratios(**named):
    print()
    for name, ratio in named.items():
        print(f"- {name.replace('_', ' ').replace('crfsuite', 'CRFsuite')}: {ratio:.2f}×")


def lbfgs(title, only):
    heading(title)
    theirs = row("CRFsuite, all pairs", crfsuite, only)
    row("CRFsuite, its default of seen pairs", crfsuite, only, all_pairs=False)
    row("CRF++, 1 thread", crfpp, only, threads=1)
    row("CRF++, 2 threads", crfpp, only, threads=2)
    row("crfteach, not rescaled", crfteach, only, rescale=False, max_iterations=100)
    goal = {"target": theirs["loss"], "repeats": 3}
    one = row("crfteach, 1 thread", crfteach, only, **goal)
    two = row("crfteach, 2 threads", crfteach, only, n_jobs=2, **goal)
    ratios(
        optimising_is_faster_than_crfsuite_by=theirs["optimising"] / one["optimising"],
        of_which_from_fewer_evaluations=theirs["evaluations"] / one["evaluations"],
        and_from_cheaper_ones=theirs["each"] / one["each"],
        the_whole_fit_is_faster_by=theirs["whole"] / one["whole"],
        two_threads_beat_one_by=one["optimising"] / two["optimising"],
        tagging_time_over_that_of_crfsuite=one["tagging"] / theirs["tagging"],
    )


def online():
    for trainer, algorithm in [("perceptron", "ap"), ("sga", "l2sgd")]:
        heading(f"Noun phrases, {trainer}")
        theirs = row("CRFsuite", crfsuite, "NP", algorithm=algorithm, iterations=20)
        single, batched = (
            row(
                f"crfteach, batch_size={size}",
                crfteach,
                "NP",
                trainer=trainer,
                batch_size=size,
                repeats=5,
            )
            for size in (1, BATCH_SIZE)
        )
        ratios(
            a_pass_over_that_of_crfsuite_at_1_sentence_a_step=single["each"]
            / theirs["each"],
            and_in_batches=batched["each"] / theirs["each"],
        )


def scaling():
    heading("More data and more weights")
    once = row("noun phrases", crfteach, "NP", max_iterations=20)
    tenfold = row("the corpus ten times over", crfteach, "NP", copies=10, max_iterations=20)
    options = {"association": "edge", "max_iterations": 20}
    row("22 labels, edge association", crfteach, None, **options)
    ratios(
        time_for_an_evaluation_of_ten_times_the_corpus=tenfold["each"] / once["each"],
        peak_memory_for_it=tenfold["peak"] / once["peak"],
    )


PARTS = {
    "np": lambda: lbfgs("Noun phrases: 3 labels", "NP"),
    "all": lambda: lbfgs("All chunks: 22 labels", None),
    "online": online,
    "scaling": scaling,
}

if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
