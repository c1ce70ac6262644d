"""The request to design a frame's strata, the columns that it needs, and what its report shows."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from dataclasses import fields as dataclass_fields
from typing import Any

from marshmallow import fields

from strataplan.frames.designs import CUTTING_METHODS, DEFAULT_MIN_POPULATION, Brief
from strataplan.frames.rules import Rule
from strataplan.methods.many_targets import BETHEL, MINIMAX
from strataplan.methods.mixed import MIXED
from strataplan.methods.registry import METHODS
from strataplan.methods.steps.method import GOALS, SPENDING, Method
from strataplan.methods.weighted import EXTENDED_NEYMAN
from strataplan.model.arrays import Floats, Ints
from strataplan.model.design import EACH_STRATUM
from strataplan.model.errors import Fault, quoted, refuse
from strataplan.schemas.cluster_designs import cluster_columns, clusters_field, goal_conflicts
from strataplan.schemas.design import OptionsSchema, goal_fields, title_field
from strataplan.schemas.fields import Choice, Flag, Names, Number, Range, Text, described
from strataplan.schemas.history import history_fields
from strataplan.schemas.measures import measure_columns, measure_fields
from strataplan.schemas.parameters import PARAMETERS
from strataplan.schemas.selection import IdColumns, SelectionSchema, selection_columns
from strataplan.schemas.units import FrameSchema, Wanted, wanted

# The others need a field in each stratum that a frame does not give.
_METHODS = {name: method for name, method in METHODS.items() if method is not MIXED and not method.stratum_fields}
_PARAMETERS = {name: PARAMETERS[name] for method in _METHODS.values() for name in method.parameters}
# What a design hands on to its allocation.
ALLOCATION_FIELDS = (*GOALS, "fixed_cost", "options", *_PARAMETERS)


@dataclass(frozen=True)
class CutsExhibit:
    """What the report needs to draw the cuts."""

    columns: Mapping[str, Floats]  # each of `cut_by`, in the units' order; NaN is missing
    stratum: Ints  # by unit: its position among the answer's strata
    cell: Ints  # by stratum
    cell_names: list[str]  # empty text for the only cell of a frame
    rules: Sequence[Rule]  # by stratum


class DesignRequestSchema(FrameSchema):
    """A frame, where it may be cut, and a goal."""

    class Meta:
        include = measure_fields() | goal_fields() | _PARAMETERS

    stratify_by = Names(may_be_empty=True, **described("Other columns that make cells. No stratum crosses a cell."))
    cut_by = Names(may_be_empty=True, **described("Numeric columns to cut at. Without any, the cells are the strata."))
    strata_count = Number(Range(1, 1000, whole=True), **described("The most strata in one cell; needed with `cut_by`."))
    min_population = Number(
        Range(1, 1e9, whole=True),
        **described("The fewest units that a cut may leave in a stratum.", default=DEFAULT_MIN_POPULATION),
    )
    take_all = Text(**described("A yes/no column. Its units form take-all cells of their own."))
    method = Choice(
        _METHODS,
        **described(
            "By default `bethel` for `precision`, `extended-neyman` for a size or a budget, and `minimax` for both. "
            "With `cut_by` or `clusters`, only these three. With no variables, `proportional`."
        ),
    )
    options = fields.Nested(OptionsSchema, **described("How variances are defined, and how the sizes are found."))
    clusters = clusters_field()
    id = IdColumns()
    selection = fields.Nested(SelectionSchema, **described("How to draw the sample. When absent, none is drawn."))
    assignments = Flag(**described("Add each unit's stratum, in the units' order."))
    title = title_field()

    def conflicts(self, given: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
        yield from super().conflicts(given)
        if "clusters" in given:
            yield from goal_conflicts(given)
            yield from _in_a_search(given, "clusters")
        elif not given.keys() & GOALS:
            yield "precision", "Give a target: `precision`, `sample_size` or `budget`."
        if not given.get("variables") and (given.get("cut_by") or "precision" in given):
            yield "variables", "Required: what the survey estimates, as columns or as guesses."
        if "history" not in given:
            yield from ((name, "This needs `history`.") for name in history_fields() if given.get(name))
        if given.get("cut_by"):
            if "strata_count" not in given and "clusters" not in given:
                yield "strata_count", "Required with `cut_by`: the most strata in one cell."
            yield from _in_a_search(given, "cut_by")
        else:
            for name in ("strata_count", "min_population"):
                if given.get(name, 1) != 1:
                    yield name, "This needs `cut_by`, the columns to cut at. Without it, the cells are the strata."


def _in_a_search(given: Mapping[str, Any], field: str) -> Iterator[tuple[str, str]]:
    """`field` is the one that asks for the search."""
    if given.get("method") in [name for name, method in _METHODS.items() if method not in CUTTING_METHODS]:
        yield "method", f"With `{field}`, use {', '.join(f'`{own.name}`' for own in CUTTING_METHODS)}, or leave it out."
    for name in _PARAMETERS:
        if given.get(name, []) != []:
            advice = "Design without it, and then allocate on the strata." if field == "cut_by" else "Leave it out."
            yield name, f"The search with `{field}` cannot honour this. {advice}"


def method_of(loaded: Mapping[str, Any]) -> Method:
    if "method" in loaded:
        return METHODS[loaded["method"]]
    if not loaded.keys() & SPENDING:
        return BETHEL
    if not loaded.get("variables"):
        return METHODS["proportional"]
    return MINIMAX if "precision" in loaded else EXTENDED_NEYMAN


def build_brief(loaded: Mapping[str, Any]) -> Brief:
    brief = Brief(**{own.name: loaded[own.name] for own in dataclass_fields(Brief) if own.name in loaded})
    refuse(_faults(brief, loaded))
    return brief


def _faults(brief: Brief, loaded: Mapping[str, Any]) -> Iterator[Fault]:
    domains = loaded.get("domains", ())
    for position, name in enumerate(brief.cut_by):
        if name in (*domains, *brief.stratify_by, brief.take_all):
            yield Fault(f"/cut_by/{position}", f"{quoted(name)} already makes the cells, so it cannot also cut them.")
    for position, entry in enumerate(loaded.get("precision", ())):
        if entry.get("domain") == EACH_STRATUM and EACH_STRATUM not in domains and brief.cut_by:
            message = "With `cut_by` the strata are not known yet, so name a column of `domains`."
            yield Fault(f"/precision/{position}/domain", message)


def design_columns(loaded: Mapping[str, Any]) -> list[Wanted]:
    return [
        *measure_columns(loaded),
        *wanted(loaded, "cut_by", "number"),
        *wanted(loaded, "stratify_by", "label"),
        *wanted(loaded, "take_all", "flag"),
        *selection_columns(loaded),
        *cluster_columns(loaded),
    ]
