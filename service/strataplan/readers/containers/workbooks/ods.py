"""OpenDocument spreadsheets, through calamine.

One pass over the XML comes first. It counts what repeated rows and cells unpack to, and finds what calamine does not
tell: merges, errors, uncalculated formulas, and numbers shown with zeros or as percentages.
"""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any
from xml.etree import ElementTree

from strataplan.model.limits import Limits
from strataplan.readers.cells.text import BROKEN, UNCALCULATED, Shown
from strataplan.readers.containers.kinds import unsupported
from strataplan.readers.containers.workbooks import sheet
from strataplan.readers.containers.workbooks.sheet import Merge, Sheet
from strataplan.readers.source import Source

_TABLE, _OFFICE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text")
)
_PADDED = re.compile(r"0\d+([ /-]\d+)*", re.ASCII)


@dataclass
class _Untold:
    merges: list[Merge] = field(default_factory=list)
    cells: list[tuple[range, range, Any]] = field(default_factory=list)
    height: int = 0
    width: int = 0
    text: int = 0


def sheets(source: Source, data: bytes, limits: Limits) -> Iterator[Sheet]:
    with sheet.refusing_damage(source, "ods", ElementTree.ParseError, LookupError):
        parts = sheet.parts_of(data, limits)
        if b"encryption-data" in parts.get("META-INF/manifest.xml", b""):
            raise unsupported(source, "a password-protected workbook")
        untold = _scanned(parts["content.xml"])
        sheet.check_extent(sum(own.height * own.width for own in untold.values()), limits)
        limits.check("max_body_bytes", sum(own.text for own in untold.values()))
        for found in sheet.calamine_sheets(source, parts.items()):
            own, grid = untold[found.name], found.rows
            grid += [[] for _ in range(own.height - len(grid))]
            for row in grid:
                row.extend([""] * (own.width - len(row)))
            for rows, columns, value in own.cells:
                for at in rows:
                    grid[at][columns.start : columns.stop] = [value] * len(columns)
            yield replace(found, merges=own.merges)


def _scanned(content: bytes) -> dict[str, _Untold]:
    found, own, row = {}, _Untold(), 0
    for _, element in ElementTree.iterparse(io.BytesIO(content)):
        if element.tag == _TABLE + "table-row":
            rows = range(row, row + _count(element, "number-rows-repeated"))
            _scan_row(element, rows, own)
            row = rows.stop
            element.clear()
        elif element.tag == _TABLE + "table":
            name = element.get(_TABLE + "name", "")
            if name in found:
                raise ValueError
            found[name], own, row = own, _Untold(), 0
    return found


def _scan_row(row: ElementTree.Element, rows: range, own: _Untold) -> None:
    columns = range(0)
    for cell in row:
        columns = range(columns.stop, columns.stop + _count(cell, "number-columns-repeated"))
        kind, has_formula = cell.get(_OFFICE + "value-type"), _TABLE + "formula" in cell.attrib
        if (
            kind is None
            and not has_formula
            and not len(cell)
            and not any(name.startswith(_OFFICE) for name in cell.attrib)
        ):
            continue
        text = "".join(part for paragraph in cell.iterfind(_TEXT + "p") for part in paragraph.itertext())
        spaces = sum(int(run.get(_TEXT + "c", 1)) for run in cell.iter(_TEXT + "s"))
        own.height, own.width = rows.stop, max(own.width, columns.stop)
        own.text += (len(text) + abs(spaces) + len(cell.get(_OFFICE + "string-value", ""))) * len(rows) * len(columns)
        down, across = _count(cell, "number-rows-spanned"), _count(cell, "number-columns-spanned")
        if down * across > 1:
            own.merges.append((rows.start, columns.start, rows.start + down - 1, columns.start + across - 1))
        if has_formula and (text in BROKEN or text.startswith("Err:") or (kind is None and not len(cell))):
            own.cells.append((rows, columns, text if text in BROKEN else "#VALUE!" if text else UNCALCULATED))
        elif kind == "percentage":
            own.cells.append((rows, columns, sheet.shown(float(cell.attrib[_OFFICE + "value"]), "%")))
        elif kind == "float" and _PADDED.fullmatch(text.strip()):
            own.cells.append((rows, columns, Shown(float(cell.attrib[_OFFICE + "value"]), text.strip())))


def _count(element: ElementTree.Element, name: str) -> int:
    return max(int(element.get(_TABLE + name, 1)), 1)
