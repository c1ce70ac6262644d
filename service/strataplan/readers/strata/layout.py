"""Which column of a strata table gives each field. Columns are matched by name, never by position."""

from collections.abc import Collection, Sequence
from typing import Any

from strataplan.model.errors import Invalid, listed, quoted, refuse, suggestion
from strataplan.readers.cells.text import key
from strataplan.readers.layout.headings import without_unit
from strataplan.readers.layout.table import Table
from strataplan.readers.strata.meanings import DEFINING, FIELDS, OWN_CV, SHARES, Meaning, likely_meaning, meaning

_LABELS = ("id", "group", "domain")


class StrataLayout:
    """The column of each field, by the key of its variable or domain; the key is "" where the heading names none."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.fields: dict[str, dict[str, int]] = {}
        self.meanings: dict[tuple[str, int], Meaning] = {}
        self.stated = {own.column for own in table.names if own.stated}
        for column, found in _certain(table):
            first = self.fields.get(found.field, {}).get(key(found.name or ""))
            if first is None:
                self.add(column, found)
            elif not (first in self.stated and column not in self.stated) and not self._repeats_id(
                found, first, column
            ):
                raise table.duplicate(first, column)

    def add(self, column: int, found: Meaning) -> None:
        self.fields.setdefault(found.field, {})[key(found.name or "")] = column
        self.meanings[found.field, column] = found

    def drop(self, fields: Collection[str]) -> list[int]:
        """The columns that gave these fields, and now give nothing."""
        return [column for field in fields for column in self.fields.pop(field, {}).values()]

    def _repeats_id(self, found: Meaning, first: int, second: int) -> bool:
        """R2BEAT's own tables carry the stratum's name twice."""
        table = self.table
        return (
            found.field == "id"
            and table.headings[first] != table.headings[second]
            and table.texts(first) == table.texts(second)
        )

    def plain(self, field: str) -> int | None:
        return self.fields.get(field, {}).get("")

    def named(self, field: str) -> dict[str, int]:
        """The field's columns by the name as the heading spells it."""
        return {
            name: column
            for column in self.fields.get(field, {}).values()
            if (name := self.meanings[field, column].name)
        }

    def variables(self, declared: Sequence[str]) -> tuple[list[str], list[Any] | None]:
        """The variables' keys in the request's order, and its `variables` if the file changes them."""
        fields = (*DEFINING, OWN_CV)
        defining = sorted((column, field) for field in fields for column in self.fields.get(field, {}).values())
        meanings: dict[str, Meaning] = {}
        for found in [self.meanings[field, column] for column, field in defining] or self._diagonal():
            meanings.setdefault(key(found.name or ""), found)
        keys = list(meanings)
        styles = {(found.name is None, found.number is None) for found in meanings.values()}
        if len(styles) > 1:
            shown = listed([self.table.headings[column] for column, _ in defining])
            message = f"These columns name their variables in different ways: {shown}. Keep to one way."
            raise Invalid(self.table.fault(message, None, defining[0][0]))
        numbered = styles == {(False, False)}
        if numbered:
            keys.sort(key=lambda name: meanings[name].number or 0)
        for field in fields:
            self._require_all(field, keys, meanings)
        if keys in ([], [""]):
            return keys, None
        if not declared:
            return keys, [{"name": meanings[name].name} for name in keys]
        return self._in_declared_order(keys, declared, numbered, meanings), None

    def _diagonal(self) -> list[Meaning]:
        """`covariance_a_a` names the variable `a`."""
        halves = ((name[: len(name) // 2], name[len(name) // 2 + 1 :]) for name in self.named("covariance"))
        return [Meaning("covariance", first) for first, second in halves if first and key(first) == key(second)]

    def _require_all(self, field: str, keys: list[str], meanings: dict[str, Meaning]) -> None:
        own = self.fields.get(field, {})
        refuse(
            self.table.fault(
                f"There is no `{field}` column like this one for the variable {quoted(meanings[name].name)}.",
                None,
                next(iter(own.values())),
            )
            for name in (keys if own else ())
            if name not in own
        )

    def _in_declared_order(
        self, keys: list[str], declared: Sequence[str], numbered: bool, meanings: dict[str, Meaning]
    ) -> list[str]:
        wanted = [*map(key, declared)]
        if sorted(wanted) == sorted(keys):
            return wanted
        if numbered and keys == [f"y{j}" for j in range(1, len(wanted) + 1)]:
            return keys
        names = listed([meanings[name].name for name in keys])
        raise Invalid(
            self.table.source.fault(
                f"`variables` must name exactly the file's variables: {names}.", self.table.header_row
            )
        )


def _certain(table: Table) -> list[tuple[int, Meaning]]:
    """Each column's meaning, but not one that gives way to a better name for its field."""
    stated = [(own.column, _stated(table, own.name, own.column)) for own in table.names if own.stated]
    found = [(own.column, known) for own in table.names if not own.stated and (known := meaning(own.name))]
    # A column that is named as a domain may still be the id.
    labels = dict.fromkeys(column for column, known in stated if known.field in _LABELS)
    found += [
        (at, known)
        for at in labels
        if (known := meaning(table.headings[at])) and known.field in _LABELS and (at, known) not in stated
    ]
    headings = table.headings
    # In the textbooks n is the sample, beside N.
    for field, is_lesser in (
        ("population", lambda at: headings[at].startswith("n")),
        ("id", lambda at: key(headings[at]) != "id"),
    ):
        own = [column for column, known in found if known.field == field]
        lesser = [*filter(is_lesser, own)]
        if len(lesser) < len(own):
            found = [entry for entry in found if entry[0] not in lesser]
        elif (
            own
            and field == "population"
            and not any(known.number for _, known in found)
            and Meaning(field) not in dict(stated).values()
        ):
            setting = table.source.setting("columns", '{"population": "…"}')
            message = (
                f"{quoted(headings[own[0]])} was read as the population, not the sample. To settle it, add {setting}."
            )
            table.source.warn("column_assumed", message)
    if is_saved_plan(table):
        # Its `cost` is that of the stratum's whole sample.
        found = [entry for entry in found if key(headings[entry[0]]) != "cost"]
    return stated + found


def _stated(table: Table, name: str, column: int) -> Meaning:
    if (found := meaning(name) or likely_meaning(name)) is None:
        message = (
            f"`columns` calls this {quoted(name)}, which is no column of a strata table.{suggestion(name, FIELDS)}"
        )
        raise Invalid(table.fault(message, None, column))
    return found._replace(percent=found.percent or (found.field in SHARES and without_unit(table.headings[column])[1]))


def is_saved_plan(table: Table) -> bool:
    return "continuous_size" in table.keys
