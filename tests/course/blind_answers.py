"""Grade model-written answers, made from the statements alone, and print the diagnoses.

python tests/course/blind_answers.py [FILE]
"""

import json
import os
import sys
import time
from pathlib import Path

from answers import answer

from crfcourse import SOLUTIONS
from crfteach import check

# Each has its task, its source, and its writer's word on whether it is right, and why not.
ANSWERS = json.loads((Path(__file__).parents[1] / "fixtures/answers.json").read_bytes())


def verdict(item):
    return check(item["task"], answer(item["task"], source=item["source"]))


def main(items):
    os.chdir(SOLUTIONS)
    results, times = [], []
    for item in items:
        start = time.process_time()
        results.append(result := verdict(item))
        times.append((time.process_time() - start, item["task"], result.status))
        if not (result.passed and item["right"]):
            print(f"{item['task']}, {result.status}: {item['mistake']}")
            print(f"{result.diagnosis or '(nothing)'}\n", flush=True)
    for name, (count, total) in counts(items, results).items():
        print(f"{name}: {count} of {total}")
    for slow in sorted(times, reverse=True)[:8]:
        print("{:.1f} s of CPU: {}, {}".format(*slow))


def counts(items, results):
    """Each measure, as how many and out of how many."""
    pairs = [*zip(items, results)]
    wrong = [(item, result) for item, result in pairs if not item["right"]]
    outcomes = {
        "verdicts right": [item["right"] == result.passed for item, result in pairs],
        "diagnosed": [bool(result.diagnosis) for _, result in wrong],
        "with a line mended": [result._can_reveal for _, result in wrong],
    }
    kinds = {
        "diagnosed, with two slips": lambda item: item.get("slips", 0) > 1,
        "diagnosed, with a misunderstanding": lambda item: item.get("misunderstanding"),
    }
    for name, holds in kinds.items():
        outcomes[name] = [bool(result.diagnosis) for item, result in wrong if holds(item)]
    return {name: (sum(each), len(each)) for name, each in outcomes.items()}


if __name__ == "__main__":
    main(json.loads(Path(sys.argv[1]).read_bytes()) if sys.argv[1:] else ANSWERS)
