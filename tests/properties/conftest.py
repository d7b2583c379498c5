"""Settings for the properties, and the functions that they are run on.

Each test names the function under test as an argument, and pytest supplies it.
"""

import importlib

import pytest
from hypothesis import settings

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


def supply(name, module):
    @pytest.fixture(name=name, scope="session")
    def fixture():
        return getattr(importlib.import_module(module), name)

    return fixture


for name, module in UNDER_TEST.items():
    globals()[f"{name}_fixture"] = supply(name, module)
