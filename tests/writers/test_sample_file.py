"""The sample file holds each unit's own columns, unchanged."""

import csv
import io

import openpyxl
import pyarrow.parquet
import pytest

from strataplan.model.errors import Invalid
from strataplan.operations import OPERATIONS, Inputs, Scope, run
from strataplan.writers.formats import render, sample_files

FRAME = """firm,id,weight,weight_frame,code,long,profit,nace,note,r
001,x,5,a,007,12345678901234567890,-3.5,1.10,=1+1,n
002,y,6,b,010,12345678901234567891,12.25,1.1,,n
003,z,7,c,020,12345678901234567892,4,2.5,<r>é</r>,s
"""
STRATA = [{"id": "n", "sample_size": 2}, {"id": "s", "sample_size": 1}]
REQUEST = {"id": "firm", "stratify_by": ["r"], "strata": STRATA, "selection": {"seed": "1"}}
OWN = ["firm", "id_frame", "weight_frame_frame", "weight_frame", "code", "long", "profit", "nace", "note", "r"]
OURS = ["stratum", "probability", "weight", "stratum_population", "certainty"]
OURS += ["variance_stratum", "variance_unit", "variance_fraction"]


def written(name, table=None):
    return render(run(OPERATIONS["draw"], Inputs(REQUEST, {"units": FRAME.encode()}), Scope()), name, table)


def test_csv_copies_every_cell_but_lets_none_run():
    head, *rows = csv.reader(io.StringIO(written("csv").decode("utf-8-sig")))
    assert head == ["id", *OWN, *OURS]
    assert sorted(row[1:11] for row in rows) == [line.split(",") for line in FRAME.replace("=", "'=").splitlines()[1:]]
    assert min(rows)[11:16] == ["n", "1.0", "1.0", "2", "true"]


@pytest.mark.parametrize("name", ["xlsx", "parquet"])
def test_a_typed_file_has_numbers_only_where_nothing_is_lost(name):
    saved = io.BytesIO(written(name, "sample"))
    if name == "xlsx":
        (sheet,) = openpyxl.load_workbook(saved)
        rows = [*sheet.values][1:]
        assert "f" not in {cell.data_type for row in sheet for cell in row}
    else:
        rows = [tuple(row.values()) for row in pyarrow.parquet.read_table(saved).to_pylist()]
    assert min(rows)[:10] == ("001", "001", "x", 5, "a", "007", "12345678901234567890", -3.5, "1.10", "=1+1")
    assert max(rows)[9] == "<r>é</r>"


@pytest.mark.parametrize(("name", "table", "words"), [("csv", "samples", "Did you mean"), ("json", "sample", "csv")])
def test_a_table_that_cannot_be_given(name, table, words):
    with pytest.raises(Invalid, match=words):
        written(name, table)


@pytest.mark.parametrize("reserves", [0, 2])
def test_reserves_go_in_a_second_file_or_a_second_sheet(reserves):
    request = {"sample_size": 1, "selection": {"reserves": reserves}}
    drawn = run(OPERATIONS["draw"], Inputs(request, {"units": FRAME.encode()}), Scope())
    files, workbooks = sample_files(drawn, "csv"), sample_files(drawn, "xlsx")
    assert ([*files], [*workbooks]) == (["", "-reserves"][: 1 + reserves], [""])
    assert len(openpyxl.load_workbook(io.BytesIO(workbooks[""])).sheetnames) == len(files)
    rows = [row for data in files.values() for row in csv.DictReader(io.StringIO(data.decode("utf-8-sig")))]
    assert [row.get("rank") for row in rows] == [None, "1", "2"][: 1 + reserves]
    assert all(int(row["id"]) == int(row["firm"]) for row in rows)
