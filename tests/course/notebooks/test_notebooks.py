"""A notebook that passes in Jupyter earns its points, and a bad cell costs only itself."""

import tempfile

import nbformat
import numpy as np
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from crfcourse import SOLUTIONS
from crfcourse.notebooks import supervision
from crfcourse.notebooks.workers import check_notebook
from crfcourse.tasks import TASKS
from crfteach import check, my_answers

HEAD = "def position_labels(segments):\n"
RIGHT = HEAD + "    return [k + 1 for s in segments for k in range(len(s))]"
WRONG, STUB = (
    HEAD + "    return []",
    HEAD + '    """Yours."""\n    raise NotImplementedError',
)
USES_HELPER = HEAD + "    return [k for s in segments for k in places(s)]"
HELPER = "def places(s):\n    return range(1, len(s) + 1)"
BAD_HELPER = "def places(s):\n    return []"
CHECK = 'from crfteach import check\ncheck("position_labels", position_labels)'

PASSES = {
    "replaced helper": [BAD_HELPER, "from helpers import places", USES_HELPER, CHECK],
    "replaced after the check": [
        BAD_HELPER,
        USES_HELPER,
        CHECK,
        "from helpers import places",
    ],
    "%run": ["%run helpers.py", USES_HELPER],
    "display": [RIGHT.replace("    return", "    display(segments)\n    return")],
    "subfolder": ["from mine.tools import places", USES_HELPER],
    "data file": ["one = int(open('one.txt').read())", RIGHT.replace("+ 1", "+ one")],
    "file of the course": [
        "one = int(open('../book/one.txt').read())",
        RIGHT.replace("1", "one"),
    ],
    "hidden file": ["one = int(open('.one').read())", RIGHT.replace("1", "one")],
    "folder with no __init__.py": [
        "import mine.tools",
        USES_HELPER.replace("places", "mine.tools.places"),
    ],
    "cached property": [
        "import functools\nclass Two:\n    half = functools.cached_property(lambda _: 1)",
        RIGHT.replace("1", "Two().half"),
    ],
    "frompyfunc": [
        "import numpy\nadd = numpy.frompyfunc(lambda a, b: a + b, 2, 1, identity=1)",
        RIGHT.replace("k + 1", "add(k, add.identity)"),
    ],
    "indented": ["  " + RIGHT.replace("\n", "\n  ")],
    "prompts": [">>> " + RIGHT.replace("\n", "\n... ")],
    "continued shell line": ["!echo one \\\n  two\n" + RIGHT],
    "await": ["import asyncio\none = await asyncio.sleep(0, 1)", RIGHT.replace("1", "one")],
    "switched off": [RIGHT, "%%script false\n" + WRONG, "%%writefile old.py\n" + WRONG],
    "switched off by raise": [RIGHT, "raise SystemExit\n" + WRONG],
    "__main__": ['if __name__ == "__main__":\n    from helpers import places', USES_HELPER],
    "global": [
        "def set_up():\n    global one\n    one = 1\nset_up()",
        RIGHT.replace("1", "one"),
    ],
    "__future__": [
        "from __future__ import annotations",
        RIGHT.replace("s):", "s: Later):", 1),
    ],
    "above the stub": [RIGHT, CHECK, STUB, CHECK],
    "above the stub, unchecked": [RIGHT, STUB],
    "name used again": [RIGHT, CHECK, "position_labels = position_labels(['ab'])"],
    "helper's name used again": [HELPER, USES_HELPER, CHECK, "places = 3"],
    "an experiment below": [RIGHT, CHECK, WRONG],
    "a second try": [WRONG, CHECK, RIGHT, CHECK],
    "another name": [
        RIGHT.replace("position_labels", "mine"),
        CHECK.replace(" position_labels)", " mine)"),
    ],
    "asserted check": [RIGHT, CHECK.replace("\ncheck", "\nassert check")],
    "captured": ["%%capture\n" + HELPER, "%%time\n" + USES_HELPER],
    "cached helper": ["import functools\n@functools.cache\n" + HELPER, USES_HELPER],
    "backwards": [CHECK, RIGHT.replace("1", "one"), "one = zero + 1", "zero = 0"],
    "input": ["input()\n" + RIGHT],
    "exit": ["exit()", "quit", RIGHT],
    "crash": [RIGHT + "\nimport os\nos.abort()", "import os\nos._exit(0)"],
    "syntax": ["def oops(:", RIGHT, "import no_such_module"],
    "help": ["len?", "%matplotlib inline", "%timeit sum(range(10**9))", RIGHT],
}


@pytest.fixture
def save(tmp_path):
    """Write cells as exercise notebook 15, with a few files around it."""
    files = {"exercises/helpers.py": HELPER, "exercises/mine/tools.py": HELPER}
    files |= dict.fromkeys(["exercises/one.txt", "exercises/.one", "book/one.txt"], "1")
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)

    def write(cells):
        path = tmp_path / "exercises/15_zulu.ipynb"
        nbformat.write(new_notebook(cells=[*map(new_code_cell, cells)]), path)
        return path

    return write


def link(path, folder):
    try:
        path.symlink_to(folder, target_is_directory=True)
    except OSError:
        pytest.skip("this system allows no links")


def verdict(path, **options):
    return check_notebook(path, [TASKS["position_labels"]], **options)[0]


@pytest.mark.slow
@pytest.mark.parametrize("kind", PASSES)
def test_a_right_notebook_passes(kind, save):
    result = verdict(save(PASSES[kind]))
    assert result.passed, result


@pytest.mark.slow
@pytest.mark.parametrize("kind", PASSES)
def test_my_answers_reads_it_alike(kind, save):
    assert my_answers(save(PASSES[kind]).parent).position_labels(["ab", "c"]) == [1, 2, 1]


@pytest.mark.parametrize(
    "place",
    [
        "Path('one.txt').resolve()",
        "os.getcwd() + '/one.txt'",
        "os.path.abspath('../book/one.txt')",
    ],
)
def test_an_answer_finds_its_files_once_it_has_left_its_notebook(place, save):
    setting = f"import os\nfrom pathlib import Path\nplace = {place}"
    path = save([setting, HEAD + "    return Path(place).read_text()"])
    assert my_answers(path.parent).position_labels([]) == "1"


def test_open_files_travel_and_lose_nothing(save, tmp_path):
    (log := tmp_path / "exercises/log.txt").write_text("kept\n")
    np.savez(tmp_path / "exercises/table.npz", one=1)
    setting = (
        "import numpy\ntable, log = numpy.load('table.npz'), open('log.txt', 'w')\n"
        "with open('one.txt') as closed: pass"
    )
    body = (
        "    print('new', file=log)\n    log.close()\n"
        "    with table:\n        return closed and table['one']"
    )
    assert my_answers(save([setting, HEAD + body]).parent).position_labels([]) == 1
    assert log.read_text() == "kept\nnew\n"


def test_what_cannot_travel_is_named(save):
    path = save(["ids = (k for k in range(9))", HEAD + "    return next(ids)"])
    with pytest.raises(ValueError, match="cannot leave its notebook.*generator"):
        my_answers(path.parent).position_labels([])


def test_a_name_lost_with_its_cell_is_blamed_on_that_cell(save):
    path = save(["one = int(open('gone.txt').read())", RIGHT.replace("1", "one")])
    assert "never made. Cell 1 raised FileNotFoundError" in verdict(path).diagnosis
    with pytest.raises(NameError, match="notebook 15: Cell 1 raised FileNotFoundError"):
        my_answers(path.parent).position_labels(["a"])


def test_a_linked_folder_is_copied_and_a_loop_of_links_is_not(
    save, tmp_path, tmp_path_factory
):
    (store := tmp_path_factory.mktemp("store")).joinpath("one.txt").write_text("1")
    link(tmp_path / "exercises/data", store)
    link(store / "back", tmp_path)
    setting = "import os\none = int(open('data/one.txt').read())\nos.remove('data/one.txt')"
    assert verdict(
        save([setting, RIGHT.replace("1", "one * (not os.path.exists('data/back'))")])
    ).passed
    assert (store / "one.txt").exists()


@pytest.mark.parametrize("name", ["train_chunker", "train_crf"])
def test_a_capstone_finds_the_earlier_answers_once_it_has_left_its_notebook(name):
    result = check(name, getattr(my_answers(SOLUTIONS), name))
    assert result.passed, result


def test_a_helper_module_travels_where_the_temporary_folder_is_a_link(
    save, tmp_path_factory, monkeypatch
):
    """As it is on macOS."""
    link(
        temporary := tmp_path_factory.mktemp("links") / "temporary",
        tmp_path_factory.mktemp("real"),
    )
    monkeypatch.setattr(tempfile, "tempdir", str(temporary))
    assert my_answers(save(PASSES["subfolder"]).parent).position_labels(["ab"]) == [1, 2]


@pytest.mark.parametrize(
    ("cells", "status", "words"),
    [
        ([STUB, CHECK], "not started", "Put your code"),
        ([], "not started", "defines no function"),
        ([RIGHT, CHECK, WRONG, CHECK], "not yet", "should be"),
        ([STUB, HEAD + "    return ("], "not yet", "Cell 2 raised SyntaxError"),
        (["from nowhere import places", USES_HELPER], "not yet", "Cell 1 raised ModuleNot"),
        ([HEAD + "    __import__('os').abort()"], "not yet", "ended Python"),
    ],
)
def test_a_failure_says_why(cells, status, words, save, without_repair):
    result = verdict(save(cells))
    assert result.status == status and words in str(result)


@pytest.mark.slow
@pytest.mark.parametrize(
    "cell", ["while True: pass", "while True: print('x' * 999)", "x = [*iter(int, 1)]"]
)
def test_an_endless_statement_costs_not_even_its_own_cell(cell, save):
    assert verdict(save([f"{HELPER}\n{cell}\n{USES_HELPER}"]), time_limit=9).passed


@pytest.mark.parametrize(
    "line",
    [
        "!pip install x; touch {mark}",
        "%pip install x; touch {mark}",
        "try:\n    import x\nexcept ImportError:\n    !python -m pip install x; touch {mark}",
        "%%bash\npip install x\ntouch {mark}",
        "import os\nos.system('conda install x; touch {mark}')",
    ],
)
def test_a_line_that_installs_is_skipped(line, save, tmp_path):
    mark = tmp_path / "installed"
    assert verdict(save([line.format(mark=mark), RIGHT])).passed
    assert not mark.exists()


def test_the_learners_folder_is_not_changed(save, tmp_path):
    path = save(["open('one.txt', 'w').close(); open('../new', 'w').close()", RIGHT])
    before = {file: file.read_bytes() for file in tmp_path.rglob("*") if file.is_file()}
    assert verdict(path).passed
    assert {
        file: file.read_bytes() for file in tmp_path.rglob("*") if file.is_file()
    } == before


def test_a_notebook_may_ask_for_its_own_answers(save):
    cell = "from crfteach import my_answers\nmy_answers().position_labels(['a'])"
    assert verdict(save([RIGHT, cell])).passed


@pytest.mark.slow
def test_checking_does_not_depend_on_fork(save, monkeypatch):
    monkeypatch.setattr(supervision, "_can_fork", lambda: False)
    path = save(PASSES["crash"])
    assert verdict(path).passed
    assert my_answers(path.parent).position_labels(["ab"]) == [1, 2]
