"""Settings for the properties, and the functions that they are run on.

Each test names the function under test as an argument, and pytest supplies it: the
package's own, or with ``--answers exercises`` the one in your saved notebook.
"""

import importlib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings

from crfteach import my_answers
from crfteach.lattice import as_lattice

# The same examples in every run, so a failure can always be repeated.
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=100)
settings.load_profile("seeded")

UNDER_TEST = {
    "path_score": "crfteach.lattice",
    "forward": "crfteach.forward",
    "log_partition": "crfteach.forward",
    "backward": "crfteach.backward",
    "node_marginals": "crfteach.marginals",
    "edge_marginals": "crfteach.marginals",
    "viterbi": "crfteach.viterbi",
}


def pytest_addoption(parser):
    parser.addoption("--answers", type=Path, help="test the notebooks in this folder")


def pytest_collection_modifyitems(config, items):
    """With --answers, leave out the properties that test only the package."""
    if folder := config.getoption("answers", None):
        if not [*folder.glob("**/[0-9][0-9]_*.ipynb")]:
            raise pytest.UsageError(f"--answers: there are no notebooks in {folder}")
        items[:] = [item for item in items if UNDER_TEST.keys() & item.fixturenames]


def learners_function(folder, name):
    """The learner's function, given its arguments in the form that the exercises promise."""

    def call(node, edge, *more):
        node, edge = (scores.copy() for scores in as_lattice(node, edge))
        more = [path.tolist() for path in more]
        with np.errstate(all="ignore"):
            result = np.asarray(getattr(answers, name)(node, edge, *more))
        return result.reshape(edge.shape) if result.shape == (0,) else result

    answers = my_answers(folder)
    try:
        call(
            np.zeros((2, 2)), np.zeros((2, 2)), *[np.array([0, 1])] * (name == "path_score")
        )
    except NotImplementedError:
        pytest.skip(f"{name} is not started")
    return call


def supply(name, module):
    @pytest.fixture(name=name, scope="session")
    def fixture(pytestconfig):
        if folder := pytestconfig.getoption("answers", None):
            return learners_function(folder, name)
        return getattr(importlib.import_module(module), name)

    return fixture


for name, module in UNDER_TEST.items():
    globals()[f"{name}_fixture"] = supply(name, module)
