"""A poll, a business survey and a household survey on the page, in Chromium."""

import json
import shutil
import subprocess
import sys
from collections import Counter

import pytest

from tests.support.files import ROOT
from tests.support.visitor import rows, substance, visit

EXAMPLES = ROOT / "examples"
PEOPLE, FIRMS, LAST, CENSUS, VILLAGES = (
    EXAMPLES / f"{name}-synthetic.csv" for name in ("people", "frame", "last-sample", "census", "villages")
)


@pytest.fixture
def user(browser, server):
    with visit(browser, server.url) as visitor:
        yield visitor


def repeats_without_json(user, folder, *files):
    for path in files:
        shutil.copy(path, folder)
    return "--request" not in user.command() and substance(user.repeat(folder)) == substance(user.plan())


def test_a_poll(user, tmp_path):
    user.give(PEOPLE, "A list of units")
    user.press("Add a guess")
    user.fill({"Name": "satisfied", "Expected share": "50", "Title of the report": "<b>Our poll"})
    user.tick("Domains", "region")
    user.control("Limit").last.fill("5")
    user.run()
    # Cochran's size for ±5 points on a half, in regions of 2,500, 1,500 and 1,000.
    drawn = Counter(row["region"] for row in rows(user.download("Sample as CSV")))
    assert (drawn, user.plan()["warnings"]) == ({"north": 334, "south": 306, "east": 278}, [])
    report = user.report.locator("body").inner_text()
    assert report.startswith(f"<b>Our poll\n\nSample design · {PEOPLE.name} · 20")
    assert ("the guess for 'satisfied'" in report, "±5\N{NO-BREAK SPACE}points" in report) == (True, True)
    assert repeats_without_json(user, tmp_path, PEOPLE)


def test_a_business_survey_is_designed_from_its_history_and_later_verified_and_drawn(user, tmp_path):
    user.give(FIRMS, "A list of units")
    user.unfold("Learn from last time’s sample")
    user.give(LAST, to="History")
    user.tick("Variables", "exports")
    user.tick("Columns to cut", "turnover")
    user.unfold("Calibrate the weights")
    user.fill({"Ratio estimator on": "turnover", "Limit": "0.02", "Seed": "2027"})
    user.run()
    verdict, plan = user.report.locator("#verdict").inner_text(), user.plan()
    assert ("needs calibration" in verdict, "learnt from the history" in verdict) == (True, True)
    assert plan["estimates"][0]["cv"] <= 0.02
    assert repeats_without_json(user, tmp_path, FIRMS, LAST)

    saved = user.save("Plan as Excel", tmp_path / "plan.xlsx")
    user.give(CENSUS, "Verify a saved plan")
    user.give(saved, to="Saved file")
    user.fill({"Samples to simulate": "300"})
    user.run()
    (estimate,) = json.loads(user.download("Verification as JSON"))["estimates"]
    assert estimate["cv"] == pytest.approx(0.02, rel=0.25)
    assert estimate["simulated_standard_error"] == pytest.approx(estimate["standard_error"], rel=0.2)
    assert user.report.get_by_role("heading", name="Formula and simulation").is_visible()

    user.have("Draw from a saved plan")
    user.fill({"Seed": "2027"})
    user.run()
    assert [row["firm"] for row in rows(user.download("Sample as CSV"))] == [unit["id"] for unit in plan["sample"]]


def test_what_a_history_has_that_went_unused_is_told_beside_its_field(user, tmp_path):
    history = tmp_path / "history.csv"
    history.write_text(LAST.read_text().replace("weight", "pw"))
    user.give(FIRMS, "A list of units")
    user.unfold("Learn from last time’s sample")
    user.give(history, to="History")
    user.tick("Variables", "exports")
    user.run()
    assert ("'pw'" in user.beside("/history_weight"), "'turnover'" in user.beside("/predictors")) == (True, True)


def test_a_household_survey_draws_villages_and_then_households_from_their_listing(user, tmp_path):
    user.give(VILLAGES, "A list of clusters")
    user.press("Add a guess")
    user.tick("Domains", "region")
    user.fill({"Name": "vaccinated", "Column of cluster sizes": "households", "Units to take in a cluster": "20"})
    user.run()
    assert user.control("Intraclass correlation").get_attribute("aria-invalid") == "true"
    assert "needs its Intraclass correlation" in user.beside("/variables/0/icc")
    user.fill({"Intraclass correlation": "0.05", "Reserves in each stratum": "3", "Seed": "2027"})
    user.run()
    villages = user.save("Sample as CSV", tmp_path / "clusters.csv")
    drawn = rows(villages.read_bytes())
    assert (user.figure("Clusters"), len(rows(user.download("Reserves as CSV")))) == (str(len(drawn)), 9)
    assert repeats_without_json(user, tmp_path, VILLAGES)

    saved = user.save("Plan as Excel", tmp_path / "plan.xlsx")
    user.have("Draw from a saved plan")
    user.give(saved, to="Saved file")
    user.run()
    takes = sum(int(row["take"]) for row in drawn)
    assert (user.figure("Units to select"), user.figure("Clusters")) == (f"{takes:,}", str(len(drawn)))

    listing = tmp_path / "listing.csv"
    listing.write_bytes(subprocess.check_output([sys.executable, EXAMPLES / "list_households.py", villages]))
    user.give(listing, "A list of units")
    user.have("Draw within listed clusters")
    user.give(villages, to="Saved file")
    user.fill({"Column of cluster ids": "village", "Column of ids": "household"})
    user.run()
    households = rows(user.download("Sample as CSV"))
    assert {row["village"] for row in households} == {row["village"] for row in drawn}
    assert (user.figure("Drawn"), user.figure("Clusters")) == (f"{len(households):,}", str(len(drawn)))
    everyone = sum(int(row["households"]) for row in rows(VILLAGES.read_bytes()))
    assert sum(float(row["weight"]) for row in households) == pytest.approx(everyone, rel=0.03)
    assert [unit["weight"] for unit in user.repeat(tmp_path)["sample"]] == [float(row["weight"]) for row in households]


@pytest.mark.parametrize("name", ["poll", "business survey", "household survey"])
def test_an_example_gives_a_plan_in_one_click_with_no_warning_and_offers_its_files(user, name):
    user.press(name)
    assert user.report.locator("#verdict").get_attribute("class") == "clear"
    user.unfold("The command that repeats this job")
    with user.page.expect_download() as started:
        user.page.get_by_role("link", name="Save").first.click()
    assert f"design {started.value.suggested_filename} " in user.command()


def test_the_page_s_examples_are_the_tutorial_s():
    """The package carries its own copies, since a wheel has no examples."""
    shipped = {path.name: path.read_bytes() for path in (ROOT / "service/strataplan/http/page/static").glob("*.csv")}
    assert shipped == {path.name: path.read_bytes() for path in (FIRMS, LAST, VILLAGES)}
