"""The course as a learner meets it: `crfteach start`, then JupyterLab in a browser."""

import json
import os
import subprocess
import sys
import time
import urllib.error
import urllib.request

import psutil
import pytest

pytestmark = pytest.mark.browser
PANEL = ".jp-NotebookPanel:not(.lm-mod-hidden)"


@pytest.fixture
def server(tmp_path):
    """Start the course, and give what Jupyter records about its server."""
    environment = os.environ | {
        f"JUPYTER_{name}_DIR": str(tmp_path / name) for name in ("RUNTIME", "CONFIG")
    }
    environment.pop("MPLBACKEND")
    # Keep every cell in the page, and ask nobody for news.
    settings = tmp_path / "CONFIG/lab/user-settings/@jupyterlab"
    for name, value in [
        ("notebook-extension/tracker", {"windowingMode": "none"}),
        ("apputils-extension/notification", {"fetchNews": "false"}),
    ]:
        (settings / name).parent.mkdir(parents=True)
        (settings / f"{name}.jupyterlab-settings").write_text(json.dumps(value))
    command = [sys.executable, "-m", "crfteach", "start", "--no-browser", "--offline"]
    process = psutil.Popen(command, cwd=tmp_path, env=environment, stdin=subprocess.DEVNULL)
    try:
        for _ in range(600):
            time.sleep(0.1)
            if found := [*tmp_path.glob("RUNTIME/jpserver-*.json")]:
                time.sleep(0.5)
                break
        yield json.loads(found[0].read_text())
    finally:
        for each in [*process.children(recursive=True), process]:
            each.kill()
        process.wait()


def run_all(page, last_output):
    from playwright.sync_api import expect

    page.locator(".jp-StatusBar-TextItem", has_text="| Idle").wait_for(timeout=60_000)
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu-item[data-command='runmenu:run-all']").click()
    expect(page.locator(PANEL)).to_contain_text(last_output, timeout=90_000)
    expect(page.locator(f"{PANEL} .jp-InputPrompt", has_text="[*]")).to_have_count(
        0, timeout=90_000
    )


def open_notebook(page, server, path):
    page.goto(f"{server['url']}lab/tree/{path}?reset&token={server['token']}")


def assert_moving_changes_the_picture(page, control, move):
    from playwright.sync_api import expect

    cell = page.locator(f"{PANEL} .jp-CodeCell", has=page.locator(control))
    picture = cell.locator(".jp-RenderedImage img")
    before = picture.get_attribute("src")
    move(cell.locator(control))
    expect(picture).not_to_have_attribute("src", before, timeout=20_000)


def test_a_learners_first_visit(server, page):
    from playwright.sync_api import expect

    assert server["url"].startswith("http://127.0.0.1:")
    with pytest.raises(urllib.error.HTTPError, match="403"):
        urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
            f"{server['url']}api/contents"
        )

    page.goto(f"{server['url']}?token={server['token']}")
    expect(page.locator(f"{PANEL} h1")).to_contain_text("0. Welcome", timeout=60_000)
    expect(page.locator(f"{PANEL} .jp-RenderedImage img")).to_have_count(
        2
    )  # nothing has run
    run_all(page, "sentence")
    expect(page.locator(f"{PANEL} .progress:visible")).to_have_count(0)  # training is over
    assert_moving_changes_the_picture(
        page, ".widget-text input", lambda box: box.fill("A $5 <b> plan.")
    )

    open_notebook(page, server, "book/04_forward.ipynb")
    run_all(page, "◀")
    assert_moving_changes_the_picture(
        page, "button[title=next]", lambda button: button.click()
    )
    assert_moving_changes_the_picture(
        page, ".noUi-handle", lambda handle: handle.press("ArrowLeft")
    )

    open_notebook(page, server, "exercises/04_forward.ipynb")
    run_all(page, "count_distribution: not started")
    answer = (
        "def forward(node, edge):\n"
        "    rows = [np.zeros(node.shape[1])]\n"
        "    for scores, step in zip(node, edge):\n"
        "        rows.append(np.logaddexp.reduce((rows[-1] + scores)[:, None] + step.T))\n"
        "    return rows\n"
    )
    editor = page.locator(f"{PANEL} .jp-CodeCell .cm-content", has_text="def forward(")
    editor.fill(answer)
    run_all(page, "Rows are the earlier label")
    expect(page.locator(f"{PANEL} .jp-RenderedImage img")).to_have_count(1)
    editor.fill(answer.replace("step.T", "step"))
    run_all(page, "forward: passed")
