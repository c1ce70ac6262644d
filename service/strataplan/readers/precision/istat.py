"""The table of CV limits that SamplingStrata and R2BEAT use."""

import re

from strataplan.model.design import sorted_order
from strataplan.model.errors import Invalid, listed, quoted, refuse
from strataplan.readers.cells.number_text import parse
from strataplan.readers.cells.numbers import NumberReader
from strataplan.readers.layout.filled import Filled, optional
from strataplan.readers.layout.table import Table
from strataplan.readers.precision.names import Spelling, SurveyNames


def errors_table(table: Table, columns: dict[str, int], survey: SurveyNames) -> Filled:
    cvs = {int(name[2:]): column for name, column in columns.items() if name.startswith("cv")}
    if "dom" not in columns or not cvs:
        raise Invalid(table.source.fault("An errors table needs the columns DOM and CV1, CV2, …", table.header_row))
    numbers, entries, origins = NumberReader(table, [*cvs.values()]), [], []
    by_number = _by_number(survey.variables)
    names = {number: by_number.get(number) for number in cvs}
    for number, column in cvs.items():
        if names[number] is None:
            numbers.fault(f"The strata have no variable {number}, only {listed(survey.variables)}.", None, column)
    amounts = dict(zip(cvs, map(optional, numbers.read([*cvs.values()])), strict=True))
    places = _places(table, columns, survey, numbers)
    refuse(numbers.faults)
    # The later entry wins, so a row for a whole domain type goes before those for its values.
    for position in sorted(places, key=lambda at: places[at][1] is not None):
        domain, value = places[position]
        for number, column in cvs.items():
            if (cv := amounts[number][position]) is not None:
                entries.append({"variable": names[number], "domain": domain, "value": value, "cv": cv})
                origins.append((position, column))
    named, limited = set(places.values()), {entry["variable"] for entry in entries}
    lacking = [name for name in survey.variables if name not in limited]
    lacking += [
        f"{domain} = {value}"
        for domain, values in survey.domains.items()
        for value in values
        if (domain, None) not in named and (domain, value) not in named
    ]
    if lacking:
        table.source.warn("no_target", f"there is no CV limit for {listed(lacking)}.")
    return Filled(table, entries, {"/domain": columns["dom"]}, origins)


def _by_number(names: list[str]) -> dict[int, str]:
    if all(re.fullmatch(r"y[1-9]\d{0,8}", name) for name in names):
        return {int(name[1:]): name for name in names}
    return dict(enumerate(names, 1))


def _places(
    table: Table, columns: dict[str, int], survey: SurveyNames, numbers: NumberReader
) -> dict[int, tuple[str, str | None]]:
    """Each row's domain type and value."""
    spelling, at = Spelling(survey.domains, table), columns.get("domainvalue", columns["dom"])
    cells = table.texts(at) if "domainvalue" in columns else [""] * len(table.rows)
    lookups = {name: _ValueLookup([*values], table) for name, values in survey.domains.items()}
    places: dict[tuple[str, str | None], int] = {}
    for position, (text, cell) in enumerate(zip(table.texts(columns["dom"]), cells, strict=True)):
        domain = spelling(text)
        if domain is None or domain not in lookups:
            known = listed([*survey.domains]) or "none"
            numbers.fault(f"The strata have no domain {quoted(text)}. They have: {known}.", position, columns["dom"])
            continue
        value = lookups[domain](cell)
        if value is not None and value not in survey.domains[domain] and not survey.is_frame:
            known = listed(lookups[domain].ranked)
            numbers.fault(
                f"{quoted(cell)} is neither a value of {domain} nor the rank of one. It has: {known}.", position, at
            )
        elif (first := places.setdefault((domain, value), position)) != position:
            what = domain if value is None else f"{domain} = {quoted(value)}"
            advice = "Give each row the domain's own value in `domainvalue`."
            numbers.fault(f"This row and row {table.rows[first]} both come to {what}. {advice}", position, at)
    return {position: place for place, position in places.items()}


class _ValueLookup:
    """A `domainvalue` is the value itself where one matches, and else its rank among the sorted values."""

    def __init__(self, values: list[str], table: Table) -> None:
        self.spelling = Spelling(values, table)
        self.ranked = [values[at] for at in sorted_order(values)]
        self.by_number = {parse(value, "."): value for value in values}

    def __call__(self, cell: str) -> str | None:
        text = self.spelling(cell)
        if text is None or text in self.spelling.known or (number := parse(text.replace(",", "."), ".")) is None:
            return text
        if number in self.by_number:
            return self.by_number[number]
        return self.ranked[int(number) - 1] if number % 1 == 0 and 1 <= number <= len(self.ranked) else text
