import os
import shutil

import pytest


@pytest.fixture
def page():
    """A Chromium page that records its errors, and refuses and records other hosts."""
    from playwright.sync_api import sync_playwright

    names = [os.environ.get("CHROMIUM"), "chromium", "chromium-browser", "google-chrome"]
    program = next(filter(None, map(shutil.which, filter(None, names))), None)
    quiet = [
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-quic",
    ]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=quiet)
        page = browser.new_page(viewport={"width": 1300, "height": 1100})
        page.problems = []

        def refuse(route):
            page.problems.append(f"request to {route.request.url}")
            route.abort()

        page.route(lambda url: not url.startswith("http://127.0.0.1:"), refuse)
        page.on("pageerror", lambda error: page.problems.append(str(error)))
        page.on(
            "console",
            lambda m: m.type == "error" and page.problems.append(f"{m.text} {m.location}"),
        )
        yield page
        browser.close()
