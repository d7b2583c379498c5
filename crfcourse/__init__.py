"""What runs the course. A learner need never open it, and none of its names is public.

check.py     check(name, function), which joins the next three
checker/     the verdict on an answer, and its diagnosis
repair/      the search for one small edit that mends an answer
tasks/       a module for each chapter: cases, oracles and known mistakes
notebooks/   running a saved notebook; the learner's folder, library and export
classroom/   a class's download, its marks and feedback; Gradescope
layer/       check_layer, which holds anybody's CRF layer to enumeration
reproduce.py runs the scripts of ``crfteach reproduce``
plots/       figures and widgets
cli/         the commands
"""
