"""Tables that once gave a wrong plan without a word, or were refused though they are ordinary."""

import numpy as np
import pytest

from tests.support import designs
from tests.support.api import answer, codes, refusal, reply
from tests.support.saving import saved

THREE = "id,population,mean,sd\na,12000,50.5,20\nb,3400,120,60\nc,150,900,700\n"


def strata(text, **settings):
    return answer("equal", {"precision": [{"cv": 1 / 2}], "files": {"strata": settings}}, {"strata": text})


def frame(text, **settings):
    return answer(
        "summarise", {"stratify_by": ["r"], "variables": ["y"], "files": {"units": settings}}, {"units": text}
    )


def means(document):
    return {stratum["id"]: stratum["mean"][0] for stratum in document["strata"]}


@pytest.mark.parametrize(
    ("text", "mean"),
    [
        ("Yes|no|YES|NA", 2 / 3),
        ("TRUE|FALSE|false|0", 1 / 4),
        ("|" * 1500 + "oui|non", 1 / 2),
        ("(120.00)|($40.00)|$ (20.00)|-$20|20.00-| $ -   |$1,188.00|CHF 32", 125),
        ("12,000|150|3,450", 5200),
        ("1 200,5|(0,5)|300 €", 500),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_the_values_of_a_variable(text, mean):
    assert means(frame(saved("csv", [["r", "y"], *(["a", cell] for cell in text.split("|"))]))) == {
        "a": pytest.approx(mean)
    }


@pytest.mark.parametrize("text", ["5|x|7", "x||x", "yes|no|2", "5|-|7", "M|F", "1,234|2,345|150", "5|10-|7"])
def test_what_only_looks_like_a_value_is_refused(text):
    data = saved("csv", [["r", "y"], *(["a", cell] for cell in text.split("|"))])
    assert refusal("summarise", {"stratify_by": ["r"], "variables": ["y"]}, {"units": data})["column"] == "y"


@pytest.mark.parametrize(
    ("text", "code"),
    [("r,y\na,1\na,3\na,-99\n", "-99.0"), ("r;y\na;1,0\na;3,0\na;-99.0\n", -99), ("r,y\na,1\na,3\n-99.0,8\n", "-99")],
)
def test_a_missing_code_matches_by_value(text, code):
    assert means(frame(text, missing=[code])) == {"a": 2}
    assert codes(strata("N,mean,sd,max\n50,1,1,-9.0\n", missing=["-9"])) == []


@pytest.mark.parametrize(
    ("values", "told"),
    [((4, 0, -99), True), ((4, -5, -99), False), ((1, 5, 3, 8, 2, 999), True), ((1, 500, 3, 8, 2, 999), False)],
)
def test_an_undeclared_code_is_told(values, told):
    data = saved("csv", [["r", "y"], *(["a", value] for value in values)])
    assert (codes(frame(data)), codes(frame(data, missing=["NA"]))) == (["codes_as_numbers"] * told, [])


@pytest.mark.parametrize(("labels", "told"), [({1: "Yes", 2: "No"}, True), ({1: "Yes", -9: "Refused"}, False)])
def test_a_variable_with_labelled_codes_is_told(labels, told):
    data = saved("sav", [["r", "y"], ["a", 1], ["a", 2]], variable_value_labels={"y": labels})
    assert codes(frame(data)) == ["codes_as_numbers"] * told


def test_labels_that_are_one_number():
    found = frame("r,y\n1.0,1\n1,3\n2.0,5\n1.10,7\n1.1,9\n")
    assert (means(found), codes(found)) == ({"1": 2, "2.0": 5, "1.1": 9, "1.10": 7}, ["labels_merged"])
    assert [*means(frame("r,y\n1e+05,1\n100000,3\n"))] == ["100000"]
    assert codes(frame("r,y\n01,1\n1,3\n")) == ["similar_labels"]
    request = {"domains": ["r", "b"], "variables": ["y"], "sample_size": 2}
    rules = [
        stratum["rule"] for stratum in answer("design", request, {"units": "r,b,y\n7.0,TRUE,1\n7.0,True,2\n"})["strata"]
    ]
    assert rules == [{"r": {"is": "7"}, "b": {"is": "true"}}]


@pytest.mark.parametrize(
    ("text", "population"),
    [
        ('N,mean,sd\n"12,000",1,1\n', 12000),
        ("N\tmean\tsd\n12,400\t1\t1\n", 12400),
        ("N;mean;sd\n12.400;1;1\n", 12400),
        ('"STRATUM"\t"N"\t"M1"\t"S1"\n"n_1"\t"n_1"\t900\t1\t1\n', 900),
        ('"N","mean","sd"\n"north",900,1,1\n"south",7,1,1\n', 907),
        (THREE + "\nSource: register, 2024\n", 15550),
        (THREE + "Source: register, 2024,,\n* Provisional figures, as of May, 2024, revised, unaudited\n", 15550),
        (THREE + "\nTaken from the register, 2024\n", 15550),
        (THREE.replace("\n", ",,\n") + ",,,,,3\n", 15550),
        (THREE + ",,,,,3\n", 15550),
        (
            saved(
                "xlsx", [["x", None, "N", "mean", "sd", None, "Budget"], [None, None, 9, 1, 1], [4], [*[None] * 6, 500]]
            ),
            9,
        ),
    ],
    ids=lambda value: "file" if type(value) is bytes else None,
)
def test_ordinary_tables(text, population):
    assert strata(text)["totals"]["population"] == population


def test_a_note_is_never_a_stratum_and_a_short_row_never_a_note():
    found = answer("equal", {"sample_size": 9}, {"strata": "id,N\na,50\nb,70\nSource: register, 2024\n"})
    assert (found["totals"]["population"], codes(found)) == (120, ["rows_ignored"])
    assert refusal("equal", {"sample_size": 9}, {"strata": THREE + "\nvery large,20\n"})["row"] == 6


@pytest.mark.parametrize(
    ("rows", "totals"),
    [
        ("a,100,5|b,20,50|North,120,12.5|c,200,5|d,30,50|South,231,10.9", [4, 7]),
        ("North,120,|a,100,5|b,20,50|South,230,|c,200,5|d,30,50", [2, 5]),
        ("e,77,1|Zug small,100,5|Zug large,20,5|Zug,120,5|f,9,1|g,50,1", [5]),
        ("e,77,1|a,100,5|b,20,50|North,120,12.5|f,9,1|g,50,1", [5]),
        ("a,12000,5|b,3400,7|c,150,9|Switzerland,15551,5.5", [5]),
        ("Switzerland,15600,5.5|a,12000,5|b,3400,7|c,100,9|d,150,9", []),
        ("a,1200,5|b,3400,7|c,2100,9|d,800,9|Canada,7600,7", [6]),
        ("a,11,|b,22,|A,33,|c,40,|C,40,|d,51,|e,62,|D,113,", [4, 6, 9]),
        ("n1,500,|n2,310,|s1,200,|s2,120,|North,810,|South,320,", [6, 7]),
        ("UK,1760,|England,1020,|North,500,|Midlands,300,|South,220,|Wales,410,|Scotland,330,", [2, 3]),
        ("a,50,|b,50,|c,50,|d,50,|e,50,|f,50,", []),
        ("a,100,5|b,200,9|c,300,20|d,400,5|e,500,9|f,900,30", []),
        ("a,100,5|b,200,5|c,300,5|d,400,5|e,800,5", []),
    ],
)
def test_totals_with_ordinary_names(rows, totals):
    text = "id,N,mean\n" + rows.replace("|", "\n")
    found = answer("equal", {"sample_size": 30}, {"strata": text})
    assert [f'"skip_rows": {totals}' in warning["message"] for warning in found["warnings"]] == [True] * bool(totals)
    assert (
        codes(answer("equal", {"sample_size": 30, "files": {"strata": {"no_totals_row": True}}}, {"strata": text}))
        == []
    )


@pytest.mark.parametrize("name", ["{} Total", "All of {}"])
def test_subtotals_in_a_frame(name):
    groups = {"a": [4, 9], "b": [1, 2, 8], "c": [7, 7]}
    rows = [row for r, ys in groups.items() for row in (*([r, y] for y in ys), [name.format(r), sum(ys)])]
    assert "[4, 8, 11]" in frame(saved("csv", [["r", "y"], *rows]))["warnings"][0]["message"]


def test_totals_are_seldom_seen_by_chance():
    told = 0
    for seed in designs.seeds(300):
        random = np.random.default_rng(seed)
        count = random.choice([4, 6, 12, 40, 200])
        sizes = np.ceil(random.lognormal(3, 1, count)) * random.choice([1, 10])
        rows = [
            ["N", "mean"],
            *zip(sizes.astype(int).tolist(), random.lognormal(3, 1, count).round(1).tolist(), strict=True),
        ]
        told += "possible_totals_row" in codes(
            answer("equal", {"sample_size": int(sizes.sum())}, {"strata": saved("csv", rows)})
        )
    assert told <= 3


def test_a_total_added_to_a_saved_plan_is_refused():
    plan = reply("neyman", {"sample_size": 100}, {"strata": THREE}, output="csv").body
    assert "totals row" in refusal("evaluate", {}, {"strata": plan + b"Total,15550,100" + b"," * 8})["message"]


def test_a_yes_among_noes_is_no_total():
    assert means(frame("r,y,note\na,1,\na,0,x\nb,0,x\nb,1,x\n")) == {"a": 0.5, "b": 0.5}


def test_json_records_follow_the_settings_or_say_that_they_do_not():
    records = '[{"r": "a", "y": 1}, {"r": "a", "y": -99}]'
    assert means(frame(records, missing=["-99"])) == {"a": 1}
    request = {"strata": [{"population": 9, "mean": 1, "sd": 1}], "files": {"strata": {"ignore": ["sd"]}}}
    assert "settings_unused" in codes(answer("equal", request, {"precision": "cv\n0.1\n"}))
    assert means(frame('[{"r": "a", "y": "Yes"}, {"r": "a", "y": "no"}]')) == {"a": 0.5}
