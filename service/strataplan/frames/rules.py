"""A stratum's rule, and the placing of units by rules.

A rule is a box: one condition for each column that it names. Each column is coded as whole numbers in such a way that
every condition is a range of codes. The units are then dealt down a tree, as in a k-d tree, at the codes that no rule
straddles. For rules that came from cutting cells, that takes one pass over the units for each level of cuts.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np

from strataplan.frames.units import Units
from strataplan.model import deadline
from strataplan.model.arrays import Bools, Floats, Ints, in_groups
from strataplan.model.design import Labels
from strataplan.model.spellings import YES_NO, positions_in


@dataclass(frozen=True)
class Is:
    """This label, or with None no label."""

    label: str | None


@dataclass(frozen=True)
class Between:
    """A number above one end, up to and including the other. With both ends open, any value that is present."""

    above: float = -math.inf
    up_to: float = math.inf


@dataclass(frozen=True)
class Missing:
    """No value."""


Condition: TypeAlias = Is | Between | Missing
Rule: TypeAlias = Mapping[str, Condition]
Reading: TypeAlias = Literal["label", "number"]


def as_json(rule: Rule) -> dict[str, dict[str, Any]]:
    def written(condition: Condition) -> dict[str, Any]:
        if isinstance(condition, Between):
            return {name: float(end) for name, end in vars(condition).items() if math.isfinite(end)}
        return {"is": condition.label} if isinstance(condition, Is) else {"missing": True}

    return {column: written(condition) for column, condition in rule.items()}


def reading_of(condition: Condition) -> Reading | None:
    """How the condition needs its column to be read; None if it only asks for presence."""
    if isinstance(condition, Is):
        return None if condition.label is None else "label"
    return "number" if isinstance(condition, Between) and condition != Between() else None


@dataclass(frozen=True)
class Placement:
    """Positions among the rules, for each unit."""

    stratum: Ints  # -1 for a unit that meets no rule
    rival: Ints  # a second rule that it meets, or -1


def place(rules: Sequence[Rule], units: Units) -> Placement:
    """`units` holds each column as `reading_of` asks; one that is only asked for presence may be held either way."""
    axes = list(_axes(rules, units))
    low = np.array([axis.low for axis in axes], np.intp).reshape(len(axes), len(rules))
    high = np.array([axis.high for axis in axes], np.intp).reshape(len(axes), len(rules))
    stratum, rival = np.full(units.count, -1), np.full(units.count, -1)
    nodes = [(np.arange(len(rules)), np.arange(units.count))]
    while nodes:
        deadline.check()
        among, rows = nodes.pop()
        if not (len(among) and len(rows)):
            continue
        if len(among) > 1 and (parts := _split(axes, low[:, among], high[:, among], rows)):
            nodes += [(among[own], own_rows) for own, own_rows in parts]
            continue
        # Where every cut would cross a rule, the widest rule is tried by itself; the rest may then come apart.
        widest = np.log(high[:, among] - low[:, among] + 1).sum(axis=0).argmax() if len(among) > 1 else 0
        rule, inside = among[widest], rows
        for axis in axes:
            inside = axis.meeting(rule, inside)
        rival[inside] = stratum[inside]
        stratum[inside] = rule
        if len(among) > 1:
            nodes.append((np.delete(among, widest), rows))
    return Placement(stratum, rival)


class _Axis:
    """A column as codes, the last of which is "missing". Rule k holds the codes from low[k] to below high[k]."""

    def __init__(self, codes: Ints, missing: int, ranges: list[tuple[int, int]]) -> None:
        self.count = missing + 1
        self.codes = codes.astype(np.min_scalar_type(self.count))
        self.low, self.high = [low for low, _ in ranges], [high for _, high in ranges]

    def meeting(self, rule: int, rows: Ints) -> Ints:
        if self.high[rule] - self.low[rule] == self.count:
            return rows
        codes = self.codes[rows]
        inside: Bools = (codes >= self.low[rule]) & (codes < self.high[rule])
        return rows[inside]


def _axes(rules: Sequence[Rule], units: Units) -> Iterator[_Axis]:
    for column in dict.fromkeys(column for rule in rules for column in rule):
        deadline.check()
        conditions = [rule.get(column) for rule in rules]
        readings = [None if condition is None else reading_of(condition) for condition in conditions]
        as_numbers = "number" in readings or column not in units.labels
        if as_numbers:
            own = [None if how == "label" else condition for condition, how in zip(conditions, readings, strict=True)]
            yield _number_axis(units.numbers[column], own)
        if "label" in readings or not as_numbers:
            own = [None if how == "number" else condition for condition, how in zip(conditions, readings, strict=True)]
            yield _label_axis(units.labels[column], own)


def _number_axis(values: Floats, conditions: list[Condition | None]) -> _Axis:
    bands = [condition for condition in conditions if isinstance(condition, Between)]
    ends = sorted({-math.inf, math.inf, *(end for band in bands for end in (band.above, band.up_to))})
    after = {end: code for code, end in enumerate(ends)}
    missing = after[math.inf]

    def codes_of(condition: Condition | None) -> tuple[int, int]:
        if isinstance(condition, Between):
            return after[condition.above], after[condition.up_to]
        return 0 if condition is None else missing, missing + 1

    # NaN sorts after infinity, and so takes the last code.
    return _Axis(np.searchsorted(ends[1:], values), missing, [*map(codes_of, conditions)])


def _label_axis(labels: Labels, conditions: list[Condition | None]) -> _Axis:
    named = list(dict.fromkeys(own.label for own in conditions if isinstance(own, Is) and own.label is not None))
    code_of = {label: code for code, label in enumerate(named)}
    other, missing = len(named), len(named) + 1
    positions, blank = positions_in(named, labels.values), missing
    if named and code_of.keys() <= {"true", "false"}:
        # A yes/no column has many spellings, and there a blank is a no unless some rule asks for blanks.
        said = [str(YES_NO.get(label.casefold())).lower() for label in labels.values]
        positions = np.array([code_of.get(label, -1) for label in said], np.intp)
        if Is(None) not in conditions and Missing() not in conditions:
            blank = code_of.get("false", missing)

    def codes_of(condition: Condition | None) -> tuple[int, int]:
        if isinstance(condition, Is) and condition.label is not None:
            return code_of[condition.label], code_of[condition.label] + 1
        if isinstance(condition, Between):
            return 0, missing
        return 0 if condition is None else missing, missing + 1

    codes = np.append(np.where(positions < 0, other, positions), blank)[labels.codes]
    return _Axis(codes, missing, [*map(codes_of, conditions)])


def _split(axes: Sequence[_Axis], low: Ints, high: Ints, rows: Ints) -> list[tuple[Ints, Ints]]:
    """The rules and the rows of each part, along the axis that falls into the most parts; none if no axis parts."""
    if not axes:
        return []
    order = np.argsort(low, axis=1)
    starts = np.take_along_axis(low, order, axis=1)[:, 1:]
    clear = starts >= np.maximum.accumulate(np.take_along_axis(high, order, axis=1), axis=1)[:, :-1]
    best = int(clear.sum(axis=1).argmax())
    cuts = np.flatnonzero(clear[best])
    if not len(cuts):
        return []
    part = np.searchsorted(starts[best, cuts], axes[best].codes[rows], side="right")
    groups = [rows[group] for group in in_groups(part, len(cuts) + 1)]
    return list(zip(np.split(order[best], cuts + 1), groups, strict=True))
