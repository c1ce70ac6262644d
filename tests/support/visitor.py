"""Someone using the page in Chromium. Each visit ends by checking what the page promises of all of them."""

import csv
import io
import json
import os
import subprocess
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

from tests.support.files import PATH

_STORED = """async () => [
  localStorage.length, sessionStorage.length, (await indexedDB.databases()).length, (await caches.keys()).length,
  (await navigator.serviceWorker.getRegistrations()).length, location.search.length, location.hash.length,
]"""


def rows(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def substance(answer):
    return {
        name: answer.get(name) for name in ("method", "strata", "totals", "estimates", "seed", "sample", "reserves")
    }


@contextmanager
def visit(browser, url, width=1280, height=900):
    with browser.new_context(viewport={"width": width, "height": height}) as context:
        page, asked, complaints = context.new_page(), [], []
        page.set_default_timeout(90_000)
        context.on("request", lambda request: asked.append(request.url.removeprefix("blob:")))
        page.on("pageerror", lambda error: complaints.append(str(error)))
        page.on("console", lambda line: "Content Security Policy" in line.text and complaints.append(line.text))
        page.on("dialog", lambda dialog: (complaints.append(dialog.message), dialog.dismiss()))
        page.goto(url)
        yield Visitor(page)
        assert complaints == []
        assert {urlsplit(address).netloc for address in asked} == {urlsplit(url).netloc}
        assert (context.cookies(), any(page.evaluate(_STORED))) == ([], False)


class Visitor:
    def __init__(self, page):
        self.page = page
        self.report = page.frame_locator("iframe")

    def wait(self):
        self.page.locator("#cancel").wait_for(state="hidden")

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()
        self.wait()

    def unfold(self, name):
        self.page.locator("summary:visible", has_text=name).first.click()

    def have(self, what):
        self.page.get_by_role("radio", name=what).check()

    def group(self, name):
        return self.page.get_by_role("group", name=name, exact=True)

    def give(self, path, have=None, to="Your file"):
        if have:
            self.have(have)
        with self.page.expect_file_chooser() as chooser:
            self.group(to).get_by_role("button", name="Choose a file").click()
        chooser.value.set_files(path)
        self.group(to).get_by_text(path.name, exact=True).wait_for()
        self.wait()

    def control(self, label):
        return self.page.get_by_label(label, exact=True).locator("visible=true")

    def fill(self, typed):
        for label, text in typed.items():
            control = self.control(label)
            is_list = control.evaluate("control => control.matches('select')")
            (control.select_option if is_list else control.fill)(text)

    def tick(self, group, *names):
        for name in names:
            self.group(group).get_by_label(name, exact=True).check()

    def run(self):
        self.page.locator("#run").click()
        self.wait()

    def text(self, selector):
        return self.page.locator(selector).inner_text()

    def beside(self, pointer):
        return " ".join(self.page.locator(f'[data-pointer="{pointer}"] > .message:visible').all_inner_texts())

    def figure(self, name):
        return self.text(f"#figures dt:text-is('{name}') + dd")

    def download(self, name):
        with self.page.expect_download() as started:
            self.press(name)
        return Path(started.value.path()).read_bytes()

    def save(self, name, path):
        path.write_bytes(self.download(name))
        return path

    def command(self):
        return " ".join(self.page.locator("#command").text_content().replace("\\\n", "").split())

    def plan(self):
        return json.loads(self.download("Plan as JSON"))

    def repeat(self, folder):
        """The plan that the page's command gives, in a shell."""
        command = self.page.locator("#command").text_content() + " -o repeated.json"
        subprocess.run(["sh", "-ec", command], cwd=folder, env=os.environ | {"PATH": PATH}, check=True)
        return json.loads((folder / "repeated.json").read_bytes())

    def overflow(self):
        return self.page.evaluate("document.documentElement.scrollWidth - innerWidth")
