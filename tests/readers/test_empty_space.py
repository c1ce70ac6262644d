"""A file costs what its cells hold, however far apart they lie."""

import io
import tracemalloc

import openpyxl
import pyarrow as pa
import pytest

from tests.support.api import answer, codes, refusal, sizes
from tests.support.saving import ods_of, saved

EQUAL, TABLE = {"sample_size": 4}, {(0, 0): "id", (0, 1): "N", (1, 0): "a", (1, 1): 10}


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, cells in sheets.items():
        sheet = book.create_sheet(name)
        for (row, column), cell in cells.items():
            sheet.cell(row + 1, column + 1, cell)
    book.save(output := io.BytesIO())
    return output.getvalue()


def far_in_ods(text="x", repeats=""):
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'.format
    row, gap = (
        "<table:table-row>{}</table:table-row>".format,
        '<table:table-cell table:number-columns-repeated="16000"/>',
    )
    blank = f'<table:table-row table:number-rows-repeated="1000000">{gap}</table:table-row>'
    return ods_of(
        row(cell("N")) + row(cell(10)) + blank + f"<table:table-row {repeats}>{gap}{cell(text)}</table:table-row>"
    )


WIDE = "id,N" + "".join(f",v{at}" for at in range(1000)) + "\na,10" + ",1" * 1000
FILES = {
    "blank lines": lambda: WIDE + "\n" * 100_000 + "b,1" + ",1" * 1000,
    "trailing commas": lambda: "id,N" + "," * 16_000 + "\na,10\n" + "".join(f"{at},1\n" for at in range(2000)),
    "a stray in xlsx": lambda: workbook(table=TABLE | {(1_048_575, 16_383): "x"}),
    "a stray in ods": far_in_ods,
    "another sheet": lambda: workbook(table=TABLE, notes={(0, 0): "x", (40_000, 16_000): "x"}),
    "spaces in ods": lambda: far_in_ods(" ", 'table:number-rows-repeated="1000000"'),
    "a long format": lambda: saved("xlsx", [["N"], [10]], formats={(1, 0): "0" * 10**6}),
}


@pytest.mark.parametrize("name", FILES)
def test_empty_space_is_free(name):
    data, pool = FILES[name](), pa.default_memory_pool()
    answer("equal", EQUAL, {"strata": "N\n10\n"})
    before = pool.total_bytes_allocated()
    tracemalloc.start()
    try:
        found = answer("equal", {"sample_size": 4, "options": {"min_per_stratum": 0}}, {"strata": data})
        peak = tracemalloc.get_traced_memory()[1] + pool.total_bytes_allocated() - before
    finally:
        tracemalloc.stop()
    assert (sum(sizes(found)), peak < 40 * 2**20) == (4, True)


def test_scattered_cells_are_refused():
    data = workbook(table=TABLE | {(at, at): "x" for at in range(3, 1500)})
    assert "scattered" in refusal("equal", EQUAL, {"strata": data}, code="too_large")["message"]


def test_only_our_own_workbook_needs_no_choice_of_sheet():
    warnings = {(0, 0): "code", (0, 1): "message"}
    assert codes(answer("equal", EQUAL, {"strata": workbook(allocation=TABLE, groups=TABLE, warnings=warnings)})) == []
    assert (
        answer("equal", EQUAL, {"strata": workbook(sample=TABLE, reserves=TABLE)})["files"]["strata"]["sheet"]
        == "sample"
    )
    for data in (
        workbook(north=TABLE, south=TABLE, warnings=warnings),
        workbook(strata=TABLE, older=TABLE, warnings={(0, 0): "Take care"}),
    ):
        assert "Several sheets" in refusal("equal", EQUAL, {"strata": data})["message"]


def test_a_row_of_endless_commas_is_refused():
    refusal("equal", EQUAL, {"strata": "id,N\na,10" + "," * 600_000}, code="too_large")
