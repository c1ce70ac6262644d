import csv
import hashlib
import re
from itertools import pairwise

import pytest

import strataplan
from benchmarks.synthetic import business_survey
from strataplan.operations import OPERATIONS
from strataplan.writers.report import KINDS
from tests.support.api import answer, reply, table
from tests.support.documents import HOSTILE, IDS
from tests.support.files import ROOT

FRAME = ROOT / "examples/frame-synthetic.csv"
DESIGN = {
    "variables": ["turnover", "staff"],
    "domains": ["region"],
    "cut_by": ["turnover"],
    "strata_count": 3,
    "response_rate": 0.9,
    "precision": [{"cv": 0.05}, {"domain": "region", "variable": "staff", "margin_of_error": 200}],
    "id": "firm",
    "selection": {"seed": "2027"},
}
A4_WIDTH = 673  # in CSS pixels, within the margins


def show(page, name, request, tmp_path, files=None):
    path = tmp_path / "report.html"
    path.write_bytes(reply(name, request, files, output="html").body)
    page.goto(path.as_uri())
    assert set(page.requested) == {path.as_uri()}
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


@pytest.mark.parametrize(
    ("name", "more"), [("bethel", {}), ("compare", {"budget": 90}), ("frontier", {"method": "minimax"})]
)
def test_a_report_leads_with_its_verdict_and_escapes_all_text(page, tmp_path, name, more):
    show(page, name, HOSTILE | more, tmp_path)
    assert page.locator("h1 + #about + #verdict").count() == 1
    assert page.locator("script, img, b, i, link, iframe").count() == 0
    assert page.locator("figure").last.bounding_box()["height"] > 50
    assert name == "frontier" or all(id_ in page.inner_text("body") for id_ in [*IDS, HOSTILE["variables"][0]["name"]])


def test_a_report_of_two_thousand_variables_stays_short(page, tmp_path):
    survey = business_survey(30, 2000, 0.3)
    show(page, "bethel", survey, tmp_path)
    assert "All 2,000 precision targets are met." in page.inner_text("#verdict")
    assert 0 < page.pdf().count(b"/Type /Page\n") <= 12


def rows_under(page, heading):
    found = page.locator(f"h2:text-is('{heading}') ~ .wide").first
    return [row.split("\t") for row in found.locator("tbody tr").all_inner_texts()]


def test_a_design_s_report_is_its_document(page, tmp_path):
    files = {"units": FRAME.read_bytes()}
    found = answer("design", DESIGN, files)
    show(page, "design", DESIGN, tmp_path, files)
    assert page.locator("h2").all_inner_texts() == [
        "Warnings",
        "Targets and what is reached",
        "What the precision rests on",
        "The sample by domain",
        "Strata",
        "The strata's inputs",
        "What drives the cost",
        "What more or less would buy",
        "Assumptions and method",
        "To repeat this",
    ]
    (north,) = (estimate for estimate in found["estimates"] if estimate["value"] == "north")
    (row,) = (row for row in rows_under(page, "Targets and what is reached") if "north" in row[0])
    assert (row[1:3], float(row[3].lstrip("±"))) == (
        ["Margin of error at 95%", "±200"],
        pytest.approx(1.96 * north["standard_error"], 1e-3),
    )
    by_region = {row[0]: int(row[3]) for row in rows_under(page, "The sample by domain")}
    assert by_region["east"] == sum(unit["stratum"].startswith("east") for unit in found["sample"])
    assert page.locator("line.target").count() == len(found["strata"]) - 3 + 1
    repeat = page.inner_text("#repeat")
    assert all(fact in repeat for fact in (strataplan.__version__, "2027", hashlib.sha256(files["units"]).hexdigest()))
    page.emulate_media(media="print")
    page.set_viewport_size({"width": A4_WIDTH, "height": 900})
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_boxes_are_drawn_on_a_scatter_plot():
    request = DESIGN | {"cut_by": ["staff", "turnover"], "domains": [], "strata_count": 6, "precision": [{"cv": 0.05}]}
    assert reply("design", request, {"units": FRAME.read_bytes()}, output="html").body.count(b'class="box"') == 6


def test_a_saving_is_what_solving_again_gives(page, tmp_path):
    strata = table(population=[900, 400], mean=[[10, 3], [20, 9]], sd=[[9, 1], [4, 12]], cost=[2, 5])

    def request(first, second):
        return {"strata": strata, "precision": [{"variable": "y1", "cv": first}, {"variable": "y2", "cv": second}]}

    costs = [answer("bethel", request(*cvs))["totals"]["cost"] for cvs in ((0.03, 0.06), (0.033, 0.06), (0.03, 0.066))]
    show(page, "bethel", request(0.03, 0.06), tmp_path)
    savings = {row[0]: float(row[2]) for row in rows_under(page, "What drives the cost")}
    assert savings == {"y1": costs[0] - costs[1], "y2": costs[0] - costs[2]}


def test_a_frontier_tells_the_true_least_cost():
    request = {"strata": table(population=[900, 400], mean=[10, 20], sd=[9, 4]), "precision": [{"cv": 0.03}]}
    least = answer("bethel", request)["totals"]["cost"]
    text = reply("frontier", request | {"method": "neyman", "budgets": [50, 900]}, output="html").body.decode()
    assert (f"every precision target is {least:g}," in text, 'class="target"' in text, "series loose" in text) == (
        True,
    ) * 3


def test_a_comparison_never_praises_spending_more():
    request = {"strata": table(population=[900, 400], mean=[10, 20], sd=[9, 4]), "precision": [{"cv": 0.03}]}
    assert b"most precise" not in reply("compare", request, output="html").body


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_every_door_gives_the_same_report(tmp_path):
    # Every file of a test's form is called f.
    (tmp_path / "f").write_bytes(FRAME.read_bytes())
    strataplan.design(tmp_path / "f", **dict(reversed(DESIGN.items()))).save(tmp_path / "report.html")
    assert (tmp_path / "report.html").read_bytes() == reply(
        "design", DESIGN, {"units": FRAME.read_bytes()}, output="html"
    ).body


@pytest.mark.parametrize("name", [name for name, operation in OPERATIONS.items() if operation.kind in KINDS])
def test_no_report_shows_an_undefined_figure(name):
    text = reply(name, OPERATIONS[name].example, output="html").body.decode()
    assert re.findall(r"\b(?:nan|inf|None)\b", text) == []


@pytest.mark.parametrize("more", [{}, {"cluster_cost": 5}, {"icc": 0.1, "clusters": 30}])
def test_a_two_stage_report_with_any_of_its_fields(more):
    request = {"strata": [{"population": 900, "mean": [5, 5], "sd": [2, 1], **more}], "precision": [{"cv": 0.1}]}
    text = reply("two-stage", request, output="html").body
    assert (b"ICC of y2" in text, b"supposes that no cluster is certain" in text) == (True, True)


def example(name):
    return (ROOT / f"examples/{name}-synthetic.csv").read_bytes()


POLL = {
    "variables": [{"name": "satisfied", "proportion": 0.2}],
    "domains": ["region"],
    "precision": [{"domain": "region", "margin_of_error": 0.04}],
}
BUSINESS = {
    "variables": ["exports"],
    "cut_by": ["turnover"],
    "strata_count": 3,
    "estimator": {"ratio": "turnover"},
    "precision": [{"cv": 0.03}],
}


def test_margins_are_charted_as_margins(page, tmp_path):
    show(page, "design", POLL, tmp_path, {"units": example("people")})
    bars, curve = page.locator("figure").all_inner_texts()
    assert [round(float(shown)) for shown in re.findall(r"±([\d.]+)\spoints", bars)] == [4, 4, 4]
    assert ("margin of error, in points" in curve, "CV" in bars + curve) == (True, False)


def test_a_learnt_and_calibrated_design_says_so_and_shows_its_fit(page, tmp_path):
    show(page, "design", BUSINESS, tmp_path, {"units": FRAME.read_bytes(), "history": example("last-sample")})
    total = sum(float(row["turnover"]) for row in csv.DictReader(FRAME.read_text().splitlines()))
    verdict = page.inner_text("#verdict")
    assert (
        f"needs calibration: fit the weights by a ratio estimator, to the frame's total of 'turnover' ({total:,.1f})"
        in verdict
    )
    assert ("learnt from the history" in verdict, "proved, under that model" in verdict) == (True, True)
    records = page.locator("figure:has(.band) .dots").get_attribute("d").count("M")
    assert records == example("last-sample").count(b"\n") - 1


def test_a_design_by_size_states_its_draw():
    request = DESIGN | {"selection": {"method": "pareto", "size": "staff"}}
    text = reply("design", request, {"units": FRAME.read_bytes()}, output="html").body.decode()
    assert ("a draw in proportion to &#39;staff&#39;" in text, "simple random" in text) == (True, False)


def test_a_simulation_that_belies_the_formula_is_not_green(page, tmp_path):
    """A systematic sample in step with a cycle in the list is as poor as one unit."""
    request = {
        "units": [{"id": str(at), "all": "a", "y": 1 + at % 10} for at in range(400)],
        "stratify_by": ["all"],
        "strata": [{"id": "a", "sample_size": 40}],
        "variables": ["y"],
        "replicates": 200,
    }
    for selection, tone in (({}, "clear"), ({"method": "systematic", "keep_order": True}, "caution")):
        show(page, "verify", request | {"selection": selection}, tmp_path)
        assert page.get_attribute("#verdict", "class") == tone
    ((_, formula, simulated, _),) = rows_under(page, "Formula and simulation")
    assert (float(simulated.replace(",", "")) > 5 * float(formula), "too much" in page.inner_text("#verdict")) == (
        True,
        True,
    )


def test_on_a_phone_and_on_paper_nothing_is_clipped_and_no_number_is_split(page, tmp_path):
    request = DESIGN | {"cut_by": ["staff", "turnover"], "strata_count": 5}
    show(page, "design", request, tmp_path, {"units": FRAME.read_bytes()})
    assert "The units where region is east" in page.inner_text("body")
    assert not re.search(r"[\d,.]<wbr>[\d,.]", page.content())
    for media, width in (("screen", 340), ("print", A4_WIDTH)):
        page.emulate_media(media=media)
        page.set_viewport_size({"width": width, "height": 900})
        edges = "[...document.querySelectorAll('td, text')].map(one => one.getBoundingClientRect())"
        assert page.evaluate(f"{edges}.every(box => box.left >= 0 && box.right <= innerWidth)")


def test_a_cluster_design_shows_its_clusters_and_only_the_correlation_that_it_used(page, tmp_path):
    request = POLL | {
        "variables": [POLL["variables"][0] | {"icc": 0.07}],
        "clusters": {"size": "households", "take": 15},
    }
    strata = answer("design", request, {"units": example("villages")})["strata"]
    show(page, "design", request, tmp_path, {"units": example("villages")})
    assert [[*map(int, row[2:5])] for row in rows_under(page, "Strata")] == [
        [stratum["sampled_clusters"], stratum["certain_clusters"], 15] for stratum in strata
    ]
    text = page.inner_text("body")
    assert ("intraclass correlation of 0.07" in text, "ICC of" in text, "would buy" in text) == (True, False, False)


def test_long_cut_points_do_not_overprint_each_other_on_paper(page, tmp_path):
    units = [{"assets": 1e9 + 7_654_321 * at} for at in range(300)]
    request = {"units": units, "variables": ["assets"], "cut_by": ["assets"], "strata_count": 9, "sample_size": 45}
    show(page, "design", request, tmp_path)
    page.emulate_media(media="print")
    page.set_viewport_size({"width": A4_WIDTH, "height": 900})
    boxes = [label.bounding_box() for label in page.locator("text.cut", has_text=",").all()]
    assert len(boxes) > 2
    assert all(left["x"] + left["width"] < right["x"] for left, right in pairwise(boxes))
