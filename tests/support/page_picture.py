"""Take the README's picture of the page: the household example, run again with a tighter margin."""

import os

from playwright.sync_api import sync_playwright

from tests.support.files import ROOT, tool
from tests.support.server import Server
from tests.support.visitor import visit

if __name__ == "__main__":
    with Server(workers=1) as server, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=os.environ.get("CHROMIUM") or tool("chromium"))
        with visit(browser, server.url, 1280, 1040) as user:
            user.press("household survey")
            user.control("Limit").fill("4")
            user.run()
            user.page.locator("#entries").evaluate("one => one.scrollIntoView()")
            user.page.locator("#steps").evaluate("one => one.scrollBy(0, -90)")  # Its heading too.
            user.page.screenshot(path=ROOT / "docs/page.png")
