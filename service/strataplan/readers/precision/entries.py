"""Which kind of table of targets a file is, and the kind with a row for each precision entry."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from strataplan.model.errors import Invalid, quoted, refuse, suggestion
from strataplan.model.limits import Limits
from strataplan.model.targets import MEASURES
from strataplan.readers.cells.numbers import NumberReader
from strataplan.readers.cells.text import key
from strataplan.readers.layout.filled import Filled, optional, paths, records
from strataplan.readers.layout.headings import without_unit, word_key
from strataplan.readers.layout.opening import read_table
from strataplan.readers.layout.table import Table
from strataplan.readers.precision.istat import errors_table
from strataplan.readers.precision.names import Spelling, SurveyNames
from strataplan.readers.source import Heading, Source

_NUMBERS, _NAMES = (*MEASURES, "confidence"), ("variable", "domain", "value")
_ISTAT = re.compile(r"dom|domainvalue|cv0*(\d{1,6})", re.ASCII)
_LIKELY = {name: name for name in _NUMBERS} | {
    "target_cv": "cv",
    "max_cv": "cv",
    "rse": "cv",
    "se": "standard_error",
    "moe": "margin_of_error",
    "margin": "margin_of_error",
    "confidence_level": "confidence",
}
_OF_A_VARIABLE = re.compile(r"cv[ _.]+(.+)|(.+?)[ _.]+cv", re.IGNORECASE)


class _Amount(NamedTuple):
    """A column of limits."""

    field: str
    variable: str | None = None
    percent: bool = False


def _field(heading: str) -> str | None:
    name = key(heading.replace("-", " "))
    if found := _ISTAT.fullmatch(name.replace("_", "")):
        return f"cv{found[1]}" if found[1] else found[0]
    return name if name in _NUMBERS + _NAMES else None


def _likely(heading: str) -> _Amount | None:
    text, percent = without_unit(heading)
    if field := _LIKELY.get(word_key(text)):
        return _Amount(field, None, percent)
    return _Amount("cv", found[1] or found[2], percent) if (found := _OF_A_VARIABLE.fullmatch(text)) else None


_NEEDED = (*MEASURES, "DOM", "CV1")
_HEADING = Heading(
    _NEEDED,
    lambda heading: _field(heading) is not None,
    otherwise=Heading(
        (*_NEEDED, *_LIKELY),
        lambda heading: bool(_field(heading) or _likely(heading)),
        lambda heading: bool(_likely(heading)),
    ),
)


class TargetTable:
    """A table of targets. It is opened before the strata are read, since it may name one of their columns."""

    def __init__(self, source: Source, limits: Limits) -> None:
        self.table = table = read_table(source, _HEADING, limits, "max_units")
        self.columns: dict[str, int] = {}
        self.amounts: dict[int, _Amount] = {}
        stated = {own.column for own in table.names if own.stated}
        for column, name, is_stated in table.names:
            if field := _field(name):
                if (first := self.columns.setdefault(field, column)) != column and (is_stated or first not in stated):
                    raise table.duplicate(first, column)
            elif is_stated and not _likely(name):
                message = f"`columns` calls this {quoted(name)}, which is no column of a table of targets."
                raise Invalid(table.fault(message + suggestion(name, _NUMBERS + _NAMES), None, column))
        for field in self.columns.keys() & _NUMBERS:
            self.amounts[self.columns[field]] = _Amount(
                field, None, without_unit(table.headings[self.columns[field]])[1]
            )
        has_limits = any(field in MEASURES or field.startswith("cv") for field in self.columns)
        for column, name, is_stated in table.names:
            if _field(name) or not (found := _likely(name)) or found.field in self.columns:
                continue
            if is_stated or found.field == "confidence" or not has_limits:
                if twin := [at for at, other in self.amounts.items() if other[:2] == found[:2]]:
                    raise table.duplicate(twin[0], column)
                self.amounts[column] = found._replace(percent=found.percent or without_unit(table.headings[column])[1])

    def domains(self) -> list[str]:
        column = self.columns.get("domain", self.columns.get("dom"))
        return [] if column is None else self.table.distinct(column)[0]

    def read(self, request: Mapping[str, Any]) -> Filled:
        table, columns = self.table, self.columns
        described = {
            at: "_".join(filter(None, own[:2])) + ", in percent" * own.percent for at, own in self.amounts.items()
        }
        table.settle({column: field for field, column in columns.items()} | described)
        own = [*self.amounts, *(columns[name] for name in _NAMES if name in columns)]
        if own and columns.keys() - {*_NUMBERS, *_NAMES}:
            message = "This column belongs to precision entries, and others to an errors table (DOM, CV1, …)."
            raise Invalid(table.fault(f"{message} Keep to one kind.", None, min(own)))
        survey = SurveyNames(request)
        return _entries(table, columns, self.amounts, survey) if own else errors_table(table, columns, survey)


def _entries(table: Table, columns: dict[str, int], amounts: dict[int, _Amount], survey: SurveyNames) -> Filled:
    numbers = NumberReader(table, [*amounts])
    read = {at: numbers.numbers(at) for at in amounts}
    limits = {at: optional(numbers.shares([at], read[at]) if own.percent else read[at]) for at, own in amounts.items()}
    refuse(numbers.faults)
    shared = {amounts[at].field: at for at in amounts if amounts[at].variable is None}
    names = {name: columns[name] for name in _NAMES if name in columns}
    rows = records(
        {field: limits[at] for field, at in shared.items()} | {name: table.texts(at) for name, at in names.items()}
    )
    by_variable = [at for at, own in amounts.items() if own.variable]
    if by_variable and "variable" in names:
        raise Invalid(table.fault("This column names its variable, and so does `variable`.", None, by_variable[0]))
    entries, origins = list[dict[str, Any]](), list[tuple[int, int | None]]()
    for position, row in enumerate(rows or [{}] * len(table.rows)):
        own = [at for at in by_variable if limits[at][position] is not None]
        if not own or any(row.get(measure) is not None for measure in MEASURES):
            entries.append(dict(row))
            origins.append((position, None))
        entries += [
            {name: row[name] for name in names} | {"variable": amounts[at].variable, "cv": limits[at][position]}
            for at in own
        ]
        origins += [(position, at) for at in own]
    variables, domains = Spelling(survey.variables, table), Spelling(survey.domains, table)
    values = {name: Spelling(known, table) for name, known in ({"id": survey.ids} | survey.domains).items()}
    for entry in entries:
        entry["variable"], entry["domain"] = variables(entry.get("variable", "")), domains(entry.get("domain", ""))
        entry["value"] = values.get(entry["domain"] or "", Spelling((), table))(entry.get("value", ""))
    return Filled(table, entries, paths(names | ({} if by_variable else shared)), origins)
