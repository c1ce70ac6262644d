"""What the readers of the three kinds of workbook share."""

import io
import re
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeAlias

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from strataplan.model.errors import Invalid, listed, quoted
from strataplan.model.limits import Limits
from strataplan.readers.cells.text import Shown, as_text
from strataplan.readers.containers.kinds import ZIP_ERRORS, damaged
from strataplan.readers.source import Source

Merge: TypeAlias = tuple[int, int, int, int]  # its first row and column, and its last, from 0
_LITERAL = re.compile(r'"[^"]*"|\\.|\[[^\]]*\]|[_*].')
_ELAPSED = re.compile(r"\[(h+|m+|s+)\]", re.IGNORECASE)
_PADDED = re.compile(r"0+([ ./-]0+)*")


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: list[list[Any]]  # from cell A1, all of one length; a blank is ""
    merges: Sequence[Merge] = ()
    doubtful_rows: Sequence[int] = ()  # from 1: with a formula whose result is empty, or else was never worked out


def chosen(source: Source, visible: Mapping[str, bool]) -> list[str]:
    if (name := source.options.sheet) is None:
        return [own for own, is_visible in visible.items() if is_visible]
    if names := [own for own in visible if own.strip().casefold() == name.strip().casefold()]:
        return names
    raise Invalid(source.fault(f"There is no sheet {quoted(name)}. There are: {listed([*visible])}."))


def check_extent(cells: int, limits: Limits) -> None:
    """A reader fills the whole rectangle up to the farthest cell."""
    limits.check("max_cells", cells // 2)


def telling_format(code: str) -> str | None:
    """What a number format says that the number does not: "%", "duration", or a pattern of digits such as 00-000."""
    first = code.split(";", maxsplit=1)[0]
    if _ELAPSED.search(re.sub(r'"[^"]*"', "", first)):
        return "duration"
    if "%" in _LITERAL.sub("", first):
        return "%"
    pattern = re.sub(r'\[[^\]]*\]|_.|[\\"]', "", first)
    pattern = pattern.replace("#", "0") if pattern.startswith("0") else pattern
    # A bare point marks decimals.
    is_code = _PADDED.fullmatch(pattern) and "." not in _LITERAL.sub("", first) and pattern != "0"
    return pattern if is_code else None


def shown(value: float, form: str) -> Any:
    """A number under one of the formats that `telling_format` names."""
    if form == "duration":
        return f"{as_text(value)} days, shown as a duration"
    if form == "%":
        return Shown(value, f"{100 * value:.15g}%")
    if not (value >= 0 and value % 1 == 0):
        return value
    digits = str(int(value)).zfill(form.count("0"))
    extra = len(digits) - form.count("0")
    rest = iter(digits[extra:])
    return Shown(value, digits[:extra] + "".join(next(rest) if mark == "0" else mark for mark in form))


def parts_of(data: bytes, limits: Limits) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        limits.check("max_body_bytes", sum(member.file_size for member in archive.infolist()))
        parts = {}
        for member in archive.infolist():
            with archive.open(member) as stream:
                parts[member.filename] = stream.read(member.file_size)
    return parts


def calamine_sheets(source: Source, parts: Iterable[tuple[str, bytes]]) -> Iterator[Sheet]:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, part in parts:
            archive.writestr(name, part)
    packed.seek(0)
    book = CalamineWorkbook.from_filelike(packed)
    own = (sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet)
    for name in chosen(source, {sheet.name: sheet.visible == SheetVisibleEnum.Visible for sheet in own}):
        sheet = book.get_sheet_by_name(name)
        merges = [(*first, *last) for first, last in sheet.merged_cell_ranges or ()]
        yield Sheet(name, sheet.to_python(skip_empty_area=False), merges)


@contextmanager
def refusing_damage(source: Source, kind: str, *more: type[Exception]) -> Iterator[None]:
    errors: tuple[type[Exception], ...] = (CalamineError, OverflowError, KeyError, *ZIP_ERRORS, *more)
    try:
        yield
    except errors:
        raise damaged(source, kind) from None
    except BaseException as error:
        # Rust's panics cannot be imported, and are no Exception.
        if type(error).__name__ != "PanicException":
            raise
        raise damaged(source, kind) from None
