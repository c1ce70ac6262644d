"""A frame reads alike as records, as columns and as a file, whichever field it fills."""

import pytest

from strataplan.model.errors import Invalid
from strataplan.model.limits import Limits
from strataplan.readers.purpose import Purpose
from strataplan.readers.source import InMemory
from strataplan.readers.upload import read_upload
from strataplan.schemas.units import Wanted
from tests.support.api import answer, codes, refusal, table
from tests.support.saving import saved

WAYS = ("records", "columns", "csv")


def history(way, rows):
    records = [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]
    data = saved("csv", rows) if way == "csv" else InMemory.of_records(records, Limits())
    request, files = ({"history": records}, {}) if way == "records" else ({}, {"history": data})
    document, upload = read_upload(request, files, ["units", "history"], Purpose("design"), Limits())
    return document["history"], upload.locate


@pytest.mark.parametrize("way", WAYS)
def test_an_optional_column_may_be_absent(way):
    source, _ = history(way, [["pay", "staff"], [3, 1], [5, 2]])
    columns = [Wanted(name, "number", "/variables", optional=name != "pay") for name in ("rent", "pay", "staff")]
    numbers = source.read(columns, Limits()).numbers
    assert {name: values.tolist() for name, values in numbers.items()} == {"pay": [3, 5], "staff": [1, 2]}


@pytest.mark.parametrize("way", WAYS)
def test_a_fault_points_into_the_history(way):
    source, locate = history(way, [["pay", "staff"], [3, 1], [None, 2]])
    with pytest.raises(Invalid) as refused:
        source.read([Wanted("pay", "number", "/variables", required=True)], Limits())
    fault = locate(refused.value.faults[0])
    assert fault.pointer == "/history/1/pay" if way == "records" else (fault.file, fault.row) == ("history", 3)


BY_G = {"stratify_by": ["g"], "variables": ["x"]}


@pytest.mark.parametrize(
    ("labels", "settings", "strata", "warned"),
    [
        (["7", "07", "7.0", "7", "a", "a"], {}, {"07": 1, "7": 3, "a": 2}, {"labels_merged", "similar_labels"}),
        ([" a", "a ", "A", "NA", "", "b"], {}, {"a": 3, "b": 1}, {"labels_merged", "units_left_out"}),
        (["None", "low"] * 3, {}, {"low": 3}, {"missing_assumed"}),
        (["A", "a", "NA"] * 2, {"case_sensitive": True, "missing": []}, {"A": 2, "NA": 2, "a": 2}, {"similar_labels"}),
    ],
)
def test_records_and_a_file_give_the_same_strata_and_warnings(labels, settings, strata, warned):
    rows, request = [["g", "x"], *zip(labels, range(11, 17), strict=True)], BY_G | {"files": {"units": settings}}
    inline = answer("summarise", request | {"units": table(g=labels, x=range(11, 17))})
    uploaded = answer("summarise", request, {"units": saved("csv", rows)})
    assert (inline["strata"], codes(inline), "files" in inline) == (uploaded["strata"], codes(uploaded), False)
    assert {stratum["id"]: stratum["population"] for stratum in inline["strata"]} == strata
    assert warned <= set(codes(inline))
    assert len(set(codes(inline))) == len(codes(inline))


def test_a_record_s_fault_keeps_its_pointer_when_rows_are_skipped():
    request = BY_G | {"units": table(g="aaa", x=[1, 5, "many"]), "files": {"units": {"skip_rows": [2]}}}
    assert refusal("summarise", request)["pointer"] == "/units/2/x"


@pytest.mark.parametrize("by_rule", [True, False])
def test_a_plan_keeps_apart_the_labels_that_it_names(by_rule):
    labels = ["north", "North", "NA", " north"]
    strata = [{"id": label, "sample_size": 1} | ({"rule": {"g": {"is": label}}} if by_rule else {}) for label in labels]
    request = {
        "units": table(id=[" a", "7.0", "NA", "a"], g=labels),
        "id": "id",
        "stratify_by": ["g"],
        "strata": strata,
    }
    assert [(unit["id"], unit["stratum"]) for unit in answer("draw", request)["sample"]] == [
        *zip([" a", "7.0", "NA", "a"], labels, strict=True)
    ]


def test_only_a_near_miss_among_a_frame_s_other_columns_is_told():
    request = {"stratify_by": "g", "variables": ["income", "pay2024"]}
    for other, warned in (("town", []), ("pay2023", []), ("income.1", ["unused_columns"])):
        assert codes(answer("summarise", request, {"units": f"g,income,pay2024,{other}\na,1,1,1\na,3,3,3\n"})) == warned


def test_records_are_never_refused_for_a_total():
    by_chance, named = table(g=["a", "a", None], x=[10, 20, 30]), table(g=["a", "a", "Total"], x=[10, 20, 30])
    assert "possible_totals_row" not in codes(answer("summarise", BY_G | {"units": by_chance}))
    assert "possible_totals_row" in codes(answer("summarise", BY_G | {"units": named}))


@pytest.mark.parametrize(("text", "warned"), [("name\nAda\nBo\n", 0), ("code\n7\n8\n", 0), ("Ada\nBo\nCy\n", 1)])
def test_a_list_that_may_have_no_header_is_told(text, warned):
    document, upload = read_upload({}, {"units": text.encode()}, ["units"], Purpose("sample"), Limits())
    assert document["units"].read([], Limits()).count == 2
    assert [warning.code for warning in upload.warnings] == ["header_assumed"] * warned


@pytest.mark.parametrize(
    "plan",
    ["id,sample_size\na,100%\n", saved("xlsx", [["id", "n"], ["a", 1]], formats={(1, 1): "0%"})],
    ids=["csv", "xlsx"],
)
def test_a_percentage_is_no_count(plan):
    fault = refusal("draw", {"id": "id", "stratify_by": "g"}, {"units": "id,g\n1,a\n2,a\n", "strata": plan})
    assert ("percentage" in fault["message"], fault["row"]) == (True, 2)


@pytest.mark.parametrize("rate", ["0.5", "0,5", "50%"])
def test_a_plan_s_table_keeps_its_response_rates(rate):
    units = table(id=range(40), g=["a"] * 40, x=[k * k for k in range(40)])
    plan = [{"id": "a", "sample_size": 20, "response_rate": 0.5}]
    request, text = BY_G | {"id": "id", "units": units}, f"id;sample_size;response_rate\na;20;{rate}\n"
    found = answer("verify", request, {"strata": text})["estimates"]
    assert found == answer("verify", request | {"strata": plan})["estimates"]
    assert found != answer("verify", request, {"strata": "id;sample_size\na;20\n"})["estimates"]
