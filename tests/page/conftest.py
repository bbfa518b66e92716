"""A page in a browser. A test that uses it also fails on an error, a dialog or a request."""

import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.support.viewing import example_discord, report_of

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="module")
def tab():
    if not CHROMIUM:
        pytest.skip("there is no Chromium on PATH to open the report")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=FLAGS)
        page, faults = browser.new_page(offline=True), []
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("console", lambda message: faults.append(message.text))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda r: r.is_navigation_request() or faults.append(r.url))
        yield page, faults
        browser.close()


@pytest.fixture
def visit(tab, tmp_path):
    page, faults = tab
    faults.clear()

    if page.url.startswith("file:"):
        page.evaluate("localStorage.clear()")

    def open_page(content, width=1280, height=720):
        path = tmp_path / "report.html"
        path.write_text(content, encoding="utf-8")
        page.set_viewport_size({"width": width, "height": height})
        page.goto(path.as_uri())
        return page

    yield open_page
    assert faults == []


@pytest.fixture(scope="session")
def example():
    return report_of(example_discord())
