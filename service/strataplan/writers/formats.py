"""An answer in the format asked for."""

from strataplan.model.errors import Invalid
from strataplan.schemas.answer import Outcome
from strataplan.writers import archive, csv_text, json_text, report, tables, workbook

MEDIA_TYPES = {
    "json": "application/json",
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "html": "text/html",
    "parquet": "application/vnd.apache.parquet",
    "zip": "application/zip",
}
TABLE_FORMATS = ("csv", "xlsx", "parquet")
REPORT_FORMATS = ("html", "zip")  # these need Scope(report=True)


def formats_of(kind: str) -> list[str]:
    return [name for name in MEDIA_TYPES if name != "html" or kind in report.KINDS]


def render(answer: Outcome, name: str, table: str | None = None) -> bytes:
    """Without `table`, CSV and Parquet hold the main table, and xlsx every one. A sample's xlsx has its reserves."""
    if name not in TABLE_FORMATS:
        if table is not None:
            raise Invalid(f"A choice of `table` goes with one of the formats {', '.join(TABLE_FORMATS)}.")
        if name == "zip":
            return archive.to_zip(answer, render)
        return json_text.dumps(answer.document) if name == "json" else report.to_html(answer)
    if name == "xlsx":
        chosen = [*tables.tables(answer)] if table is None else _with_reserves(answer, table)
        return workbook.to_xlsx({workbook.title(own, answer.kind): tables.table(answer, own) for own in chosen})
    if name == "csv":
        return csv_text.to_csv(tables.table(answer, table))
    from strataplan.writers.parquet import to_parquet  # noqa: PLC0415 (Arrow is slow to import)

    return to_parquet(tables.table(answer, table))


def sample_files(answer: Outcome, name: str) -> dict[str, bytes]:
    """The sample and its reserves in a table format, keyed by what to add to the file's stem."""
    chosen = ["sample"] if name == "xlsx" else _with_reserves(answer, "sample")
    return {f"-{table}" * (table != "sample"): render(answer, name, table) for table in chosen}


def _with_reserves(answer: Outcome, table: str) -> list[str]:
    return [table, "reserves"] if table == "sample" and answer.document.get("reserves") else [table]
