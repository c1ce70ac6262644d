"""xlsx, through calamine.

calamine reads errors and uncalculated formulas as blanks, knows no number formats, and spends memory without asking.
So the parts are measured first, and the cells that it would misread are rewritten as text.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from xml.etree import ElementTree

from strataplan.model.limits import Limits
from strataplan.readers.cells.text import UNCALCULATED
from strataplan.readers.containers.workbooks import sheet
from strataplan.readers.containers.workbooks.sheet import Sheet
from strataplan.readers.source import Source

# Some writers give every tag a prefix.
_TAG = rb"(?:\w+:)?"
_OPEN_CELL = rb"<(?P<x>%b)c(?P<attributes>(?:\s[^<>]*)?)(?<!/)>\s*" % _TAG
_FORMULA = rb"<%bf(?:\s[^<>]*)?(?:/>|>[^<]*</%bf>)\s*" % (_TAG, _TAG)
_FILLED_AT = re.compile(rb"""<%bc\s[^<>]*?\br=["']([A-Za-z]+)(\d+)["'][^<>]*(?<!/)>""" % _TAG)
_UNPLACED = re.compile(rb"<%bc(?![^<>]*\sr=)[\s>]" % _TAG)
_ROW = re.compile(rb"""<%brow(?=[\s>/])(?:[^<>]*?\sr=["'](\d+))?""" % _TAG)
_ERROR_TYPE = re.compile(rb"""(<%bc\s[^<>]*?\bt=)["']e["']""" % _TAG)
_UNSAVED = re.compile(rb"%b%b(?P<value><%bv\s*/>|<%bv>0?</%bv>)?\s*</%bc>" % (_OPEN_CELL, _FORMULA, *[_TAG] * 4))
_SHARED_USE = re.compile(rb"""\bt=["']s["'][^<>]*>\s*(?:%b)?<%bv[^<>]*>\s*(\d+)""" % (_FORMULA, _TAG))
_SHARED_ITEM = re.compile(rb"<%bsi(?=[\s>/])" % _TAG)
_PLACE = re.compile(rb"""\sr=["']\w+["']""")
_TYPE = re.compile(rb"""\st=["'](\w+)""")
_BUILT_IN = {"9": "0%", "10": "0.00%", "46": "[h]:mm:ss"}
# Text that starts so is a number and its style. The character is from Unicode's private area.
_MARK = "\ue7a1"
# The markup around a shared string.
_SHARED_MARKUP = len(b"<si><t></t></si>")


def sheets(source: Source, data: bytes, limits: Limits) -> Iterator[Sheet]:
    with sheet.refusing_damage(source, "xlsx", ElementTree.ParseError, LookupError):
        parts = sheet.parts_of(data, limits)
        cells = {name: part for name, part in parts.items() if b"sheetData" in part}
        sheet.check_extent(sum(map(_extent, cells.values())), limits)
        limits.check("max_body_bytes", _shared_text(parts, cells))
        formats = _formats(parts.get("xl/styles.xml"))
        # Programs that cannot calculate save a 0 for each formula, and ask the spreadsheet to calculate on opening.
        zeros_stand_in = re.search(rb'fullCalcOnLoad="(1|true)"', parts["xl/workbook.xml"]) is not None
        marked = (
            (name, _marked(part, formats, zeros_stand_in) if name in cells else part) for name, part in parts.items()
        )
        for found in sheet.calamine_sheets(source, marked):
            for row in found.rows if formats else ():
                for at, cell in enumerate(row):
                    if type(cell) is str and cell.startswith(_MARK):
                        style, _, value = cell[1:].partition(" ")
                        row[at] = sheet.shown(float(value), formats[style])
            yield found


def _extent(part: bytes) -> int:
    placed = _FILLED_AT.findall(part)
    letters = max({found.upper() for found, _ in placed}, key=lambda own: (len(own), own), default=b"")
    width = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters[:8])))
    height = max((int(row) for _, row in placed), default=0)
    if _UNPLACED.search(part):
        rows = _ROW.split(part)
        width += max(len(_UNPLACED.findall(row)) for row in rows[::2])
        height = max(height, *(int(number or 0) for number in rows[1::2]), 0) + rows[1::2].count(None)
    return width * height


def _shared_text(parts: Mapping[str, bytes], cells: Mapping[str, bytes]) -> int:
    """The bytes of text once each cell has its own copy."""
    table = next((part for name, part in parts.items() if name.lower().endswith("sharedstrings.xml")), b"")
    lengths = [max(len(item) - _SHARED_MARKUP, 0) for item in _SHARED_ITEM.split(table)[1:]]
    uses = Counter(int(index) for part in cells.values() for index in _SHARED_USE.findall(part))
    return sum(lengths[index] * count for index, count in uses.items() if index < len(lengths))


def _formats(styles: bytes | None) -> dict[str, str]:
    """By a style's number, its format, if that is a telling one."""
    if not styles:
        return {}
    root = ElementTree.fromstring(styles)
    codes = _BUILT_IN | {own.get("numFmtId", ""): own.get("formatCode", "") for own in root.iterfind("{*}numFmts/*")}
    used = (codes.get(style.get("numFmtId", ""), "") for style in root.iterfind("{*}cellXfs/*"))
    return {str(at): form for at, code in enumerate(used) if (form := sheet.telling_format(code))}


def _marked(part: bytes, formats: Mapping[str, str], zeros_stand_in: bool) -> bytes:
    def unsaved(cell: re.Match[bytes]) -> bytes:
        is_text, value = _type(cell) == b"str", cell["value"]
        is_saved = value is not None and (not zeros_stand_in if b">0<" in value else is_text)
        return cell[0] if is_saved else _as_text(cell, UNCALCULATED.encode())

    def styled(cell: re.Match[bytes]) -> bytes:
        return (
            _as_text(cell, b"%b%b %b" % (_MARK.encode(), cell["style"], cell["value"]))
            if _type(cell) == b"n"
            else cell[0]
        )

    if b'"e"' in part or b"'e'" in part:
        part = _ERROR_TYPE.sub(rb'\1"str"', part)
    if b"<f" in part or b":f" in part:
        part = _UNSAVED.sub(unsaved, part)
    if formats:
        ahead = rb"""(?=<[^<>]*\ss=["'](?P<style>%b)["'])""" % "|".join(formats).encode()
        number = rb"(?:%b)?<%bv>(?P<value>[-+.\deE]+)</%bv>\s*</%bc>" % (_FORMULA, *[_TAG] * 3)
        part = re.sub(ahead + _OPEN_CELL + number, styled, part)
    return part


def _type(cell: re.Match[bytes]) -> bytes:
    return found[1] if (found := _TYPE.search(cell["attributes"])) else b"n"


def _as_text(cell: re.Match[bytes], text: bytes) -> bytes:
    place, prefix = found[0] if (found := _PLACE.search(cell["attributes"])) else b"", cell["x"]
    return b'<%bc%b t="str"><%bv>%b</%bv></%bc>' % (prefix, place, prefix, text, prefix, prefix)
