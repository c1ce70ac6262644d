"""The page's form and its results, in Chromium."""

import csv
import io
import shutil
import zipfile

import pytest

from tests.support.files import ROOT
from tests.support.visitor import rows, substance, visit

FRAME, STRATA = ROOT / "examples/frame-synthetic.csv", ROOT / "examples/strata-synthetic.csv"


@pytest.fixture
def user(browser, server):
    with visit(browser, server.url) as visitor:
        yield visitor


def test_a_new_target_is_one_step_and_shows_the_change_in_cost(user):
    user.give(STRATA, "A table of strata")
    assert "sd_turnover\tsd_turnover\t80 · 900" in user.text("[data-part=main] .reading")
    user.run()
    before = user.plan()["totals"]["cost"]
    user.control("Limit").fill("2,5 %")
    assert user.page.locator("#stale").is_visible()
    assert sum(float(row["cost"]) for row in rows(user.download("Plan as CSV"))) == before

    user.control("Limit").press("Enter")
    user.wait()
    plan = user.plan()
    after = plan["totals"]["cost"]
    assert [one["target_cv"] for one in plan["estimates"]] == pytest.approx([0.025] * 2)
    assert user.text("#change").startswith(f"The cost is up by {after - before:g} (")
    assert (user.page.locator("#stale").is_visible(), user.page.locator("#run-rows tr").count()) == (False, 2)
    assert b'id="verdict"' in user.download("Report as HTML")
    assert user.download("Plan as Excel").startswith(b"PK")


def test_each_goal_for_a_table_of_strata_gets_its_method(user, tmp_path):
    for path in (STRATA, ROOT / "examples/precision.csv"):
        shutil.copy(path, tmp_path)
    user.give(STRATA, "A table of strata")
    user.control("Budget").check()
    user.control("Most to spend").fill("300")
    user.run()
    assert user.plan()["method"] == "extended-neyman"

    user.control("Method").select_option("optimum")
    user.control("Variable to follow").select_option("staff")
    user.run()
    assert "allocate optimum strata-synthetic.csv --budget 300 --variable staff" in user.command()

    user.control("Come as close as possible to precision targets").check()
    user.unfold("Take them from a file")
    user.give(tmp_path / "precision.csv", to="File of targets")
    user.run()
    plan = user.plan()
    assert (plan["method"], {one["domain"] for one in plan["estimates"]}) == ("minimax", {None, "region"})
    assert substance(user.repeat(tmp_path)) == substance(plan)


def test_a_variables_own_target_wins_wherever_it_is_listed_and_a_margin_is_on_the_mean(user):
    user.give(STRATA, "A table of strata")
    user.control("Variable").select_option("staff")
    user.control("Measure").select_option("margin_of_error")
    user.control("Limit").fill("0.5")
    user.press("Add a target")
    user.run()
    turnover, staff = user.plan()["estimates"]
    assert (turnover["target_cv"], staff["target_variance"]) == pytest.approx((0.05, (0.5 / 1.959964) ** 2))


def test_a_dropped_frame_offers_its_headings_and_every_choice_reaches_the_plan(user):
    dropped = user.page.evaluate_handle(
        "text => { const held = new DataTransfer(); held.items.add(new File([text], 'firms.csv')); return held }",
        FRAME.read_text(),
    )
    user.page.dispatch_event("body", "drop", {"dataTransfer": dropped})
    user.wait()
    assert user.text("[data-part=main] .drop .hint") == "600 rows, 6 columns"
    user.run()
    assert user.beside("/variables") == "Choose a column, or add a guess."

    user.tick("Variables", "staff")
    user.tick("Domains", "region")
    user.control("Most strata in each group").fill("2")
    user.unfold("Costs, response and least sizes")
    for label, typed in {"Cost of a unit": "2.5", "Fixed cost": "1 000", "Response rate": "80"}.items():
        user.control(label).fill(typed)
    user.control("Reserves in each stratum").fill("1")
    user.run()
    plan = user.plan()
    assert [set(one["rule"]) for one in plan["strata"]] == [{"region", "staff"}] * 6
    assert [one["target_cv"] for one in plan["estimates"]] == pytest.approx([0.05, 0.1, 0.1, 0.1])
    assert plan["totals"]["cost"] == 1000 + 2.5 * len(plan["sample"])
    assert {one["response_rate"] for one in plan["strata"]} == {0.8}
    assert plan["seed"] == user.control("Seed").input_value()
    assert len(rows(user.download("Reserves as CSV"))) == len(plan["reserves"]) > 0
    assert "Drift from the frame for" in user.beside("/residuals")

    user.page.get_by_role("group", name="Domains").get_by_label("region").uncheck()
    assert user.control("Limit").input_value() == "5%"


def test_users_text_stays_text_on_the_page_and_in_the_shell(user, tmp_path):
    markup, shell, domain = "<img src=x onerror=alert(1)>", "it's $(touch made), `id` \"/~", "__proto__"
    path = tmp_path / "-<b>it's $HOME.csv"
    with path.open("w", newline="") as file:
        units = ([f"<i>{at}", at * at % 37 + 1, at % 7 + 1, f"<script>{at % 2}", at % 3 + 1] for at in range(60))
        csv.writer(file).writerows([["id", markup, shell, domain, "2027"], *units])
    user.give(path, "A list of units")
    assert all(text in user.text("[data-part=main] .reading") for text in (markup, shell, "<script>0"))
    user.tick("Variables", markup, shell)
    user.tick("Domains", domain)
    user.control("Most strata in each group").fill("2")
    user.group("Drift from the frame").get_by_label(shell).fill("10")
    user.control("Seed").fill("-o 'a b'; \\")
    user.unfold("Costs, response and least sizes")
    user.control("Column of unit costs").select_option("2027")
    user.control("Selection").select_option("Systematic")
    user.control("Sort by").select_option(shell)
    user.run()
    assert markup in user.beside("/residuals")
    assert markup in user.report.locator("body").inner_text()
    assert user.page.locator("main :is(img, b, i, script)").count() == user.report.locator("img, script").count() == 0
    assert substance(user.repeat(tmp_path)) == substance(user.plan())
    assert not (tmp_path / "made").exists()


def test_one_request_gives_every_download(user):
    user.give(FRAME, "A list of units")
    user.tick("Variables", "staff")
    user.fill({"Reserves in each stratum": "2"})
    posted = []
    user.page.on("request", lambda request: request.method == "POST" and posted.append(request.url))
    user.run()
    with zipfile.ZipFile(io.BytesIO(user.download("All as Zip"))) as archive:
        for name in ("Plan as Excel", "Plan as CSV", "Sample as CSV", "Reserves as CSV", "Report as HTML"):
            assert user.download(name) == archive.read(name.lower().replace(" as ", ".").replace("excel", "xlsx"))
    assert len(posted) == 1


def test_no_column_of_ids_is_ticked_and_a_census_is_not_green(user, tmp_path):
    path = tmp_path / "schools.csv"
    path.write_text("cds,kind\n" + "".join(f"{1000 + at**3},{'ab'[at % 2]}\n" for at in range(200)))
    user.give(path, "A list of units")
    assert (user.page.locator("[type=checkbox]:checked").count(), user.control("Column of ids").input_value()) == (
        0,
        "cds",
    )
    user.unfold("2 other columns")
    user.tick("Variables", "cds")
    assert user.page.locator("#cut-by :checked").count() == 0
    user.fill({"Limit": "0.2%"})
    user.run()
    verdict = user.report.locator("#verdict")
    assert (verdict.get_attribute("class"), "nearly every unit" in verdict.inner_text()) == ("caution", True)


def test_each_job_shows_only_its_own_fields(user):
    def shown():
        return set(user.page.locator("#steps :is(h2, legend):visible").all_inner_texts())

    assert shown() == {"What do you have?"}
    user.give(FRAME, "A list of units")
    assert ({"Variables", "Goal", "Sample"} <= shown(), "Clusters" in shown()) == (True, False)
    user.have("A list of clusters")
    assert ("Clusters" in shown(), user.page.get_by_text("Calibrate the weights").is_visible()) == (True, False)
    user.have("Draw from a saved plan")
    assert shown() == {"What do you have?", "Your file", "What to do with it", "The saved plan", "Sample"}
    user.run()
    assert user.beside("/strata") == "Choose this file."


@pytest.fixture
def counties(tmp_path):
    path = tmp_path / "counties.csv"
    path.write_text("id,state,county\n" + "".join(f"{at},S{at // 20},C{at % 20}\n" for at in range(60)))
    return path


def draw_ten(user, typed):
    user.control("Sample size").check()
    user.page.locator('[data-pointer="/sample_size"] input').fill("10")
    user.fill(typed)
    user.run()
    return rows(user.download("Sample as CSV"))


def test_ids_that_repeat_can_be_joined_with_a_second_column(user, counties):
    user.give(counties, "A list of units")
    assert user.control("Joined with").count() == 0
    drawn = draw_ten(user, {"Column of ids": "state", "Joined with": "county"})
    assert [row["id"] for row in drawn] == [f"{row['state']}/{row['county']}" for row in drawn]
    assert substance(user.repeat(counties.parent)) == substance(user.plan())


def test_a_saved_plan_is_drawn_by_its_own_ids_and_not_by_the_page_s_guess(user, counties):
    user.give(counties, "A list of units")
    designed = draw_ten(user, {"Column of ids": "state", "Joined with": "county", "Seed": "7"})
    saved = user.save("Plan as Excel", counties.with_name("plan.xlsx"))
    user.page.reload()
    user.give(counties, "A list of units")
    user.have("Draw from a saved plan")
    user.give(saved, to="Saved file")
    user.fill({"Seed": "7"})
    user.run()
    assert [row["id"] for row in rows(user.download("Sample as CSV"))] == [row["id"] for row in designed]
