"""Strata in the columns that an upload reads, so that a saved table is the next command's input."""

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement

import numpy as np
import orjson

from strataplan.model.arrays import Floats
from strataplan.schemas.answer import Outcome
from strataplan.schemas.fields import ABSENT, SCALAR, Ragged
from strataplan.schemas.files import SETTINGS_COLUMN
from strataplan.schemas.settings import of_table
from strataplan.schemas.spreads import MATRICES, SPREADS
from strataplan.writers.tables.sheet import Column, plain

LONGEST_CELL = 32_767  # Excel's


def flattened(columns: Sequence[Column], names: Sequence[str]) -> Iterator[Column]:
    """A document's strata, with a column for each variable and each domain."""
    for field, values in columns:
        if isinstance(values, np.ndarray) and values.dtype.kind != "O":
            yield from [(field, values)] if values.ndim == 1 else _spread_out(field, values, names)
            continue
        first = next((value for value in values if value is not None), None)
        if field == "domains":
            kinds = dict.fromkeys(name for labels in values for name in labels or ())
            yield from ((f"domain_{name}", [(labels or {}).get(name) for labels in values]) for name in kinds)
        elif isinstance(first, dict):
            yield field, [orjson.dumps(value).decode() for value in values]
        elif isinstance(first, list):
            blank = np.full(np.shape(first), np.nan)
            yield from _spread_out(field, np.array([blank if row is None else row for row in values], float), names)
        else:
            yield field, values


def given(answer: Outcome, written: Sequence[str]) -> Iterator[Column]:
    """The fields of the request's strata that the answer does not repeat."""
    strata, names = answer.loaded["strata"], answer.allocations[0].request.design.names
    is_named = len(names) > 1 or bool(answer.loaded.get("variables"))
    for field, values in strata.given.items():
        # New sizes are for a simple draw.
        if field in written or field == "scheme":
            continue
        if isinstance(values, Ragged):
            shared = not (is_named and field in ("mean", *SPREADS)) and (values.lengths <= ABSENT).all()
            matrix = _as_matrix(values, field, 1 if shared else len(names))
            plainly = matrix.ndim == 2 and (shared or not is_named)
            yield from [(field, matrix[:, 0])] if plainly else _spread_out(field, matrix, names)
        elif isinstance(values, np.ndarray):
            yield field, [int(value) if value is not None and value % 1 == 0 else value for value in plain(values)]
        else:
            yield from flattened([(field, values)], names)


def settings(answer: Outcome) -> Iterator[Column]:
    """A last column for what the request said beside its strata, if that is anything."""
    request = answer.allocations[0].request
    saved = dict(answer.document.get("settings") or of_table(answer.loaded, request))
    # Thousands of targets do not fit in a cell. An evaluation says which were left out.
    for name in ("precision", "variables", "frame"):
        if name in saved and len(orjson.dumps(saved)) > LONGEST_CELL:
            del saved[name]
            saved["left_out"] = [*saved.get("left_out", ()), name]
    if saved:
        yield SETTINGS_COLUMN, [orjson.dumps(saved).decode(), *[None] * (len(request.design.ids) - 1)]


def _as_matrix(column: Ragged, field: str, variables: int) -> Floats:
    shape = [variables] * (2 if field in MATRICES else 1)
    present = column.lengths != ABSENT
    matrix = np.full((len(present), *shape), np.nan)
    # One number may stand for every variable.
    repeats = np.where(column.lengths == SCALAR, variables, 1).repeat(np.abs(column.lengths) ** len(shape))
    matrix[present] = column.numbers.repeat(repeats).reshape(-1, *shape)
    return matrix


def _spread_out(field: str, values: Floats, names: Sequence[str]) -> Iterator[Column]:
    if values.ndim == 2:
        yield from ((f"{field}_{name}", column) for name, column in zip(names, values.T, strict=True))
        return
    for j, k in combinations_with_replacement(range(len(names)), 2):
        if j != k or field == "covariance":
            yield f"{field}_{names[j]}_{names[k]}", values[:, j, k]
