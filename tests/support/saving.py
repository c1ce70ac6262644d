"""One table, saved in each format that the service reads."""

import csv
import datetime
import gzip
import io
import tempfile
import zipfile
from pathlib import Path
from xml.sax.saxutils import escape

import openpyxl
import pandas as pd
import pyreadstat
import xlwt

FORMATS = ("csv", "gzip", "xlsx", "xls", "ods", "parquet", "sav", "zsav", "dta", "xpt")
_NAMESPACES = (
    " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name.replace("number", "datastyle")}:1.0"'
        for name in ("office", "table", "text", "style", "number")
    )
    + ' xmlns:calcext="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"'
)


def saved(kind, rows, **how):
    """`rows` start with the headings; None is a blank."""
    if kind in ("csv", "gzip"):
        text = io.StringIO()
        csv.writer(text).writerows(rows)
        return gzip.compress(text.getvalue().encode()) if kind == "gzip" else text.getvalue().encode()
    if kind in ("xlsx", "xls", "ods"):
        return {"xlsx": _xlsx, "xls": _xls, "ods": _ods}[kind](rows, **how)
    frame = pd.DataFrame(rows[1:], columns=rows[0])
    if kind == "parquet":
        return frame.to_parquet()
    with tempfile.TemporaryDirectory() as folder:
        write = {"dta": pyreadstat.write_dta, "xpt": pyreadstat.write_xport}.get(kind, pyreadstat.write_sav)
        write(frame, str(path := Path(folder, "table")), **how, **({"compress": True} if kind == "zsav" else {}))
        return path.read_bytes()


def _xlsx(rows, merges=(), formats=None):
    book, output = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for (row, column), code in (formats or {}).items():
        book.active.cell(row + 1, column + 1).number_format = code
    for top, left, bottom, right in merges:
        book.active.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    book.save(output)
    return output.getvalue()


def _xls(rows, merges=(), formats=None):
    book, output = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("table", cell_overwrite_ok=True)
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            if cell == "#N/A":
                sheet.row(row).set_cell_error(column, "#N/A!")
            elif cell is not None:
                sheet.write(row, column, cell, xlwt.easyxf(num_format_str=(formats or {}).get((row, column))))
    for top, left, bottom, right in merges:
        sheet.merge(top, bottom, left, right)
    book.save(output)
    return output.getvalue()


def _ods(rows, merges=(), formats=None):
    spans = {(top, left): (bottom - top + 1, right - left + 1) for top, left, bottom, right in merges}

    def cell(value, place):
        span = 'table:number-rows-spanned="{}" table:number-columns-spanned="{}"'.format(*spans.get(place, (1, 1)))
        code, text = (formats or {}).get(place, ""), escape(str(value))
        if value is None:
            return "<table:table-cell/>"
        if text.startswith("="):
            return f'<table:table-cell table:formula="of:{text}"/>'
        if isinstance(value, datetime.date):
            kind = f'office:value-type="date" office:date-value="{value.isoformat()}"'
        elif type(value) is datetime.timedelta:
            kind = f'office:value-type="time" office:time-value="PT{value.total_seconds():.0f}S"'
        elif type(value) is str:
            kind = 'office:value-type="string"' + ' table:formula="of:=NA()" office:string-value=""' * (value == "#N/A")
        else:
            kind = f'office:value-type="{"percentage" if "%" in code else "float"}" office:value="{value}"'
        return f"<table:table-cell {kind} {span}><text:p>{text.zfill(len(code))}</text:p></table:table-cell>"

    lines = ("".join(cell(value, (row, at)) for at, value in enumerate(cells)) for row, cells in enumerate(rows))
    return ods_of("".join(f"<table:table-row>{line}</table:table-row>" for line in lines))


def ods_of(rows, styles=""):
    table = f'<office:spreadsheet><table:table table:name="table">{rows}</table:table></office:spreadsheet>'
    parts = f"<office:automatic-styles>{styles}</office:automatic-styles><office:body>{table}</office:body>"
    content = f"<office:document-content {_NAMESPACES}>{parts}</office:document-content>"
    mimetype = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": mimetype, "content.xml": content, "META-INF/manifest.xml": "<manifest/>"})


def zipped(parts):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return output.getvalue()


def rewritten(workbook, change):
    """An xlsx file with its first sheet's XML changed."""
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    return zipped(parts | {"xl/worksheets/sheet1.xml": change(parts["xl/worksheets/sheet1.xml"].decode())})
