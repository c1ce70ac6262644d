import io
import zipfile

import pytest

from strataplan.operations import OPERATIONS
from strataplan.writers import archive
from tests.support.api import reply


def unzipped(name):
    with zipfile.ZipFile(io.BytesIO(reply(name, OPERATIONS[name].example, output="zip").body)) as packed:
        return {entry: packed.read(entry) for entry in packed.namelist()}


@pytest.mark.parametrize(
    ("name", "main"), [("neyman", "plan"), ("draw", "sample"), ("verify", "verification"), ("summarise", "summary")]
)
def test_a_zip_holds_the_table_that_its_own_request_gives(name, main):
    files = unzipped(name)
    assert files[f"{main}.csv"] == reply(name, OPERATIONS[name].example, output="csv").body
    assert {f"{main}.json", f"{main}.xlsx"} <= files.keys()
    assert ("report.html" in files) == (name in ("neyman", "verify"))


def test_large_tables_come_as_csv_only(monkeypatch):
    monkeypatch.setattr(archive, "_MOST_WORKBOOK_CELLS", 10)
    assert [*unzipped("draw")] == ["sample.json", "sample.csv", "reserves.csv"]
