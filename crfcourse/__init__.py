"""What runs the course. A learner need never open it, and none of its names is public.

check.py     check(name, function), which joins the next three
checker/     the verdict on an answer, and its diagnosis
repair/      the search for one small edit that mends an answer
tasks/       a module for each chapter: cases and oracles
notebooks/   running a saved notebook; the learner's folder, library and export
classroom/   a class's download, its marks and feedback; Gradescope
layer/       check_layer, which holds anybody's CRF layer to enumeration
reproduce.py runs the scripts of ``crfteach reproduce``
plots/       figures and widgets
cli/         the commands
"""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
# A wheel carries the material inside the package; in a checkout it lies beside it.
MATERIAL = PACKAGE / "_material" if (PACKAGE / "_material").is_dir() else PACKAGE.parent
SOLUTIONS = MATERIAL / "exercises" / "solutions"
