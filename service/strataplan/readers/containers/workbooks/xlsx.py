"""xlsx, as ECMA-376 lays it out.

No library tells in one pass which cells are errors, formulas with no saved value, merged, or shown with zeros.
"""

import posixpath
import re
from collections.abc import Callable, Iterator
from functools import cache, cached_property
from typing import Any
from xml.etree.ElementTree import Element

from strataplan.model.limits import Limits
from strataplan.readers.cells.text import UNCALCULATED, ErrorText
from strataplan.readers.containers.workbooks.number_formats import NumberFormat, iso_moment
from strataplan.readers.containers.workbooks.sheet import Cells, Merge, Package, Worksheet, local_name
from strataplan.readers.source import Source

_BUILT_IN = {
    **dict.fromkeys((9, 10), "0%"),
    **dict.fromkeys((*range(14, 18), 22, *range(27, 32), 36, *range(50, 59)), "yyyy-mm-dd"),
    **dict.fromkeys((*range(18, 22), *range(32, 36), 45, 47), "h:mm:ss"),
    46: "[h]:mm:ss",
}
_ESCAPED = re.compile(r"_x([0-9A-Fa-f]{4})_")
_DIGITS = "0123456789"


def sheets(source: Source, data: bytes, limits: Limits) -> Iterator[Worksheet]:
    book = _XlsxBook(Package(data, limits))
    for entry in book.entries:
        if local_name(entry) == "sheet":
            # A macro's module is listed as a sheet with no link.
            link = next((value for name, value in entry.items() if name.endswith("}id")), "")
            kind, part = book.links[link] if link else ("", "")
            if kind == "worksheet":
                merges: list[Merge] = []
                is_visible = entry.get("state", "visible") == "visible"
                yield Worksheet(_unescaped(entry.attrib["name"]), is_visible, book.rows(part, merges), merges)


class _XlsxBook:
    def __init__(self, package: Package) -> None:
        self.package = package
        self.links = {
            link.get("Id"): (link.attrib["Type"].rpartition("/")[2], _part_at(link.attrib["Target"]))
            for *_, link in package.elements("xl/_rels/workbook.xml.rels", "Relationship")
        }
        self.entries = [path[-1] for path in package.elements("xl/workbook.xml", "sheet", "workbookPr", "calcPr")]
        settings = {name for entry in self.entries for name, value in entry.items() if value in ("1", "true")}
        self.from_1904 = "date1904" in settings
        # Programs that cannot calculate save a 0 for each formula, and ask the spreadsheet to calculate on opening.
        self.zeros_stand_in = "fullCalcOnLoad" in settings

    def _linked(self, kind: str, *names: str) -> Iterator[tuple[Element, ...]]:
        part = next((part for linked, part in self.links.values() if linked == kind), f"xl/{kind}.xml")
        return self.package.elements(part, *names) if part.lower() in self.package.parts else iter(())

    @cached_property
    def texts(self) -> list[str]:
        return [_text(path[-1]) for path in self._linked("sharedStrings", "si")]

    @cached_property
    def format_of(self) -> Callable[[str | None], NumberFormat]:
        """By a style's number. A format is parsed only when a cell has it."""
        codes, used = dict(_BUILT_IN), []
        for *above, entry in self._linked("styles", "numFmt", "xf"):
            within, number = [*map(local_name, above)], int(entry.get("numFmtId") or 0)
            if "numFmts" in within:
                codes[number] = entry.get("formatCode", "")
            # A style may stand twice: as a program's own choice, and as the fallback for others.
            elif "cellXfs" in within and "Choice" not in within:
                used.append(number)
        styles = {str(style): codes.get(number, "") for style, number in enumerate(used)}
        parsed = cache(lambda code: NumberFormat(code, self.from_1904))
        return cache(lambda style: parsed(styles.get(style or "0", "")))

    def rows(self, part: str, merges: list[Merge]) -> Iterator[tuple[range, Cells]]:
        number, format_of, column_of = 0, self.format_of, cache(_column)
        for *_, row in self.package.elements(part, "row", "mergeCell"):
            if not row.tag.endswith("row"):
                first, _, last = row.attrib["ref"].partition(":")
                merges.append((*_place(first), *_place(last or first)))
                continue
            value_tag, column, cells, place = row.tag[:-3] + "v", -1, {}, None
            for cell in row:
                place = cell.get("r")
                column = column_of(place.rstrip(_DIGITS)) if place else column + 1
                if len(cell):
                    shown, kind, value = format_of(cell.get("s")), cell.get("t", "n"), cell.findtext(value_tag)
                    if kind == "n" and value and len(cell) == 1:
                        cells[column] = _number(value, shown)
                    elif (content := self._content(cell, kind, value, shown)) != "":
                        cells[column] = content
            number = int(row.get("r") or (_place(place)[0] + 1 if place else number + 1))
            if cells:
                yield range(number - 1, number), cells

    def _content(self, cell: Element, kind: str, value: str | None, shown: NumberFormat) -> Any:
        if kind == "s" and value:
            return shown.text(self.texts[int(value)])
        if not value and local_name(cell[-1]) == "is":
            return shown.text(_text(cell[-1]))
        is_stand_in = value == "0" and self.zeros_stand_in and kind != "b"
        is_unsaved = is_stand_in or value is None or (value == "" and kind != "str")
        if is_unsaved and local_name(cell[0]) == "f":
            return UNCALCULATED
        if kind == "e":
            return ErrorText(value or "#VALUE!")
        if not value or kind not in ("n", "b", "d"):
            return shown.text(_unescaped(value or ""))
        if kind == "d":
            return iso_moment(value)
        return value.strip() in ("1", "true") if kind == "b" else _number(value, shown)


def _number(value: str, shown: NumberFormat) -> Any:
    try:
        return shown.number(float(value))
    except ValueError:
        # Some programs do not say that a cell is text.
        return value


def _part_at(target: str) -> str:
    return posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")


def _text(item: Element) -> str:
    """Its runs, without the phonetic guides of Japanese."""
    runs = (run for part in item if not part.tag.endswith("rPh") for run in part.iter(item.tag[:-2] + "t"))
    return _unescaped("".join(run.text or "" for run in runs))


def _unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    halves = _ESCAPED.sub(lambda code: chr(int(code[1], 16)), text)
    return halves.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _column(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters.upper()))) - 1


def _place(name: str) -> tuple[int, int]:
    letters = name.rstrip(_DIGITS)
    return int(name[len(letters) :]) - 1, _column(letters)
