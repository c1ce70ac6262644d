"""Arrow's values as Python's, or as text where Python has no type that holds them."""

import datetime
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from strataplan.schemas.cells import WHOLE_BELOW, as_text, clock, whole_if_so, without_idle_zeros

Arrow: TypeAlias = Any  # an Array or a ChunkedArray
TEXT = pa.string()
_NANOSECONDS = {"s": 10**9, "ms": 10**6, "us": 10**3, "ns": 1}
PERIODS = "pandas.period"
_PERIOD_UNITS = {"D": "D", "M": "M", "Q-DEC": "Q", "Y-DEC": "Y", "A-DEC": "Y"}
_SHORT_FLOAT = re.compile(r" float[,> ]")
_CONTROL = r"[\x00-\x08\x0e-\x1f]"


def as_seen(values: Arrow) -> Arrow:
    """The column in the type that its cells show: bytes are text, and timestamps that are all midnight are dates."""
    kind = values.type.value_type if pa.types.is_dictionary(values.type) else values.type
    values = values.cast(TEXT if kind in (pa.large_string(), pa.string_view(), pa.null()) else kind)
    if getattr(kind, "extension_name", None) == PERIODS:
        return as_periods(values, kind.__arrow_ext_serialize__())
    if kind in (pa.binary(), pa.large_binary(), pa.binary_view()) or pa.types.is_fixed_size_binary(kind):
        values = values.cast(pa.binary())
        if pc.any(pc.match_substring_regex(values, _CONTROL)).as_py():
            return pa.array([None if cell is None else cell.hex() for cell in values.to_pylist()], TEXT)
        with suppress(pa.ArrowInvalid):
            return values.cast(TEXT)
    if pa.types.is_timestamp(kind) and kind.tz is None:
        moments = values.drop_null().to_numpy(zero_copy_only=False)
        with suppress(pa.ArrowInvalid):
            return values.cast(pa.date32()) if (moments == moments.astype("M8[D]")).all() else values
    return values


def as_periods(values: Arrow, about: bytes) -> Arrow:
    """pandas saves its periods as counts from 1970. Those of the calendar are written as it shows them."""
    counts = values.cast(pa.int64())
    unit = next((unit for name, unit in _PERIOD_UNITS.items() if f'"{name}"'.encode() in about), None)

    def shown(count: int) -> str:
        return f"{1970 + count // 4}Q{count % 4 + 1}" if unit == "Q" else str(np.array(count).astype(f"M8[{unit}]"))

    return pa.array([None if count is None else shown(count) for count in counts.to_pylist()], TEXT) if unit else counts


def cells_of(values: Arrow) -> list[Any]:
    """None for a missing value."""
    kind = values.type
    if pa.types.is_floating(kind):
        numbers = values.to_numpy(zero_copy_only=False)
        # A short float's 0.1 is the 0.1 that was typed, but its whole numbers are exact.
        typed = numbers if kind == pa.float64() else numbers.astype(str).astype(float)
        exact = numbers.astype(float)
        numbers = np.where((exact == np.floor(exact)) & (np.abs(exact) < WHOLE_BELOW), exact, typed)
        return [None if x != x else as_text(x) if abs(x) == np.inf else whole_if_so(x) for x in numbers.tolist()]
    if pa.types.is_timestamp(kind) or pa.types.is_date(kind):
        return [*_moments(values)]
    if pa.types.is_duration(kind) or pa.types.is_time(kind):
        ticks = values.cast(pa.int64() if kind.bit_width == 64 else pa.int32()).to_pylist()
        return [None if tick is None else _span(tick * _NANOSECONDS[kind.unit], kind) for tick in ticks]
    try:
        cells: list[Any] = values.to_pylist()
    except (ValueError, OverflowError):
        cells = values.cast(_with_moments_as_text(kind)).to_pylist()
    if kind.num_fields and _SHORT_FLOAT.search(str(kind)):
        cells = _as_typed(cells)
    return [as_text(cell) if type(cell) is bytes else cell for cell in cells]


def _as_typed(cell: Any) -> Any:
    """With the short floats in a list or an object as they were typed."""
    if type(cell) is dict:
        return {name: _as_typed(value) for name, value in cell.items()}
    if type(cell) in (list, tuple):
        return type(cell)(map(_as_typed, cell))
    is_short = type(cell) is float and cell % 1 > 0 and float(np.float32(cell)) == cell
    return float(str(np.float32(cell))) if is_short else cell


def _moments(values: Arrow) -> Iterator[Any]:
    """numpy writes any year, and nanoseconds."""
    is_date, zone = pa.types.is_date(values.type), getattr(values.type, "tz", None)
    local = moments = values.to_numpy(zero_copy_only=False).astype("M8[D]" if is_date else f"M8[{values.type.unit}]")
    if zone:
        # A zone that is not known here leaves the moment in UTC, and says so.
        with suppress(pa.ArrowInvalid):
            local = pc.local_timestamp(values).to_numpy(zero_copy_only=False)
    offsets = (local - moments).astype("m8[m]").astype(np.int64).tolist()
    for iso, minutes in zip(np.datetime_as_string(local).tolist(), offsets, strict=True):
        if iso == "NaT":
            yield None
            continue
        text = without_idle_zeros(iso.replace("T", " "))
        text += f"{'-' if minutes < 0 else '+'}{abs(minutes) // 60:02}:{abs(minutes) % 60:02}" if zone else ""
        try:
            moment = (datetime.date if is_date else datetime.datetime).fromisoformat(text)
        except ValueError:
            moment = None
        yield moment if as_text(moment) == text else text


def _span(nanoseconds: int, kind: Any) -> Any:
    text = clock(nanoseconds)
    with suppress(ValueError, OverflowError):
        if not nanoseconds % 1000:
            is_time = pa.types.is_time(kind)
            return datetime.time.fromisoformat(text) if is_time else datetime.timedelta(0, 0, nanoseconds // 1000)
    return text


def _with_moments_as_text(kind: Any) -> Any:
    if pa.types.is_struct(kind):
        return pa.struct([field.with_type(_with_moments_as_text(field.type)) for field in kind])
    if pa.types.is_map(kind):
        return pa.map_(_with_moments_as_text(kind.key_type), _with_moments_as_text(kind.item_type))
    if kind.num_fields:
        return pa.large_list(_with_moments_as_text(kind.value_type))
    return TEXT if pa.types.is_temporal(kind) else kind
