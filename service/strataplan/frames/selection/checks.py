"""What a frame must hold before anything is drawn from it. Faults name the unit's id."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from typing import Any

import numpy as np

from strataplan.frames.selection.numbers import in_chunks
from strataplan.frames.selection.settings import Selection
from strataplan.frames.units import Units
from strataplan.model.arrays import Bools, Floats, Ints
from strataplan.model.errors import MAX_FAULTS, Fault, pointer, quoted, refuse

_NUMBERS: dict[str, tuple[str, Callable[[Floats], Bools]]] = {
    "size": ("a size of 0 or more", lambda values: values >= 0),
    "random_number": ("a random number from 0 to below 1", lambda values: (values >= 0) & (values < 1)),
    "weight": ("a weight above 0", lambda values: values > 0),
}


def name_of(ids: Any, row: int) -> str:
    return f"Unit {quoted(ids[row])}"


def joined_ids(units: Units, columns: Sequence[str]) -> Any:
    """An Arrow array: the columns' values joined by "/", or with no column the rows' numbers from 1."""
    import pyarrow  # noqa: PLC0415 (slow to import)

    if not columns:
        return pyarrow.array(np.arange(1, units.count + 1)).cast("large_string")
    parts = [units.ids[column] for column in columns]
    refuse(
        Fault(pointer("units", row, column), "This unit has no id. Every unit needs one.")
        for column, part in zip(columns, parts, strict=True)
        if part.null_count
        for row in np.flatnonzero(np.asarray(part.is_null()))
    )
    if len(parts) == 1:
        return parts[0]
    from pyarrow import compute  # noqa: PLC0415

    return compute.binary_join_element_wise(*parts, pyarrow.scalar("/", "large_string"))


def check_frame(units: Units, id_columns: str | Sequence[str], selection: Selection) -> Any:
    """Refuse missing ids and numbers out of range; return the ids. It is quick, so a design asks before its search."""
    ids = joined_ids(units, [id_columns] if isinstance(id_columns, str) else id_columns)
    refuse(_out_of_range(units, ids, selection))
    return ids


def check_unique(units: Units, ids: Any, hashes: Floats | Ints) -> None:
    """Equal ids have equal hashes, and sorting those takes far less memory than a table of all the ids."""
    ranked = np.sort(hashes)
    suspects = np.flatnonzero(np.isin(hashes, ranked[1:][ranked[1:] == ranked[:-1]]))
    refuse(_repeats(ids, [*units.ids][-1:], suspects))


def _repeats(ids: Any, column: Sequence[str], suspects: Ints) -> Iterator[Fault]:
    seen = set()
    for row, name in zip(suspects, chain.from_iterable(in_chunks(ids.take(suspects))), strict=True):
        if name in seen:
            message = f"An earlier unit has the id {quoted(name.decode())} too. Ids must differ."
            message += " If it takes several columns to tell units apart, name them all in `id`."
            yield Fault(pointer("units", row, *column), message)
        seen.add(name)


def _out_of_range(units: Units, ids: Any, selection: Selection) -> Iterator[Fault]:
    for field, (needed, admits) in _NUMBERS.items():
        if (column := getattr(selection, field)) is None or (field == "size" and selection.min_size is not None):
            continue
        values = units.numbers[column]
        advice = " Mend it, or give `min_size`, which such a size then counts as." * (field == "size")
        for row in np.flatnonzero(~admits(values))[:MAX_FAULTS].tolist():
            value = "none" if np.isnan(values[row]) else f"{values[row]:.12g}"
            yield Fault(pointer("units", row, column), f"{name_of(ids, row)} needs {needed}, but has {value}.{advice}")
