"""The web book, built from scratch and opened in a browser."""

import re
import subprocess
import sys
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread

import pytest

pytestmark = pytest.mark.browser
ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    subprocess.run([sys.executable, ROOT / "tools/build_site.py", folder], check=True)
    return folder


@pytest.fixture(scope="module")
def address(folder):
    server = ThreadingHTTPServer(
        ("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=folder)
    )
    Thread(target=server.serve_forever, daemon=True).start()
    yield f"http://127.0.0.1:{server.server_port}"
    server.shutdown()
    server.server_close()


def pages(folder):
    return [path for path in sorted(folder.rglob("*.html")) if "_static" not in path.parts]


def test_no_link_is_broken(folder):
    for path in pages(folder):
        for target, anchor in re.findall(
            r'href="([^":#?]*)(?:\?[^"#]*)?#?([^":]*)"', path.read_text("utf-8")
        ):
            file = path.parent / target if target else path
            assert file.exists(), (path.name, target)
            assert not anchor or f'id="{anchor}"' in file.read_text("utf-8"), (
                path.name,
                anchor,
            )


@pytest.mark.parametrize("width", [1300, 375], ids=["desktop", "phone"])
def test_every_page_renders(folder, address, page, width):
    page.set_viewport_size({"width": width, "height": 800})
    assert len(pages(folder)) > 40
    for path in pages(folder):
        page.goto(f"{address}/{path.relative_to(folder).as_posix()}")
        if formulas := page.locator("article .math").count():
            page.wait_for_function(
                f"document.querySelectorAll('.math > mjx-container').length == {formulas}"
            )
        assert page.locator("mjx-merror, [data-mjx-error]").count() == 0, path.name
        prose = " ".join(page.locator("article p").all_inner_texts())
        assert not re.search(r"\$\S|\\[a-z]{3}", prose), path.name
        assert page.evaluate("document.documentElement.scrollWidth") <= width, path.name
        assert page.problems == [], path.name


@pytest.mark.parametrize("chapter", ["04_forward", "05_backward", "07_viterbi"])
def test_the_steppers_step(address, page, chapter):
    page.goto(f"{address}/book/{chapter}.html")
    frame = page.locator(".stepper img:visible")
    page.locator(".stepper input").fill("2")
    assert frame.get_attribute("alt").startswith("Step 2.")
    page.locator(".stepper").get_by_label("next").click()
    assert frame.get_attribute("alt").startswith("Step 3.")


def test_search_finds_a_chapter(address, page):
    page.goto(f"{address}/search.html?q=overflow")
    page.locator("#search-results a", has_text="The forward pass").first.wait_for()
    assert page.problems == []
