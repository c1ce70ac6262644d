"""OpenDocument spreadsheets, whose rows and cells may say that they repeat."""

import re
from bisect import bisect
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import groupby
from typing import Any
from xml.etree.ElementTree import Element

from strataplan.model.limits import Limits
from strataplan.model.spellings import YES_NO
from strataplan.readers.cells.text import UNCALCULATED, ErrorText
from strataplan.readers.containers.kinds import unsupported
from strataplan.readers.containers.workbooks import number_formats
from strataplan.readers.containers.workbooks.number_formats import LONGEST_FORMAT, NumberFormat
from strataplan.readers.containers.workbooks.sheet import (
    MOST_COLUMNS,
    Cells,
    Merge,
    Package,
    Path,
    Worksheet,
    local_name,
)
from strataplan.readers.source import Source
from strataplan.schemas.cells import Shown

_TABLE, _OFFICE, _TEXT, _STYLE, _NUMBER = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("table", "office", "text", "style", "datastyle")
)
# LibreOffice says here that a cell is an error.
_TRUE_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_STYLES = ("style", "number-style", "text-style")
_ERROR = re.compile(r"#[^#\s]\S*|\w+: ?5\d\d")
_PADDED = re.compile(r"0\d+([ /-]\d+)*", re.ASCII)
_SPACES = {_TEXT + "s": " ", _TEXT + "tab": "\t", _TEXT + "line-break": "\n"}


def sheets(source: Source, data: bytes, limits: Limits) -> Iterator[Worksheet]:
    package, manifest = Package(data, limits), "meta-inf/manifest.xml"
    if manifest in package.parts and b"encryption-data" in package.archive.read(package.parts[manifest]):
        raise unsupported(source, "a password-protected workbook")
    book = _OdsBook(limits)
    book.add_styles(package.elements("styles.xml", *_STYLES) if "styles.xml" in package.parts else ())
    for table, paths in groupby(package.elements("content.xml", "table-row", "table-column", *_STYLES), _table_of):
        if table is None:
            book.add_styles(paths)
        else:
            style = book.styles.get(table.get(_TABLE + "style-name"), ())
            is_visible = all(part.get(_TABLE + "display") != "false" for part in style)
            merges: list[Merge] = []
            yield Worksheet(table.get(_TABLE + "name", ""), is_visible, book.rows(paths, merges), merges)


def _table_of(path: Path) -> Element | None:
    """A table of a link to another program is no sheet."""
    return path[4] if len(path) > 5 and path[4].tag == _TABLE + "table" else None


class _OdsBook:
    def __init__(self, limits: Limits) -> None:
        self.limits, self.format_of = limits, cache(self._format_of)
        self.spaces = 0  # a run of them is saved as its length
        self.styles: dict[str | None, Element] = {}
        self.data_styles: dict[str | None, Element] = {}

    def add_styles(self, paths: Iterable[Path]) -> None:
        for *_, style in paths:
            if name := style.get(_STYLE + "name"):
                (self.styles if style.tag == _STYLE + "style" else self.data_styles)[name] = style

    def _format_of(self, name: str | None) -> NumberFormat | None:
        if (style := self.styles.get(name)) is None:
            return None
        if (data_name := style.get(_STYLE + "data-style-name")) is None:
            parent = style.get(_STYLE + "parent-style-name")
            return None if parent == name else self.format_of(parent)
        if (data_style := self.data_styles.get(data_name)) is None:
            return NumberFormat("")
        sections = [
            f"[{case.get(_STYLE + 'condition', '').removeprefix('value()').replace('!=', '<>')}]{_code(other)}"
            for case in data_style.findall(_STYLE + "map")[:3]
            if (other := self.data_styles.get(case.get(_STYLE + "apply-style-name"))) is not None
        ]
        return NumberFormat(";".join([*sections, _code(data_style)]))

    def rows(self, paths: Iterable[Path], merges: list[Merge]) -> Iterator[tuple[range, Cells]]:
        rows, column_ends, column_styles = range(0), [0], list[str | None]()
        for *_, row in paths:
            if row.tag == _TABLE + "table-column":
                column_ends.append(column_ends[-1] + _count(row, "number-columns-repeated"))
                column_styles.append(row.get(_TABLE + "default-cell-style-name"))
            if row.tag != _TABLE + "table-row":
                continue
            rows, left, cells = range(rows.stop, rows.stop + _count(row, "number-rows-repeated")), 0, {}
            for cell in row:
                start, left = left, left + _count(cell, "number-columns-repeated")
                if not (len(cell) or cell.get(_OFFICE + "value-type") or cell.get(_TABLE + "formula")):
                    continue
                at = bisect(column_ends, start) - 1
                usual = row.get(_TABLE + "default-cell-style-name") or (column_styles[at : at + 1] or [None])[0]
                if (content := self._content(cell, self.format_of(cell.get(_TABLE + "style-name", usual)))) == "":
                    continue
                if left > MOST_COLUMNS:
                    raise self.limits.exceeded("max_cells")
                cells.update(dict.fromkeys(range(start, left), content))
                down, across = _count(cell, "number-rows-spanned"), _count(cell, "number-columns-spanned")
                if down * across > 1:
                    merges.append((rows.start, start, rows.start + down - 1, start + across - 1))
            if cells:
                yield rows, cells

    def _content(self, cell: Element, shown: NumberFormat | None) -> Any:
        kind, has_formula = cell.get(_OFFICE + "value-type"), _TABLE + "formula" in cell.attrib
        text = "\n".join([self._text(part) for part in cell if part.tag == _TEXT + "p"])
        stated = cell.get(_OFFICE + "string-value")
        if "error" in (kind, cell.get(_TRUE_TYPE)) or (
            has_formula and _TRUE_TYPE not in cell.attrib and not stated and _ERROR.fullmatch(text)
        ):
            return ErrorText(text or "#VALUE!")
        if kind in ("float", "currency"):
            return _number(float(cell.attrib[_OFFICE + "value"]), text.strip(), shown)
        if kind == "percentage":
            return number_formats.percentage(float(cell.attrib[_OFFICE + "value"]))
        if kind == "boolean":
            return cell.attrib[_OFFICE + "boolean-value"].lower() in ("true", "1")
        if kind in ("date", "time"):
            return number_formats.iso_moment(cell.attrib[f"{_OFFICE}{kind}-value"])
        if kind is None and has_formula and not len(cell):
            return UNCALCULATED
        return shown.text(stated) if stated and shown else stated or text

    def _text(self, element: Element) -> str:
        if not len(element):
            return element.text or ""
        self.spaces += sum(abs(int(run.get(_TEXT + "c", 1))) for run in element)
        self.limits.check("max_body_bytes", self.spaces)
        parts = (
            _SPACES.get(part.tag, "") * int(part.get(_TEXT + "c", 1)) + self._text(part) + (part.tail or "")
            for part in element
        )
        return (element.text or "") + "".join(parts)


def _number(value: float, text: str, shown: NumberFormat | None) -> Any:
    """Where the style makes a code of it, the file's own text says best how that looked."""
    # LibreOffice saves a truth value that has no style of its own as a number.
    if shown is None and text.isalpha() and YES_NO.get(text.casefold()) == value:
        return bool(value)
    number = shown.number(value) if shown else value
    is_code = type(number) is Shown and "." not in number.text if shown else _PADDED.fullmatch(text)
    return Shown(value, text) if is_code and value % 1 == 0 and str(int(value)) in re.sub(r"\D", "", text) else number


def _code(style: Element) -> str:
    """A data style as the format code that an xlsx file would have."""
    code = ""
    for part in style[:LONGEST_FORMAT]:
        if (name := local_name(part)) == "number":
            zeros, decimals = (
                min(int(part.get(_NUMBER + count, 0)), LONGEST_FORMAT)
                for count in ("min-integer-digits", "decimal-places")
            )
            gaps = {min(int(gap.get(_NUMBER + "position", 0)), LONGEST_FORMAT): _literal(gap) for gap in part}
            places = reversed(range(max(zeros, max(gaps, default=0) + 1)))
            code += "".join("0#"[place >= zeros] + gaps.get(place, "") for place in places)
            code += ("." + "0" * decimals) * (decimals > 0) + "," * (part.get(_NUMBER + "grouping") == "true")
        else:
            code += (
                _literal(part)
                if name == "text"
                else {"text-content": "@", "fraction": ",", "scientific-number": "e"}.get(name, "")
            )
    return code


def _literal(element: Element) -> str:
    return "".join("\\" + character for character in (element.text or "")[:LONGEST_FORMAT])


def _count(element: Element, name: str) -> int:
    return 1 if (count := element.get(_TABLE + name)) is None else max(int(count), 1)
