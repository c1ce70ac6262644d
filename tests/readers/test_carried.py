"""Ids and a frame's other columns reach the sample as the user sees them, whatever held them."""

import csv
import datetime
import io
import zipfile
from decimal import Decimal

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet
import pytest

from strataplan.operations import OPERATIONS, Inputs, Scope, run
from strataplan.readers.source import InMemory
from strataplan.writers.formats import render
from tests.support import designs
from tests.support.api import answer, codes, refusal
from tests.support.saving import FORMATS, ods_of, rewritten, saved, zipped

WORDS = ["Zürich", 'say "hi" , then go', '5" pipe', "two\nlines", "007", "a;b", "+41 22 123 45 67", "@home", " x", None]
DAY, MOMENT = datetime.date(2015, 11, 2), datetime.datetime(2015, 11, 2, 8, 30)


def drawn(units, size, output="csv", **more):
    request = {
        "id": "id",
        "strata": [{"id": "all", "sample_size": size, "rule": {}}],
        "selection": {"seed": "1"},
    } | more
    inputs = Inputs(request | {"units": units}) if type(units) is list else Inputs(request, {"units": units})
    return render(run(OPERATIONS["draw"], inputs, Scope()), output, "sample")


def copied(units, size=1, **more):
    """The column `x` of the sample's CSV, in the order of the ids."""
    rows = csv.DictReader(io.StringIO(drawn(units, size, **more).decode("utf-8-sig"), newline=""))
    return [row["x"] for row in sorted(rows, key=lambda row: row["id"])]


def parquet(values, **how):
    table = pa.table({"id": range(len(values)), "x": values})
    pyarrow.parquet.write_table(table, output := io.BytesIO(), **how)
    return output.getvalue()


def stata(values, dates=None, **how):
    frame = pd.DataFrame({"id": np.arange(len(values), dtype=np.int32), "x": values})
    frame.to_stata(output := io.BytesIO(), write_index=False, **how)
    # pandas saves every date as a double.
    return output.getvalue().replace(b"%9.0g", dates.ljust(5, b"\0")) if dates else output.getvalue()


def random_frame(random, count=14):
    def some(cells):
        return [None if at and random.random() < 0.2 else cell for at, cell in enumerate(cells)]

    numbers = (random.choice(10**6, count, replace=False) * 10 ** int(random.integers(9))).tolist()
    days = random.integers(-20_000, 20_000, count).tolist()
    return {
        "id": [numbers, [f"{number:015}" for number in numbers], [f"é-{n}" for n in numbers]][random.integers(3)],
        "phone": some(random.integers(10**10, 10**11, count).tolist()),
        "amount": some(
            [0.5, *(random.integers(-(10**7), 10**7, count - 1) / 10.0 ** random.integers(4, size=count - 1))]
        ),
        "born": some([DAY + datetime.timedelta(day) for day in days]),
        "seen": some([MOMENT + datetime.timedelta(day, int(random.integers(3600))) for day in days]),
        "note": ["first", *(WORDS[at] for at in random.integers(len(WORDS), size=count - 1))],
    }


@pytest.mark.parametrize("seed", designs.seeds(8))
def test_a_frame_saved_in_any_format_gives_the_same_sample_file(seed):
    columns = random_frame(np.random.default_rng(seed))
    columns["amount"] = [None if x is None else int(x) if x % 1 == 0 else float(x) for x in columns["amount"]]
    rows = [[*columns], *map(list, zip(*columns.values(), strict=True))]
    typed = [["" if cell is None else str(cell) for cell in row] for row in rows]
    expected = drawn(saved("csv", typed), 9)
    sample = [row[:6] for row in csv.reader(io.StringIO(expected.decode("utf-8-sig").replace("'@", "@"), newline=""))]
    assert len(sample) == 10
    assert all(row in typed for row in sample)
    dates = {(row, at): code for row in range(len(rows)) for at, code in ((3, "d/m/yy"), (4, "d/m/yy h:mm"))}
    ways = {kind: saved(kind, rows, **{"formats": dates} if kind == "xls" else {}) for kind in FORMATS}
    ways["columns"] = InMemory([*columns.items()])
    ways["pandas"] = InMemory([*pd.DataFrame(columns).items()])
    ways["records"] = [
        dict(zip(columns, [*row[:3], *text[3:]], strict=True)) for row, text in zip(rows, typed, strict=True)
    ][1:]
    csv.writer(german := io.StringIO(), delimiter=";").writerows(
        [*row[:2], row[2].replace(".", ","), *row[3:]] for row in typed
    )
    ways["decimal commas"] = german.getvalue().encode()
    assert [kind for kind, units in ways.items() if drawn(units, 9) != expected] == []


@pytest.mark.parametrize(
    ("values", "texts"),
    [
        (pa.array([0.1, 201616736.0, None], pa.float32()), ["0.1", "201616736", ""]),
        (pa.array([[0.1, 201616736.0], None], pa.list_(pa.float32())), ["[0.1,201616736.0]", ""]),
        (pa.array([-3600], pa.duration("s")), ["-01:00:00"]),
        (["+1 (212) 555-1234", "+49 30/123-45", "+41-22-123"], ["+1 (212) 555-1234", "+49 30/123-45", "'+41-22-123"]),
        (["a", "+1 2+SUM(1)", "+1 (A1)"], ["a", "'+1 2+SUM(1)", "'+1 (A1)"]),
        (pa.array(np.array([0.1, 3], np.float16)), ["0.1", "3"]),
        ([41221234567.0, 0.5, float("inf"), 1e300], ["41221234567", "0.5", "inf", "1e+300"]),
        (pa.array([Decimal("1.50"), Decimal("0.00000001")]), ["1.50000000", "0.00000001"]),
        (pa.array([Decimal("12345678901234567890.00")]), ["12345678901234567890"]),
        (["Zürich".encode(), None], ["Zürich", ""]),
        (["Zürich".encode("latin1")], ["Z\\xfcrich"]),
        (pa.array([b"\x00\xff", b"ab"], pa.binary(2)), ["00ff", "6162"]),
        ([MOMENT, MOMENT.replace(hour=0, minute=0)], ["2015-11-02 08:30:00", "2015-11-02 00:00:00"]),
        ([MOMENT.replace(hour=0, minute=0), None], ["2015-11-02", ""]),
        (pa.array([1, 5 * 10**8], pa.timestamp("ns")), ["1970-01-01 00:00:00.000000001", "1970-01-01 00:00:00.5"]),
        (pa.array([0, None], pa.timestamp("ms", "America/St_Johns")), ["1969-12-31 20:30:00-03:30", ""]),
        (pa.array([3_000_000, -719_162], pa.date32()), ["10183-09-21", "0001-01-01"]),
        (pa.array([10**15 + 1000], pa.timestamp("ms")), ["33658-09-27 01:46:41"]),
        (pa.array([26 * 3600, 90, None], pa.duration("s")), ["26:00:00", "00:01:30", ""]),
        (pa.array([1, 3600 * 10**9], pa.time64("ns")), ["00:00:00.000000001", "01:00:00"]),
        (pa.array([[3_000_000]], pa.list_(pa.date32())), ['["10183-09-21"]']),
        (pa.array(pd.period_range("2020-03", periods=2, freq="M")), ["2020-03", "2020-04"]),
        (pa.array(pd.period_range("1969-12", periods=2, freq="Q")), ["1969Q4", "1970Q1"]),
        ([{"a": b"x"}], ['{"a":"x"}']),
    ],
    ids=lambda value: str(getattr(value, "type", ""))[:12],
)
def test_parquet_s_types(values, texts):
    data = parquet(values)
    assert copied(data, len(texts)) == texts
    for output in ("xlsx", "parquet"):
        assert drawn(data, len(texts), output)
    if not texts[0].startswith(("[", "{")) and "1e+300" not in texts:
        plan = {"id": "x", "strata": [{"id": "all", "sample_size": 1, "rule": {}}], "selection": {"seed": "1"}}
        assert answer("draw", plan, {"units": parquet(values[:1])})["sample"][0]["id"].rstrip("0") == texts[0].rstrip(
            "0"
        )


def test_parquet_keeps_its_own_types():
    values = pa.array([1], pa.timestamp("ns", "UTC"))
    assert pyarrow.parquet.read_table(io.BytesIO(drawn(parquet(values), 1, "parquet")))["x"].chunk(0) == values


@pytest.mark.parametrize("encoding", ["DELTA_BYTE_ARRAY", "DELTA_LENGTH_BYTE_ARRAY"])
def test_parquet_s_delta_encodings(encoding):
    assert copied(parquet(["u1", None, "u3"], use_dictionary=False, column_encoding={"x": encoding}), 3) == [
        "u1",
        "",
        "u3",
    ]


def test_an_index_that_pandas_only_notes():
    data = pd.DataFrame({"x": ["a", "b"]}, pd.RangeIndex(7, 11, 2, name="id")).to_parquet()
    assert sorted(line[:3] for line in drawn(data, 2).split()[1:]) == [b"a,7", b"b,9"]


def test_a_long_cell_in_a_csv_file():
    outline = "POLYGON((" + "1 2, " * 50_000
    assert outline.encode() in drawn(f'id,x\n1,"{outline}"\n'.encode(), 1)


def test_nested_text_in_several_row_groups():
    assert copied(parquet([["a"], ["b", None], None], row_group_size=1), 3) == ['["a"]', '["b",null]', ""]


def test_categories_in_a_delta_encoding():
    values = pa.array(["a", "b", "a"]).dictionary_encode()
    assert copied(parquet(values, use_dictionary=False, column_encoding={"x": "DELTA_BYTE_ARRAY"}), 3) == [*"aba"]


def test_spark_s_timestamps():
    far, fine = pa.array([datetime.datetime(9999, 12, 31, 1)]), pa.array([1], pa.timestamp("ns"))
    texts = [copied(parquet(values, use_deprecated_int96_timestamps=True)) for values in (far, fine)]
    assert texts == [["9999-12-31 01:00:00"], ["1970-01-01 00:00:00.000000001"]]


@pytest.mark.parametrize(
    ("kind", "number", "format_", "text"),
    [
        ("sav", 26 * 3600 + 60, "TIME8", "26:01:00"),
        ("sav", 86_400, "EDATE10", "1582-10-15"),
        ("sav", 7, "N3", "007"),
        ("xpt", 100 * 3600, "TIME9.", "100:00:00"),
        ("xpt", 1.5, "DATETIME22.3", "1960-01-01 00:00:01.5"),
        ("dta", 20394, "%tdDD/NN/CCYY", "2015-11-02"),
        ("dta", 3_600_000, "%tcHH:MM", "01:00:00"),
        ("xpt", 12345678, "SSN11.", "012-34-5678"),
        ("xpt", 1.5, "Z6.2", "001.50"),
        ("xpt", 20394, "YEAR4.", "2015-11-02"),
        ("dta", 670, "%tm", "2015m11"),
        ("dta", 1e17, "%td", "1e+17"),
    ],
)
def test_a_statistical_file_s_formats(kind, number, format_, text):
    assert copied(saved(kind, [["id", "x"], [1, float(number)], [2, None]], variable_format={"x": format_}), 2) == [
        text,
        "",
    ]


def test_stata_s_short_floats():
    assert copied(stata(np.array([20394], np.float32), b"%td")) == ["2015-11-02"]
    plan = {"id": "x", "strata": [{"id": "all", "sample_size": 1, "rule": {}}], "selection": {"seed": "1"}}
    sample = answer("draw", plan, {"units": stata(np.array([201616736], np.float32))})
    assert (sample["sample"][0]["id"], "ids_rounded" in codes(sample)) == ("201616736", True)


def test_a_declared_missing_code_is_copied_but_not_counted():
    spss = saved("sav", [["id", "g", "x"], [1, "a", -99], [2, "a", 4]], missing_ranges={"x": [{"lo": -99, "hi": -90}]})
    # In a Stata byte, 102 is .a.
    tagged = stata(np.array([77, 4], np.int8)).replace(b"\0\0\0\0M\1", b"\0\0\0\0f\1")
    assert (copied(spss, 2), copied(tagged, 2)) == (["-99", "4"], [".a", "4"])
    assert copied(tagged.replace(b"%8.0g", b"%tm\0\0"), 2) == [".a", "1960m5"]
    for data in (spss, tagged):
        assert answer("summarise", {"stratify_by": "id", "variables": "x"}, {"units": data})["missing"]["x"] == 1


def test_an_old_stata_file_s_encoding_is_told():
    def summary(word, **settings):
        data = stata([word], version=117)
        found = answer("summarise", {"stratify_by": "x", "files": {"units": settings}}, {"units": data})
        return found["strata"][0]["id"], codes(found)

    polish = "Łódź".encode("cp1250").decode("latin1")
    assert summary(polish) == ("£ódŸ", ["encoding_assumed"])
    assert summary(polish, encoding="cp1250") == summary("Łódź".encode().decode("latin1")) == ("Łódź", [])
    assert summary("Bern") == ("Bern", [])


PHONE = "[<=9999999]###-####;(###) ###-####"
SHOWN = [
    (1234, "00000", "01234"),
    (12345678, "00000\\-0000", "01234-5678"),
    (2125551234, PHONE, "(212) 555-1234"),
    (5551234, PHONE, "555-1234"),
    (612345678, '"0"0', "0612345678"),
    (612345678, '0#" "##" "##" "##" "##', "06 12 34 56 78"),
    (41221234567, "\\+0", "+41221234567"),
    (12, '"CH-"0000', "CH-0012"),
    (77, '"ID"General', "ID77"),
    ("abc", '"ID-"@', "ID-abc"),
    (1.1, "00.00", "01.10"),
    (1.125, "00.00", "1.125"),
    (1234567, "#,##0", "1234567"),
    (12345, "#\\ ##0", "12345"),
    (5, '0" kg"', "5"),
    (5, '"$"0', "5"),
    (5, '"Rs "0', "5"),
    (5, "[$₩-412]0", "5"),
    (5, '"R"000', "R005"),
    (5, '0"-01"', "5-01"),
    (4, "+0;-0", "4"),
    (1.5, "[h]:mm", "36:00:00"),
    (1.25, "h:mm", "30:00:00"),
    (0.25, "mm:ss.0", "06:00:00"),
    (59, "d-mmm-yy", "1900-02-28"),
    (-400, "yyyy-mm-dd", "1898-11-25"),
]


@pytest.mark.parametrize("kind", ["xlsx", "xls"])
def test_a_code_keeps_what_its_format_shows(kind):
    rows = [["id", "x"], *([f"u{at:02}", value] for at, (value, _, _) in enumerate(SHOWN))]
    formats = {(at, 1): code for at, (_, code, _) in enumerate(SHOWN, 1)}
    assert copied(saved(kind, rows, formats=formats), len(SHOWN)) == [text for *_, text in SHOWN]


@pytest.mark.parametrize(
    ("kind", "value", "text"),
    [
        ("d", "08:29:59.99999999999680950", "08:30:00"),
        ("d", "2015-11-02T08:29:59.99999979045", "2015-11-02 08:30:00"),
        ("d", "2015-11-02T00:00:00.000Z", "2015-11-02"),
        ("d", "PT26H", "26:00:00"),
        ("d", "1900-02-29", "1900-02-29"),
        ("str", "a\x0bb&#11;&#x1F;&#10;&#233;", "a\x0bb\x0b\x1f\né"),
        pytest.param("str", "a&#11;" * 9000, "a\x0b" * 9000, id="across pieces"),
    ],
)
def test_xlsx_cells_as_other_programs_save_them(kind, value, text):
    book = saved("xlsx", [["id", "x"], ["a", 77]])
    assert copied(rewritten(book, lambda xml: xml.replace('t="n"><v>77', f't="{kind}"><v>{value}'))) == [text]


TWICE = "<AlternateContent><Choice><xf/></Choice><Fallback><xf/></Fallback></AlternateContent>"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("</sheets>", '<sheet xmlns:r="r" name="Module1" state="veryHidden" r:id=""/></sheets>'),
        ('<cellXfs count="2"><xf numFmtId="0"', '<cellXfs><xf numFmtId=""'),
        (
            '<cellXfs count="2"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" pivotButton="0" quotePrefix="0" '
            'xfId="0" />',
            f"<cellXfs>{TWICE}",
        ),
    ],
)
def test_xlsx_parts_as_other_programs_save_them(old, new):
    with zipfile.ZipFile(io.BytesIO(saved("xlsx", [["id", "x"], [1, 7]], formats={(1, 1): "000"}))) as book:
        parts = {name.replace("/", "\\"): book.read(name).decode() for name in book.namelist()}
    assert any(old in part for part in parts.values())
    assert b"\n1,007," in drawn(zipped({name: part.replace(old, new) for name, part in parts.items()}), 1)


def ods_with(cell, styles="", columns=""):
    text = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'.format
    row = "<table:table-row>{}{}</table:table-row>".format
    return ods_of(columns + row(text("id"), text("x")) + row(text("a"), cell), styles)


@pytest.mark.parametrize(
    ("attributes", "gaps", "shown", "text"),
    [
        ("", '<number:embedded-text number:position="3">.</number:embedded-text>', "123.456", "123.456"),
        ('number:grouping="true"', "", "123.456", "123456"),
    ],
)
def test_in_ods_the_style_tells_a_code_from_an_amount(attributes, gaps, shown, text):
    number = f'<number:number number:min-integer-digits="6" {attributes}>{gaps}</number:number>'
    styles = f'<number:number-style style:name="N">{number}</number:number-style>'
    styles += '<style:style style:name="c" style:data-style-name="N"/>'
    column = '<table:table-column table:number-columns-repeated="2" table:default-cell-style-name="c"/>'
    cell = (
        f'<table:table-cell office:value-type="float" office:value="123456"><text:p>{shown}</text:p></table:table-cell>'
    )
    assert copied(ods_with(cell, styles, column)) == [text]


def test_a_truth_value_that_ods_holds_as_a_number():
    cell = '<table:table-cell office:value-type="float" office:value="0"><text:p>FALSCH</text:p></table:table-cell>'
    assert copied(ods_with(cell)) == ["false"]


@pytest.mark.parametrize("mark", ['calcext:value-type="error"', ""])
@pytest.mark.parametrize("use", [{"stratify_by": "id", "variables": "x"}, {"stratify_by": "x"}])
def test_an_error_in_another_language_is_no_value(mark, use):
    kind = f'table:formula="of:=1/0" office:value-type="float" office:value="0" {mark}'
    data = ods_with(f"<table:table-cell {kind}><text:p>#ДЕЛ/0!</text:p></table:table-cell>")
    assert "#ДЕЛ/0!" in refusal("summarise", use, {"units": data})["message"]


@pytest.mark.parametrize(
    ("cells", "texts"),
    [
        (["1.234,50", "-0,5", "NA"], ["1234.5", "-0.5", "NA"]),
        (["1 234,5", "12345678901234567,25"], ["1234.5", "12345678901234567.25"]),
        (["+1,5", "−2,5", ",5", "1,5E-100"], ["1.5", "-2.5", "0.5", "1.5e-100"]),
        (["1,5", "-", "#NV", "Inf"], ["1.5", "-", "#NV", "Inf"]),
        (["+41 221", "1,5"],) * 2,
        (["1.234", "12"], ["1234", "12"]),
        (["612 345 678", "613 345 678"],) * 2,
        (["12.345.678", "13.345.678"],) * 2,
        (["10.1", "1,2,3"],) * 2,
        (["007,5", "1,5"],) * 2,
    ],
)
def test_numbers_from_a_file_with_decimal_commas(cells, texts):
    text = "id;x;y\n" + "".join(f"{at};{cell};0,5\n" for at, cell in enumerate(cells))
    assert copied(text.encode(), len(cells)) == texts


def test_a_workbook_that_we_write_loses_nothing():
    cells = [0.1 + 0.2, Decimal("1.2345678901234567891"), Decimal("1.5"), datetime.date(1899, 1, 1), DAY]
    book = openpyxl.load_workbook(io.BytesIO(drawn(InMemory([("id", [*range(5)]), ("x", cells)]), 5, "xlsx")))
    read = [row[1] for row in sorted([*book.active.values][1:])]
    assert read == [0.1 + 0.2, "1.2345678901234567891", 1.5, "1899-01-01", datetime.datetime(2015, 11, 2)]


def test_a_very_long_id():
    assert copied(f"id,x\n{'7' * 5000}.0,a\n1.{'2' * 40}e+05x,b\n".encode(), 2) == ["b", "a"]
