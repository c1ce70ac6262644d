"""The documentation's commands work, and say what it says they do."""

import csv
import json
import re
import warnings
import zipfile

import pytest

from tests.support.api import sizes
from tests.support.docs import run_commands
from tests.support.files import ROOT

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", ROOT / "examples/README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_readme(server, tmp_path):
    text, (designed, posted) = run_commands("README.md", server, tmp_path)
    drawn = len((tmp_path / "sample.csv").read_text().splitlines()) - 1
    assert (f"lists {drawn} of" in text, f"{drawn} of 5,000 units" in designed) == (True, True)
    assert "<svg" in (tmp_path / "report.html").read_text("utf-8")
    found = json.loads(posted)
    assert "({}, {} and {}), the cost ({:g})".format(*sizes(found), found["totals"]["cost"]) in text


def test_tutorial(server, tmp_path):
    text, (_, _, business, verified, _, _) = run_commands("docs/tutorial.md", server, tmp_path)
    people, firms, villages, households = (
        [*csv.DictReader((tmp_path / f"{name}.csv").read_text("utf-8-sig").splitlines())]
        for name in ("people", "firms", "clusters", "households")
    )
    assert (f"lists {len(people):,} people" in text, f"lists {len(villages)} villages" in text) == (True, True)
    with zipfile.ZipFile(tmp_path / "poll.zip") as posted:
        assert posted.read("sample.csv") == (tmp_path / "people.csv").read_bytes()
    assert f"About {round(len(firms), -1)} firms" in text
    assert ("target is met" in business, "target is met" in verified) == (True, True)
    assert len(households) == pytest.approx(sum(int(village["take"]) for village in villages), rel=0.01)


@pytest.mark.parametrize(
    ("name", "saved"), [("files", "plan.xlsx"), ("frames", "strata.csv"), ("commands", "plan.csv")]
)
def test_a_page_s_commands_write_their_files(server, tmp_path, name, saved):
    run_commands(f"docs/{name}.md", server, tmp_path)
    assert (tmp_path / saved).stat().st_size > 300


@pytest.mark.parametrize(("name", "count"), [("commands", 1), ("recipes", 1)])
def test_a_page_s_python_runs_without_a_warning(tmp_path, monkeypatch, name, count):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / f"docs/{name}.md").read_text("utf-8"), re.DOTALL)
    with warnings.catch_warnings(action="error", category=UserWarning):
        for block in blocks:
            exec(block, {})
    assert len(blocks) == count


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / (target or page.name)
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.+)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_every_warning_code_is_documented():
    source = "".join(path.read_text("utf-8") for path in (ROOT / "service").rglob("*.py"))
    raised = set(re.findall(r'(?:Notice|\.warn)\(\s*"(\w+)"', source))
    documented = "".join(page.read_text("utf-8") for page in PAGES)
    assert len(raised) > 20
    assert [code for code in raised if f"`{code}`" not in documented] == []
