"""A strata table, as the `strata` and `variables` of a request."""

from collections.abc import Mapping, Sequence
from itertools import chain, product
from typing import Any

import numpy as np

from strataplan.model.arrays import Floats
from strataplan.model.errors import Invalid, listed, pointer, quoted, refuse
from strataplan.model.limits import Limits
from strataplan.readers.cells.numbers import NumberReader
from strataplan.readers.cells.text import key
from strataplan.readers.layout import mentions, subtotals, totals
from strataplan.readers.layout.filled import Filled
from strataplan.readers.layout.opening import read_table
from strataplan.readers.layout.table import Table
from strataplan.readers.purpose import Purpose
from strataplan.readers.source import Source
from strataplan.readers.strata import doubts, saved
from strataplan.readers.strata.adoption import adopt
from strataplan.readers.strata.classes import read_classes
from strataplan.readers.strata.layout import StrataLayout, is_saved_plan
from strataplan.readers.strata.meanings import FIELDS, HEADING, OWN_CV, PER_VARIABLE
from strataplan.schemas.base import FileColumns
from strataplan.schemas.fields import Number
from strataplan.schemas.spreads import MATRICES

_SINGLES = {name: field.allowed for name, field in FIELDS.items() if isinstance(field, Number)}
_ONE_BY_DEFAULT = ("cost", "response_rate", "design_effect")


def read_strata(source: Source, request: Mapping[str, Any], purpose: Purpose, limits: Limits) -> Filled:
    table = read_table(source, HEADING, limits, "max_strata")
    is_plan = is_saved_plan(table)
    extra = saved.settings(table, request, purpose) if is_plan else {}
    request = {**request, **extra}
    layout, declared = StrataLayout(table), mentions.variable_names(request)
    doubts.squared_s(layout)
    adopt(layout, declared, not any("unit_cv" in own for own in mentions.objects(request.get("variables"))))
    _fit_to_purpose(layout, purpose)
    keys, variables = layout.variables(declared)
    limits.check("max_variables", len(keys))
    limits.check("max_cells", len(keys) * len(table.rows))
    if not _is_as_saved(table):
        totals.refuse_named(table, layout.plain("id") or 0)

    fields, columns = _read_numbers(layout, keys, limits)
    read_classes(layout, request, purpose.domains, fields, columns)
    if "population" in fields and not _is_as_saved(table):
        means = fields["mean"].reshape(len(table.rows), -1) if "mean" in fields else None
        names = [id_ or "" for id_ in fields.get("id", [None] * len(table.rows))]
        subtotals.check(table, columns["/population"], fields["population"], names, means)
    if is_plan and "scheme" in table.keys:
        fields["scheme"] = [text or None for text in table.columns[table.keys.index("scheme")].text.to_pylist()]
    doubts.divisor(layout, fields, request.get("options"))
    for field in _ONE_BY_DEFAULT:
        absent = np.isnan(fields[field].reshape(len(table.rows), -1)[:, 0]) if field in fields else []
        if not is_plan and (blank := [int(table.rows[at]) for at in np.flatnonzero(absent).tolist()]):
            source.warn("blank_cells", f"`{field}` is blank, and so 1, in rows {listed(blank)}.")
    used, read_as = set(columns.values()), dict[int, str | None]()
    for (field, column), known in layout.meanings.items():
        if column in used and field in layout.fields:
            read_as[column] = f"{read_as[column]} and {known}" if column in read_as else str(known)
    table.settle((saved.results_in(table) if is_plan else {}) | read_as)
    if variables:
        spelt = {key(name): name for name in mentions.mentioned(request, "variable")}
        extra["variables"] = [{"name": spelt.get(key(own["name"]), own["name"])} for own in variables]
    return Filled(table, FileColumns(len(table.rows), fields), columns, extra=extra)


def _is_as_saved(table: Table) -> bool:
    """A saved plan with no row added. Its rows are strata, whatever they are called."""
    always_filled = [at for at, name in enumerate(table.keys) if name in ("continuous_size", "unit_cost")]
    return is_saved_plan(table) and not any(table.columns[at].blank().any() for at in always_filled)


def _fit_to_purpose(layout: StrataLayout, purpose: Purpose) -> None:
    """Leave out the columns that this request has no use for, so that a file keeps its meaning."""
    table, population = layout.table, layout.plain("population")
    if population is not None and "relative_size" in layout.fields:
        layout.drop(["population" if table.columns[population].blank().all() else "relative_size"])
    unwanted = purpose.unwanted(layout.fields)
    purpose.warn_of(unwanted, table.source)
    layout.drop(unwanted)


def _read_numbers(layout: StrataLayout, keys: list[str], limits: Limits) -> tuple[dict[str, Any], dict[str, int]]:
    """Each field's values, and the column behind each pointer within a stratum."""
    table = layout.table
    singles = {field: column for field in _SINGLES if (column := layout.plain(field)) is not None}
    arrays = {field: own for field in (*PER_VARIABLE, OWN_CV) if (own := _per_variable(layout, field, keys))}
    matrices = {field: cells for field in MATRICES if (cells := _matrix(layout, field, keys, limits))}
    given = {field: [column for column in cells if column is not None] for field, cells in matrices.items()}
    counts = [column for field, column in singles.items() if _SINGLES[field].whole]
    numbers = NumberReader(table, [*singles.values(), *chain(*arrays.values(), *given.values())], counts)

    fields: dict[str, Any] = {}
    for field, own in ({field: [column] for field, column in singles.items()} | arrays).items():
        fields[field] = numbers.rows(own) if len(own) > 1 else numbers.numbers(own[0])
        if percent := [at for at, column in enumerate(own) if layout.meanings[field, column].percent]:
            by_column = fields[field].reshape(len(table.rows), -1)
            by_column[:, percent] = numbers.shares([own[at] for at in percent], by_column[:, percent])
    fields |= {field: _square(numbers.rows(given[field]), cells, len(keys)) for field, cells in matrices.items()}
    if (column := layout.plain("take_all")) is not None:
        fields["take_all"] = numbers.flag_list(column)
        singles["take_all"] = column
    if not _is_as_saved(table):
        sizes = [(singles[name], fields[name]) for name in ("population", "relative_size") if name in singles]
        totals.check_ends(table, sizes, fields.get("mean"))
    refuse(numbers.faults)
    if OWN_CV in fields:
        if "mean" not in fields or "sd" in fields:
            raise Invalid(table.fault("A stratum's own CV needs its mean, and no `sd`.", None, arrays[OWN_CV][0]))
        doubts.own_cv(layout, arrays[OWN_CV][0], fields[OWN_CV])
        fields["sd"], arrays["sd"] = fields.pop(OWN_CV) * np.abs(fields["mean"]), arrays.pop(OWN_CV)
    doubts.bounds_or_amounts(layout, fields)

    columns = {pointer(field): column for field, column in singles.items() if field in fields}
    columns |= {f"/{field}/{j}": column for field, own in arrays.items() for j, column in enumerate(own)}
    for field, cells in matrices.items():
        columns |= {pointer(field, *divmod(at, len(keys))): own for at, own in enumerate(cells) if own is not None}
    return fields, columns


def _per_variable(layout: StrataLayout, field: str, keys: list[str]) -> list[int]:
    own = layout.fields.get(field, {})
    named = [own[name] for name in keys if name and name in own]
    if named and ("" in own or len(named) < len(keys)):
        raise Invalid(
            layout.table.fault(f"Give `{field}` in one column, or else in one for each variable.", None, named[0])
        )
    return named or ([own[""]] if "" in own else [])


def _matrix(layout: StrataLayout, field: str, keys: list[str], limits: Limits) -> list[int | None]:
    """The column of each entry, row by row; None is a correlation's diagonal. One triangle is enough."""
    own = layout.fields.get(field, {})
    if not own or not any(keys) or (field == "correlation" and len(keys) == 1):
        return []
    limits.check("max_cells", len(layout.table.rows) * len(keys) ** 2)
    cells = []
    for first, second in product(keys, keys):
        cells.append(own.get(f"{first}_{second}", own.get(f"{second}_{first}")))
        if cells[-1] is None and (first != second or field == "covariance"):
            message = f"There is no column {quoted(f'{field}_{first}_{second}')} to go with this one."
            raise Invalid(layout.table.fault(message, None, next(iter(own.values()))))
    return cells


def _square(given: Floats, cells: Sequence[int | None], size: int) -> Floats:
    entries = np.ones((len(given), len(cells)))
    entries[:, [column is not None for column in cells]] = given
    entries[np.isnan(given[:, 0])] = np.nan
    return entries.reshape(-1, size, size)
