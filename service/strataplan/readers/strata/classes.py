"""The columns of a strata table that name and class its strata: ids, groups and domains."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

from strataplan.model.errors import pointer, quoted
from strataplan.readers.cells.labels import as_list, as_requested, read_labels
from strataplan.readers.cells.missing import BLANK
from strataplan.readers.cells.text import key
from strataplan.readers.layout import mentions
from strataplan.readers.layout.filled import records
from strataplan.readers.layout.table import Table
from strataplan.readers.strata.layout import StrataLayout, is_saved_plan
from strataplan.readers.strata.meanings import Meaning


def read_classes(
    layout: StrataLayout,
    request: Mapping[str, Any],
    targeted: Collection[str],
    fields: dict[str, Any],
    columns: dict[str, int],
) -> None:
    """`targeted` are the domain types that a table of targets names."""
    table = layout.table
    if is_saved_plan(table):
        # Its labels are those that the plan was made with.
        table = replace(table, source=replace(table.source, options=replace(table.source.options, case_sensitive=True)))
    if (column := layout.plain("id")) is not None:
        texts = table.texts(column)
        named = table.columns[column].value_labels
        spelt = as_requested([*dict.fromkeys(texts)], mentions.domain_values(request, "id"))
        fields["id"], columns["/id"] = [named.get(text) or spelt[text] or None for text in texts], column
    if (column := layout.plain("group")) is not None:
        groups = [*request["groups"]] if type(request.get("groups")) is dict else []
        fields["group"], columns["/group"] = as_list(read_labels(table, column, BLANK, groups)), column
    spelt = {key(name): name for name in mentions.mentioned(request, "domain")}
    _adopt_plain_columns(layout, {*spelt, *map(key, targeted)})
    # NA is a province and a continent, so here it is missing only if the caller says so.
    missing = BLANK if table.source.options.missing is None else table.missing
    domains = {}
    for name, column in layout.named("domain").items():
        own, values = spelt.get(key(name), name), mentions.domain_values(request, name)
        domains[own], columns[pointer("domains", own)] = as_list(read_labels(table, column, missing, values)), column
        if "NA" in domains[own] and not is_saved_plan(table):
            setting = table.source.setting("missing", '["NA"]')
            table.source.warn(
                "na_is_a_label", f"'NA' in {quoted(name)} was read as a domain value. If it is not, add {setting}."
            )
    if domains:
        fields["domains"] = records(domains)
    if "id" in fields and "DOM1" in domains and key(table.headings[columns["/id"]]) != "id":
        fields["id"] = _within_domains(table, fields["id"], domains["DOM1"])


def _adopt_plain_columns(layout: StrataLayout, wanted: set[str]) -> None:
    wanted -= {"", "id", *layout.fields.get("domain", ())}
    found: dict[str, int] = {}
    for column, heading, _ in layout.table.names if wanted else ():
        if key(heading) in wanted:
            if found.setdefault(key(heading), column) != column:
                raise layout.table.duplicate(found[key(heading)], column)
            layout.add(column, Meaning("domain", heading))


def _within_domains(table: Table, ids: Sequence[str | None], domains: Sequence[str | None]) -> Sequence[str | None]:
    """SamplingStrata names its strata afresh in each domain."""
    if len(set(zip(domains, ids, strict=True))) == len(set(ids)):
        return ids
    table.source.warn(
        "ids_prefixed", "stratum names repeat across domains, so each id starts with its DOM1 and a slash."
    )
    return [id_ and f"{domain}/{id_}" for domain, id_ in zip(domains, ids, strict=True)]
