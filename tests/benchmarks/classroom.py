"""Grade zips of 20 and of 200 synthetic submissions of chapter 4, and check every row.

python tests/benchmarks/classroom.py [FOLDER to keep the feedback pages in]
"""

import csv
import io
import json
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

from crfcourse import SOLUTIONS
from crfcourse.tasks import TASKS

SOLVED = (SOLUTIONS / "04_forward.ipynb").read_text("utf-8")
BLANK = (SOLUTIONS.parent / "04_forward.ipynb").read_text("utf-8")
FULL = sum(task.points for task in TASKS.values() if task.chapter == 4)
LOST = TASKS["forward"].points + TASKS["log_partition"].points  # which calls forward


def changed(old, new):
    assert old in SOLVED
    return SOLVED.replace(old, new, 1)


def script():
    cells = [cell for cell in json.loads(SOLVED)["cells"] if cell["cell_type"] == "code"]
    return "".join(f"\n# In[ ]:\n{''.join(cell['source'])}" for cell in cells)


def zipped(files):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


START = "log_alpha = np.zeros"
WORK = [  # twenty kinds: a learner's files, and the points that they earn
    *[({"04_forward.ipynb": SOLVED}, FULL)] * 8,
    ({"HW4.py": script()}, FULL),
    ({"04_forward.ipynb": BLANK, "04_forward-Copy1.ipynb": SOLVED}, FULL),
    ({"work.zip": zipped({"crf-course/exercises/04_forward.ipynb": SOLVED})}, FULL),
    *[
        (
            {"Copy of 04.ipynb": changed("edge[t - 1, :, j]", "edge[t - 1, j, :]")},
            FULL - LOST,
        )
    ]
    * 2,
    ({"a.ipynb": changed("log_alpha[t - 1] + node", "log_alpha[t] + node")}, FULL - LOST),
    ({"a.ipynb": changed(START, f"__import__('os')._exit(1); {START}")}, FULL - LOST),
    ({"a.ipynb": changed(START, f"assert 0, '<b>bold</b>'; {START}")}, FULL - LOST),
    (
        {"a.ipynb": changed("import numpy as np", "import numpy as np\\nwhile True: pass")},
        FULL,
    ),
    ({"04_forward.ipynb": SOLVED[:999]}, 0),
    ({"04_forward.ipynb": BLANK}, 0),
    ({"essay.pdf": "%PDF"}, 0),
]


def synthetic_class(size):
    """Return a zip in mixed layouts, and each learner's points."""
    files, expected = {}, {}
    for k in range(size):
        own, points = WORK[k % len(WORK)]
        layout = (k + k // len(WORK)) % 4
        learner = [
            f"learner{k}",
            f"learner_{k}",
            f"Learner_{k}_assignsubmission_file_",
            f"own{k}",
        ][layout]
        prefix = [f"{learner}/", f"learner_LATE_{k}_7_", f"{learner}/", ""][layout]
        named = {prefix + name: data for name, data in own.items()}
        files |= named if prefix else {f"{learner}.zip": zipped(named)}
        expected[learner] = points
    return zipped({f"download/{name}": data for name, data in files.items()}), expected


def main(keep):
    for size in (20, 200):
        with tempfile.TemporaryDirectory() as scratch:
            data, expected = synthetic_class(size)
            Path(scratch, "class.zip").write_bytes(data)
            pages = Path(keep or scratch, f"pages-{size}").resolve()
            command = [
                sys.executable,
                "-m",
                "crfteach",
                "grade",
                "class.zip",
                "--chapter",
                "4",
            ]
            command += ["--csv", "marks.csv", "--feedback", pages]
            start = time.perf_counter()
            subprocess.run(command, cwd=scratch, check=True, capture_output=True)
            seconds = time.perf_counter() - start
            with open(Path(scratch, "marks.csv"), encoding="utf-8-sig", newline="") as file:
                rows = {row["learner"]: int(row["points"]) for row in csv.DictReader(file)}
        assert rows == expected, rows.items() ^ expected.items()
        print(f"{size} submissions: {len(rows)} right rows in {seconds:.1f} s", flush=True)


if __name__ == "__main__":
    main(sys.argv[1] if sys.argv[1:] else None)
