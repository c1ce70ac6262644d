"""A frame in its cells, in an order that does not depend on the order of its rows."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from strataplan.frames.designs.brief import Brief
from strataplan.frames.estimates.survey import Survey
from strataplan.frames.grouping import crossed, renumbered, with_blanks_named
from strataplan.frames.rules import Between, Condition, Is, Missing, Rule
from strataplan.frames.units import Units
from strataplan.model import deadline
from strataplan.model.arrays import Bools, Floats, Ints
from strataplan.model.limits import Limits


@dataclass(frozen=True)
class Cells:
    """The units are sorted by *piece*: the units of one cell that lack the same `cut_by` values, usually none."""

    brief: Brief
    survey: Survey  # of the sorted units
    starts: Ints  # piece p holds the units from starts[p] to below starts[p + 1]
    cell: Ints  # by piece, as are the next four
    names: list[list[str]]  # the parts of an id
    rules: Sequence[Rule]
    take_all: Bools
    incomplete: Bools
    columns: Floats  # `cut_by` × units

    @classmethod
    def of(cls, units: Units, survey: Survey, brief: Brief, limits: Limits) -> "Cells":
        labels = {name: units.labels[name] for name in (*survey.domains, *brief.stratify_by)}
        named = {name: with_blanks_named(own) for name, own in labels.items()}
        flagged = units.flags[brief.take_all] if brief.take_all else np.zeros(units.count, bool)
        cell = 2 * crossed([*named.values()], np.ones(units.count, bool), limits).codes if named else 0
        piece = cell = renumbered(cell + flagged.astype(np.intp), int(np.max(cell)) + 2)[1]
        for name in brief.cut_by:
            piece = renumbered(2 * piece + np.isnan(units.numbers[name]), 2 * int(piece.max()) + 2)[1]
        limits.check("max_strata", int(piece.max()) + 1, "/units")

        keys = [units.numbers[name] for name in dict.fromkeys((*brief.cut_by, *units.numbers))]
        # Learnt values and subgroups may turn on labels too.
        order = _in_order(piece, [*keys, *(survey.expected.values if survey.learnt or survey.subgroups else ())])
        starts = np.append(0, np.bincount(piece).cumsum())
        first = order[starts[:-1]]
        columns = units.matrix(brief.cut_by).take(order, axis=1)
        lacking = np.isnan(columns[:, starts[:-1]])
        names, rules = [], []
        for row, lacks in zip(first.tolist(), lacking.T.tolist(), strict=True):
            texts = {name: own.values[own.codes[row]] for name, own in named.items()}
            rule: dict[str, Condition] = {
                name: Is(text if labels[name].codes[row] >= 0 else None) for name, text in texts.items()
            }
            if brief.take_all:
                rule.setdefault(brief.take_all, Is("true" if flagged[row] else "false"))
            absent = dict(zip(brief.cut_by, lacks, strict=True))
            rules.append(rule | {name: Missing() if lack else Between() for name, lack in absent.items()})
            names.append([*texts.values(), *["take-all"] * int(flagged[row])])
        by_piece = cell[first], names, rules, flagged[first], np.any(lacking, axis=0)
        return cls(brief, survey.taken(order), starts, *by_piece, columns)

    @property
    def sizes(self) -> Ints:
        return np.diff(self.starts)

    def ranks(self) -> NDArray[np.int32]:
        """`cut_by` × units: each value's place among its piece's distinct values; 0 in a piece that stays whole."""
        stays_whole = self.take_all | self.incomplete | (self.sizes < 2 * self.brief.min_population)
        ranks = np.zeros(self.columns.shape, np.int32)
        for piece in np.flatnonzero(~stays_whole).tolist():
            deadline.check()
            own = slice(self.starts[piece], self.starts[piece + 1])
            for column, into in zip(self.columns, ranks, strict=True):
                order = np.argsort(column[own])
                into[own][order[1:]] = np.cumsum(np.diff(column[own][order]) > 0)
        return ranks


def _in_order(piece: Ints, keys: Iterable[Floats]) -> Ints:
    """By piece and then by each key in turn. Only the units that are still tied are sorted by the next key."""
    order = np.argsort(piece.astype(np.min_scalar_type(piece.max())), kind="stable")
    tied, group = np.arange(len(order)), piece[order]
    for key in keys:
        deadline.check()
        values = np.nan_to_num(key[order[tied]], nan=np.inf)
        by_value = np.argsort(values)
        within = by_value[np.argsort(group[by_value].astype(np.min_scalar_type(group[-1])), kind="stable")]
        order[tied], values = order[tied[within]], values[within]
        same = (values[1:] == values[:-1]) & (group[1:] == group[:-1])
        still = np.append(same, False) | np.append(False, same)
        if not still.any():
            break
        tied, group = tied[still], np.append(True, ~same)[still].cumsum()
    return order
