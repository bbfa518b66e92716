"""A page in a browser. A test that uses it also fails on an error, a dialog or a request.

Tests run in Chromium, and those marked `firefox` in Firefox too. TAXCORD_BROWSERS, such as
"chromium,firefox", names the browsers for all of them instead.
"""

import os
import shutil
import time
from collections import deque
from functools import cache

import pytest
from playwright.sync_api import Error, sync_playwright

from tests.support.viewing import example_discord, report_of

PROGRAMS = {"chromium": ["chromium", "chromium-browser"], "firefox": ["firefox-esr", "firefox"]}
CHROMIUM_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
LAUNCH_OPTIONS = {
    "chromium": {"args": CHROMIUM_FLAGS},
    "firefox": {
        "channel": "moz-firefox",  # a stock Firefox, over WebDriver BiDi
        # As users have it. Playwright would give all files one origin, and so one store.
        "firefox_user_prefs": {
            "security.fileuri.strict_origin_policy": True,
            "browser.download.alwaysOpenPanel": False,  # it would keep the focus from the page
            "browser.download.panel.shown": True,
        },
    },
}
UNFINISHED = (".crdownload", ".part")
MOST_DOWNLOADS_IN_A_SECOND = 10  # Chromium drops further ones without a word
# Chromium has one store for all files, and a page may write to it again as it is left.
EMPTY_STORAGE = """() => {
  localStorage.clear();
  sessionStorage.clear();
  Storage.prototype.setItem = () => {};
}"""


def pytest_configure(config):
    config.addinivalue_line("markers", "firefox: run this test of the page in Firefox too")


def pytest_generate_tests(metafunc):
    if "browser_name" not in metafunc.fixturenames:
        return
    usual = "chromium,firefox" if metafunc.definition.get_closest_marker("firefox") else "chromium"
    names = [name.strip() for name in (os.environ.get("TAXCORD_BROWSERS") or usual).split(",")]
    if not set(names) <= set(PROGRAMS):
        raise pytest.UsageError(f"TAXCORD_BROWSERS may name {' and '.join(PROGRAMS)}, not {names}")
    metafunc.parametrize("browser_name", names)


def launch(playwright, name, downloads):
    program = next(filter(None, map(shutil.which, PROGRAMS[name])), None)
    if not program:
        pytest.skip(f"there is no {name} on PATH to open the report")
    options = LAUNCH_OPTIONS[name]
    return playwright[name].launch(executable_path=program, downloads_path=downloads, **options)


def watch(page, faults):
    page.on("pageerror", lambda error: faults.append(error.stack or error.message))
    page.on("console", lambda message: faults.append(message.text))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda r: r.is_navigation_request() or faults.append(r.url))


@pytest.fixture(scope="package")
def downloads(tmp_path_factory):
    return tmp_path_factory.mktemp("downloads")


# Not for the session, since Playwright's event loop would be in the way of other folders' tests.
@pytest.fixture(scope="package")
def tab_in(downloads):
    """A function that gives a browser's tab and its list of faults, and starts the browser once."""

    @cache
    def start(name):
        browser, faults = launch(playwright, name, downloads), []
        try:
            context = browser.new_context(offline=True)
        except Error as error:
            browser.close()
            if "setMediaFeaturesOverride" not in error.message:
                raise
            pytest.skip("this Firefox needs an older driver: pip install 'playwright<1.65'")
        context.on("page", lambda page: watch(page, faults))
        return context.new_page(), faults

    with sync_playwright() as playwright:
        yield start


@pytest.fixture
def tab(tab_in, browser_name):
    page, faults = tab_in(browser_name)
    faults.clear()
    yield page
    for other in page.context.pages[1:]:
        other.close()
    if page.url.startswith("file:"):
        page.evaluate(EMPTY_STORAGE)
    assert faults == []


@pytest.fixture
def visit(tab, tmp_path):
    """Open some HTML, always at the same path: Firefox has a store for each."""

    def open_page(content, width=1280, height=720):
        path = tmp_path / "report.html"
        path.write_text(content, encoding="utf-8")
        tab.set_viewport_size({"width": width, "height": height})
        tab.goto(path.as_uri())
        return tab

    return open_page


@pytest.fixture(scope="package")
def download(downloads):
    """`download(page, "#save")` clicks there, and returns the bytes of the file that is saved."""
    recent = deque([0.0], maxlen=MOST_DOWNLOADS_IN_A_SECOND)

    def click_and_read(page, selector):
        for earlier in downloads.iterdir():
            earlier.unlink()
        time.sleep(max(0, recent[0] + 1 - time.monotonic()))
        page.click(selector)
        # Playwright has no event for Firefox's downloads, so the folder is watched.
        for _ in range(3000):
            page.wait_for_timeout(10)
            files = list(downloads.iterdir())
            if len(files) == 1 and files[0].suffix not in UNFINISHED and files[0].stat().st_size:
                recent.append(time.monotonic())
                return files[0].read_bytes()
        pytest.fail(f"a click on {selector} saved no file")

    return click_and_read


@pytest.fixture(scope="session")
def example():
    return report_of(example_discord())
