"""The page's refusals and warnings, in Chromium."""

import pytest

from tests.support.files import ROOT
from tests.support.visitor import visit

STRATA = ROOT / "examples/strata-synthetic.csv"


@pytest.fixture
def user(browser, server):
    with visit(browser, server.url) as visitor:
        yield visitor


def saved(folder, text):
    (folder / "table.csv").write_text(text)
    return folder / "table.csv"


def test_a_refusal_is_beside_its_field_which_takes_the_focus(user):
    user.give(STRATA, "A table of strata")
    user.control("Budget").check()
    budget = user.control("Most to spend")
    for typed, said in (("", "Fill this in"), ("1,500", "two ways"), ("ten", "Write a number"), ("3", "too small")):
        budget.fill(typed)
        user.run()
        assert said in user.beside("/budget")
        assert budget.evaluate("one => [one === document.activeElement, one.ariaInvalid]") == [True, "true"]

    user.page.locator(".message").get_by_role("button", name="Least sample in a stratum").click()
    user.page.keyboard.type("1")
    budget.fill("100 000")
    user.run()
    assert user.beside("/budget").startswith("Warning:")
    assert "--min-per-stratum 1" in user.page.locator("#command").text_content()
    assert budget.get_attribute("aria-invalid") is None


def test_a_repeated_target_is_refused_at_its_own_row(user):
    user.give(STRATA, "A table of strata")
    user.press("Add a target")
    user.run()
    assert (user.beside("/precision/0"), user.beside("/precision/1")[:14]) == ("", "Another target")


def test_a_fault_in_a_file_names_its_row_and_a_mended_file_keeps_the_choices(user, tmp_path):
    user.give(
        saved(tmp_path, "id,population,mean,sd,note\na,100,5,2,x\nb,many,6,3,y\nc,50,7,3,z\n"), "A table of strata"
    )
    user.control("Limit").fill("3")
    user.run()
    assert user.beside("/strata").startswith("Row 3, column population: 'many'")
    user.unfold("Settings for reading it")
    user.control("Rows to leave out").fill("3")
    user.run()
    assert user.figure("Strata") == "2"

    user.give(saved(tmp_path, "id,population,mean,sd,note\na,100,5,2,x\nb,80,6,3,y\nc,50,7,3,z\n"))
    user.page.locator("#result").wait_for(state="hidden")
    user.wait()
    user.run()
    assert (user.figure("Strata"), user.control("Limit").input_value()) == ("3", "3")
    assert user.beside("/strata").startswith("Warning:")
    assert "'note'" in user.beside("/strata")


def test_a_message_leads_to_the_setting_that_it_asks_for(user, tmp_path):
    user.give(saved(tmp_path, "id,Anzahl,mean,sd\na,100,5,2\nb,80,6,3\n"), "A table of strata")
    user.run()
    user.page.locator(".message").get_by_role("button", name="Headings with other names").click()
    user.page.keyboard.type("population = Anzahl")
    user.run()
    assert "Anzahl\tpopulation\t100 · 80" in user.text("[data-part=main] .reading")
    assert user.repeat(tmp_path)["totals"] == user.plan()["totals"]


def test_a_table_without_means_starts_at_a_sample_size_and_many_faults_are_folded(user, tmp_path):
    user.give(
        saved(tmp_path, "population,sd\n" + "".join(f"{40 + at},{at}\n" for at in range(1, 9))), "A table of strata"
    )
    assert user.control("Sample size").is_checked()
    user.control("Precision").check()
    user.run()
    assert (user.page.locator(".fault:visible").count(), user.page.locator(".fault").count()) == (3, 8)


def test_a_table_of_strata_given_as_units_is_questioned_but_a_frame_of_towns_is_not(user, tmp_path):
    user.give(saved(tmp_path, "town,population,area\na,100,5\nb,80,6\nc,30,9\n"), "A list of units")
    doubt = user.page.get_by_text("This looks like a table of strata")
    assert not doubt.is_visible()
    user.give(STRATA)
    assert doubt.is_visible()


def test_a_file_that_is_no_table_leaves_nothing_to_run(user, tmp_path):
    user.give(STRATA, "A table of strata")
    user.give(saved(tmp_path, ""))
    assert (bool(user.beside("/strata")), user.page.locator("#run").is_visible()) == (True, False)


def test_a_busy_service_is_asked_again_and_other_failures_are_explained(user):
    user.give(STRATA, "A table of strata")
    user.page.route("**/v1/**", lambda route: route.abort(), times=1)
    user.run()
    assert "cannot be reached" in user.text("#general")
    user.page.route("**/v1/**", lambda route: route.fulfill(status=413, body="<h1>Too large</h1>"), times=1)
    user.run()
    assert "status 413. The file is too large" in user.text("#general")
    user.page.route("**/v1/**", lambda route: route.fulfill(status=503), times=1)
    user.run()
    assert (user.text("#general"), user.figure("Strata")) == ("", "4")


def test_a_limit_is_taken_as_people_write_it_and_shown_with_its_unit(user, tmp_path):
    user.give(saved(tmp_path, "population,proportion\n9000,0.5\n"), "A table of strata")
    for measure, said in (("cv", "A CV of 5%"), ("margin_of_error", "±5 percentage points")):
        user.fill({"Measure": measure})
        for typed in ("0.5", "5%", "0.05", "0,05", "± 5 %", "5"):
            user.fill({"Limit": typed})
            assert user.text("#targets output") == (
                "This can be read in two ways. Write 0.5% or 50%." if typed == "0.5" else said
            )
    user.run()
    assert user.figure("Units to select") == "369"

    user.give(STRATA)
    user.fill({"Measure": "margin_of_error", "Limit": "5"})
    assert "±5 on the mean" in user.text("#targets output")
    user.fill({"Limit": "5%"})
    user.run()
    assert "own unit" in user.beside("/precision/0")


def test_a_margin_on_a_column_of_zeros_and_ones_is_in_points(user, tmp_path):
    units = "".join(f"{at},{at % 2},{at % 90}\n" for at in range(9000))
    user.give(saved(tmp_path, f"id,smokes,age\n{units}"), "A list of units")
    user.tick("Variables", "smokes")
    user.fill({"Limit": "5"})
    user.run()
    assert user.figure("Units to select") == "369"
    user.tick("Variables", "age")
    user.run()
    assert "different units" in user.beside("/precision/0")
