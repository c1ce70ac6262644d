"""The page with keys, behind a prefix, by keyboard and on a narrow screen; and how it is served."""

import pytest

from tests.support.files import ROOT
from tests.support.proxy import Proxy
from tests.support.server import Server
from tests.support.visitor import visit

STRATA = ROOT / "examples/strata-synthetic.csv"
KEY = "a-key-for-this-test"


def tab_to(user, target):
    for _ in range(120):
        if target.evaluate("one => one === document.activeElement"):
            return
        user.page.keyboard.press("Tab")
    pytest.fail(f"Tab does not reach {target}")


def test_the_policy_allows_no_other_host_and_no_inline_code(server):
    policy = server.get("/").headers["Content-Security-Policy"]
    sources = {
        source for rule in policy.split("; ") for source in rule.split()[1:] if not source.startswith("'sha256-")
    }
    assert (policy.startswith("default-src 'none';"), sources) == (True, {"'none'", "'self'", "'script'", "blob:"})


@pytest.mark.parametrize("name", ["absent.js", "..%2F__init__.py", "index.html"])
def test_only_the_pages_own_files_are_served(server, name):
    assert server.get(f"/page/{name}").json["code"] == "not_found"


def test_the_whole_job_with_a_key_behind_a_prefix_by_keyboard_on_a_narrow_screen(browser):
    with Server(workers=1, api_keys=KEY) as server, Proxy(server) as proxy, visit(browser, proxy.url, 360, 740) as user:
        page, keys = user.page, user.page.keyboard

        def enter(target, typed=""):
            tab_to(user, target)
            keys.type(typed)
            keys.press("Enter")

        user.control("Access key").wait_for()
        assert page.url == f"{proxy.url}/"
        enter(user.control("Access key"), "wrong")
        page.get_by_text("does not know this key").wait_for()
        keys.press("ControlOrMeta+a")
        enter(user.control("Access key"), KEY)
        user.control("Access key").wait_for(state="hidden")

        tab_to(user, page.get_by_role("radio", name="A list of units"))
        keys.press("Space")
        with page.expect_file_chooser() as chooser:
            enter(page.get_by_role("button", name="Choose a file"))
        chooser.value.set_files(ROOT / "examples/frame-synthetic.csv")
        tab_to(user, page.get_by_role("group", name="Variables").get_by_label("staff"))
        keys.press("Space")
        enter(user.control("Limit"), "3")
        user.wait()
        assert user.report.locator("#verdict").is_visible()
        with page.expect_download() as started:
            enter(page.get_by_role("button", name="Sample as Excel"))
        assert started.value.suggested_filename == "frame-synthetic-sample.xlsx"

        page.evaluate("document.querySelectorAll('details').forEach(one => one.open = true)")
        assert user.overflow() <= 0
        nameless = "[...document.querySelectorAll('input:not([hidden]), select, textarea')].filter(one => "
        assert page.evaluate(nameless + "!one.labels.length && !one.ariaLabel).length") == 0
        assert KEY not in page.content()


def test_long_work_shows_and_can_be_cancelled(browser, server):
    with Proxy(server) as proxy, visit(browser, f"{proxy.url}/") as user:
        user.give(STRATA, "A table of strata")
        user.run()
        cost = user.figure("Cost")
        user.control("Limit").fill("2")
        proxy.gate.clear()
        for cancel in (user.page.locator("#cancel").click, lambda: user.page.keyboard.press("Escape")):
            with user.page.expect_request("**/v1/**"):
                user.page.locator("#run").click()
            assert (user.page.get_by_role("progressbar").is_visible(), user.text("#status")[:7]) == (True, "Working")
            with user.page.expect_event("requestfailed"):
                cancel()
            assert (user.text("#status"), user.figure("Cost")) == ("Cancelled.", cost)
        proxy.gate.set()
        user.run()
        assert f"from {cost} to {user.figure('Cost')}." in user.text("#change")


def test_the_report_is_shown_whole_with_its_style_and_prints_alone(browser, server):
    with visit(browser, server.url) as user:
        user.give(STRATA, "A table of strata")
        user.run()
        report = user.report.locator("html")
        assert "allow-scripts" not in user.page.locator("iframe").get_attribute("sandbox")
        assert report.evaluate("one => [document.styleSheets.length, one.scrollHeight <= innerHeight]") == [1, True]
        user.page.evaluate("frames[0].addEventListener('beforeprint', () => window.printed = true)")
        user.press("Print the report")
        user.page.wait_for_function("() => window.printed")
