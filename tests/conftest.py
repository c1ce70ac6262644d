import os

import pytest

from tests.support.files import ROOT, tool
from tests.support.server import Server

# These folders start servers or search at length. So does any test that takes a server or a browser.
_SLOW = ("http", "deployment", "methods", "solvers", "frames")
_QUICK_AMONG_THEM = ("test_papers.py", "test_rules.py", "test_draw.py")


def pytest_collection_modifyitems(items):
    for item in items:
        is_slow = item.path.relative_to(ROOT / "tests").parts[0] in _SLOW and item.path.name not in _QUICK_AMONG_THEM
        if is_slow or {"server", "browser"} & set(item.fixturenames):
            item.add_marker("slow")


@pytest.fixture(scope="session")
def server():
    with Server(workers=2) as running:
        yield running


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import sync_playwright  # noqa: PLC0415

    chromium = os.environ.get("CHROMIUM") or tool("chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu", "--disable-quic"])


@pytest.fixture
def page(browser):
    """A page that records the addresses it asks for."""
    opened = browser.new_page(viewport={"width": 1000, "height": 900})
    opened.requested = []
    opened.on("request", lambda request: opened.requested.append(request.url))
    yield opened
    opened.close()
