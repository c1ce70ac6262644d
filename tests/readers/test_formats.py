"""Every format gives what the JSON gives, and hides nothing that its cells say."""

import bz2
import gzip
import io
import pickle
import re

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet
import pytest
import xlsxwriter
import xlwt

from strataplan.model.limits import Limits
from tests.support import designs
from tests.support.api import answer, call, codes, refusal, sizes
from tests.support.saving import FORMATS, ods_of, rewritten, saved, zipped

WORKBOOKS = ("xlsx", "xls", "ods")
FRAME = [["region", "pay"], ["North", 10], ["North", 20.5], ["North", -99], ["South", 5], ["South", None], ["South", 7]]
BY_REGION = {"stratify_by": ["region"], "variables": ["pay"]}


def summary(data, **settings):
    found = answer("summarise", BY_REGION | {"files": {"units": settings}}, {"units": data})
    return {stratum["id"]: (stratum["population"], stratum["mean"]) for stratum in found["strata"]}


@pytest.mark.parametrize("kind", FORMATS)
def test_a_frame_with_a_missing_code(kind):
    assert summary(saved(kind, FRAME), missing=["-99.0"]) == {"North": (3, [15.25]), "South": (3, [6])}
    assert "South" not in summary(saved(kind, FRAME), skip_rows=[5, 6, 7])


@pytest.mark.parametrize("kind", FORMATS)
def test_a_table_of_strata(kind):
    rows = [["id", "N", "sd", "cens", "DOM1"], ["a", 400, 1.5, 0, 1], ["b", 350, 3, 0, 2], ["c", 12, 9, 1, 2]]
    strata = [
        {"id": id_, "population": size, "sd": sd, "take_all": bool(whole)} for id_, size, sd, whole, _ in rows[1:]
    ]
    found = answer("neyman", {"sample_size": 100}, {"strata": saved(kind, rows)})
    assert found["strata"] == answer("neyman", {"sample_size": 100, "strata": strata})["strata"]
    rows[2][2] = -3
    fault = refusal("neyman", {"sample_size": 100}, {"strata": saved(kind, rows)})
    assert (fault["row"], fault["column"]) == (3, "sd")


@pytest.mark.parametrize("kind", ["sav", "dta"])
def test_value_labels_name_the_strata(kind):
    rows = [["region", "pay"], [1, 10], [1, 20], [2, 5], [3, 7], [4, 1]]
    data = saved(kind, rows, variable_value_labels={"region": {1: "North", 2: "Other", 3: "Other"}})
    assert [*summary(data)] == ["4", "North", "Other (2)", "Other (3)"]


def test_a_declared_missing_value_is_missing():
    assert summary(saved("sav", FRAME, missing_ranges={"pay": [-99]}))["North"] == (3, [15.25])


def test_parquet_s_own_types():
    columns = {"region": pa.array([1.0, 1.0, 2.5]).dictionary_encode(), "pay": pa.array([0.1, 0.1, None], pa.float32())}
    pyarrow.parquet.write_table(pa.table(columns | {"deep": [[1], [2], None]}), output := io.BytesIO())
    found = answer("summarise", BY_REGION, {"units": output.getvalue()})["strata"]
    assert [(stratum["id"], stratum.get("mean")) for stratum in found] == [("1", [0.1]), ("2.5", None)]


@pytest.mark.parametrize("kind", WORKBOOKS)
def test_a_merged_value_holds_in_every_cell_that_it_spans(kind):
    rows = [["Plan"], ["N", "take_all", "min", "max"], [30, "yes"], [20], [90, None, 7], [80], [70], [], ["Source: us"]]
    data = saved(kind, rows, merges=[(0, 0, 0, 3), (2, 1, 3, 1), (4, 2, 5, 3), (8, 0, 8, 3)])
    assert sizes(answer("equal", {"sample_size": 100}, {"strata": data})) == [30, 20, 7, 7, 36]
    targets = saved(kind, [["variable", "cv"], ["a", 0.1], ["b"]], merges=[(1, 1, 2, 1)])
    found = answer("bethel", {}, {"strata": "N,mean_a,mean_b,sd_a,sd_b\n500,1,1,1,2\n", "precision": targets})
    assert [estimate["met"] for estimate in found["estimates"]] == [True, True]


@pytest.mark.parametrize("kind", WORKBOOKS)
def test_formats_that_pad_a_code_or_show_a_percentage(kind):
    rows = [["id", "N", "mean", "sd", "response rate (%)", "domain_r"], [7, 100, 1, 1, 0.5, 1], [12, 300, 1, 1, 50, 2]]
    data = saved(kind, rows, formats={(1, 0): "000", (2, 0): "000", (1, 4): "0%", (1, 5): "00", (2, 5): "00"})
    request = {"precision": [{"domain": "r", "cv": 0.5}, {"domain": "r", "value": 1, "cv": 0.2}]}
    found = answer("bethel", request, {"strata": data})
    assert ([stratum["id"] for stratum in found["strata"]], sizes(found)) == (["007", "012"], [40, 8])
    assert [estimate["value"] for estimate in found["estimates"]] == [None, "1", "02"]


def with_a_formula(cell, prefix=False):
    def change(xml):
        xml = re.sub(r'<c r="B2".*?</c>', cell, xml)
        return re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x=") if prefix else xml

    return rewritten(saved("xlsx", [["N", "max"], [50, 1]]), change)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (with_a_formula('<c r="B2" t="str"><f>A2/2</f></c>'), "no saved value"),
        (with_a_formula('<c t="n" r="B2"><f t="shared" si="0"/><v/></c>', prefix=True), "no saved value"),
        (with_a_formula("<c>\n<f>A2/2</f>\n</c>"), "no saved value"),
        (with_a_formula('<c r="B2" t="e"><f>A2/0</f><v>#DIV/0!</v></c>', prefix=True), "#DIV/0!"),
        (saved("ods", [["N", "max"], [50, "=1+1"]]), "no saved value"),
        *((saved(kind, [["N", "max"], [50, "#N/A"]]), "#N/A") for kind in WORKBOOKS),
        *(
            (saved(kind, [["N", "max"], [50, 1e12]], formats={(1, 1): "[h]:mm"}), "duration")
            for kind in ("xlsx", "xls")
        ),
    ],
    ids=lambda value: "file" if type(value) is bytes else None,
)
def test_a_cell_with_no_number_is_never_a_blank(data, words):
    fault = refusal("equal", {"sample_size": 30}, {"strata": data})
    assert (fault["row"], fault["column"], words in fault["message"]) == (2, "max", True)


def test_a_formula_that_gave_empty_text_is_a_blank():
    found = answer("equal", {"sample_size": 30}, {"strata": with_a_formula('<c r="B2" t="str"><f>""</f><v></v></c>')})
    assert (sizes(found), codes(found)) == ([30], [])


@pytest.mark.parametrize(
    ("data", "name"),
    [
        (b"%PDF-1.7\n", "PDF"),
        (b"\x89PNG\r\n\x1a\n\0\0", "image"),
        (gzip.compress(b"X\n\0\0\0\3\0\4"), "R data"),
        (bz2.compress(b"N\n5\n"), "bzip2"),
        (pickle.dumps({"N": [5]}), "pickle"),
        (zipped({"a.csv": "N\n5\n"}), "zip archive"),
        (zipped({"word/document.xml": ""}), "Word"),
        (b"<html><table><tr><td>N", "HTML"),
        (np.random.default_rng(0).bytes(500), "binary"),
        (np.arange(200.0).tobytes(), "binary"),
    ],
    ids=lambda value: "file" if type(value) is bytes else None,
)
def test_anything_else_is_refused_by_its_name(data, name):
    assert name in refusal("equal", {"sample_size": 3}, {"strata": data}, code="unsupported_media_type")["message"]


def repeated_text(kind):
    rows = [["id", "N"], *[["x" * 2000, 5]] * 1000]
    if kind == "xlsx":
        with xlsxwriter.Workbook(output := io.BytesIO()) as book:
            book.add_worksheet().write_column(0, 0, ["N", *[row[0] for row in rows]])
        return output.getvalue()
    if kind == "ods":
        cell = f'<table:table-cell office:value-type="string"><text:p>{rows[1][0]}</text:p></table:table-cell>'
        head = f"<table:table-row>{cell.replace(rows[1][0], 'N')}</table:table-row>"
        return ods_of(f'{head}<table:table-row table:number-rows-repeated="1000">{cell}</table:table-row>')
    return saved(kind, rows)


@pytest.mark.parametrize("kind", ["gzip", "xlsx", "xls", "ods", "parquet", "zsav"])
def test_limits_count_what_a_file_unpacks_to(kind):
    data, limits = repeated_text(kind), Limits(max_body_bytes=200_000)
    fault = refusal("equal", {"sample_size": 3}, {"strata": data}, code="too_large", limits=limits)
    assert (len(data) < 200_000, "MAX_BODY_BYTES" in fault["message"]) == (True, True)


@pytest.mark.parametrize("kind", FORMATS)
def test_a_damaged_file_never_fails_the_service(kind):
    sound = saved(kind, FRAME)
    for seed in designs.seeds(25):
        random, data = np.random.default_rng(seed), bytearray(sound)
        for place in random.integers(len(data), size=3):
            data[place] = random.integers(256)
        found = call("summarise", BY_REGION, {"units": bytes(data[: len(data) - seed % 2 * seed])})
        assert found.get("status", 200) in (200, 400, 413, 415, 422)


@pytest.mark.parametrize("kind", WORKBOOKS)
def test_a_record_merged_over_two_rows_is_one(kind):
    data = saved(kind, [["region", "pay"], ["a", 1], [None, None], ["a", 3]], merges=[(1, 0, 2, 0), (1, 1, 2, 1)])
    assert summary(data) == {"a": (2, [2])}


def test_a_statistical_file_s_short_floats_and_padded_codes():
    frame = pd.DataFrame({"region": ["a"] * 3, "pay": np.array([0.1, 0.1, -99.9], np.float32)})
    frame.to_stata(output := io.BytesIO(), write_index=False)
    assert summary(output.getvalue(), missing=["-99.9"]) == {"a": (3, [0.1])}
    assert [*summary(saved("sav", [["region", "pay"], [7, 1]], variable_format={"region": "N3"}))] == ["007"]


def test_an_xls_formula_with_no_result_is_told():
    data = saved("xls", [["N", "max"], [50, xlwt.Formula("A2/2")]])
    assert codes(answer("equal", {"sample_size": 30}, {"strata": data})) == ["blank_cells"]


@pytest.mark.parametrize(
    "cell",
    [
        '<c r="B2"><v>1_st</v></c>',
        '<c r="B2" t="inlineStr"><v/><is><r><t>1_x005F_</t></r><r><t>st</t></r><rPh><t>guide</t></rPh></is></c>',
    ],
)
def test_text_as_other_programs_save_it(cell):
    found = answer("summarise", {"stratify_by": "max"}, {"units": with_a_formula(cell)})
    assert found["strata"][0]["id"] == "1_st"


def test_a_hidden_ods_sheet_is_passed_over():
    cell = '<table:table-cell office:value-type="string" office:string-value="{}"/>'
    row = f"<table:table-row>{cell}</table:table-row>".format
    hidden = f'</table:table><table:table table:name="old" table:style-name="t">{row("N")}{row(9)}'
    style = '<style:style style:name="t"><style:table-properties table:display="false"/></style:style>'
    data = ods_of(row("N") + row(5) + hidden, style)
    for settings, population in (({}, 5), ({"sheet": "old"}, 9)):
        found = answer("equal", {"sample_size": 3, "files": {"strata": settings}}, {"strata": data})
        assert found["totals"]["population"] == population
