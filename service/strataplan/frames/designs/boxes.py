"""From each cell's tree of cuts to its strata: their units, rules and ids."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, ROUND_HALF_EVEN, Context, Decimal

import numpy as np
from numpy.typing import NDArray

from strataplan.frames.designs.cells import Cells
from strataplan.frames.estimates.tabulation import Tabulation
from strataplan.frames.rules import Between, Missing, Rule
from strataplan.model.arrays import Ints
from strataplan.model.design import Labels
from strataplan.planning.terms import Terms
from strataplan.solvers.cuts import Tree

# Requests take ids of up to 1,000 characters, and this leaves room for a number that tells two apart.
_LONGEST_ID = 990
# Digits enough for the sum of any two values that a frame may hold.
_EXACT = Context(prec=150)


@dataclass(frozen=True)
class Boxes:
    strata: Labels  # for the sorted units
    piece: Ints  # by stratum
    rules: Sequence[Rule]

    @classmethod
    def uncut(cls, cells: Cells) -> "Boxes":
        piece = np.arange(len(cells.rules))
        return cls(Labels(_ids(cells, piece, cells.rules), piece.repeat(cells.sizes)), piece, cells.rules)

    @classmethod
    def of(cls, cells: Cells, ranks: NDArray[np.int32], trees: Sequence[Tree]) -> "Boxes":
        codes, pieces = np.empty(cells.starts[-1], np.intp), []
        rules: list[Rule] = []
        for piece, tree in enumerate(trees):
            units = np.arange(cells.starts[piece], cells.starts[piece + 1])
            for rule, members in _leaves(cells, ranks, tree, cells.rules[piece], units):
                codes[members] = len(rules)
                rules.append(rule)
                pieces.append(piece)
        return cls(Labels(_ids(cells, np.array(pieces), rules), codes), np.array(pieces), rules)

    def tabulated(self, cells: Cells, terms: Terms, correlated: bool = False) -> Tabulation:
        cell, take_all = cells.cell[self.piece], cells.take_all[self.piece]
        return Tabulation.of(cells.survey, self.strata, cell, take_all, terms, correlated)


def cut_point(below: float, above: float) -> float:
    """The roundest number from one value up to, but not including, the next; of several, the nearest to halfway."""
    low, high = Decimal(repr(below)), Decimal(repr(above))
    middle = _EXACT.divide(_EXACT.add(low, high), 2)
    for exponent in range(max(low.adjusted(), high.adjusted()) + 1, int(low.as_tuple().exponent) - 1, -1):
        step = Decimal(1).scaleb(exponent)
        for point in (middle.quantize(step, ROUND_HALF_EVEN, _EXACT), low.quantize(step, ROUND_CEILING, _EXACT)):
            if below <= float(point) < above:
                return float(point) + 0.0
    return below


def _leaves(cells: Cells, ranks: NDArray[np.int32], tree: Tree, rule: Rule, units: Ints) -> Iterator[tuple[Rule, Ints]]:
    if tree is None:
        yield rule, units
        return
    name, column = cells.brief.cut_by[tree.column], cells.columns[tree.column]
    goes_right = ranks[tree.column].take(units) >= tree.threshold
    left, right = units.compress(~goes_right), units.compress(goes_right)
    point, band = cut_point(float(column.take(left).max()), float(column.take(right).min())), rule[name]
    assert isinstance(band, Between)
    yield from _leaves(cells, ranks, tree.left, {**rule, name: replace(band, up_to=point)}, left)
    yield from _leaves(cells, ranks, tree.right, {**rule, name: replace(band, above=point)}, right)


def _ids(cells: Cells, pieces: Ints, rules: Sequence[Rule]) -> list[str]:
    """As in a summary: the cell's labels and the bands, joined by `/`."""
    ids, seen = [], Counter[str]()
    for piece, rule in zip(pieces.tolist(), rules, strict=True):
        parts = [*cells.names[piece], *filter(None, (_band(name, rule) for name in cells.brief.cut_by))]
        if len(parts) > 1:
            parts = [part.replace("\\", "\\\\").replace("/", "\\/") for part in parts]
        name = unique = ("/".join(parts) or "all")[:_LONGEST_ID]
        while seen[unique]:
            seen[name] += 1
            unique = f"{name} #{seen[name]}"
        seen[unique] += 1
        ids.append(unique)
    return ids


def _band(name: str, rule: Rule) -> str:
    band = rule[name]
    if isinstance(band, Missing):
        return f"no {name}"
    assert isinstance(band, Between)
    above, up_to = (repr(end).removesuffix(".0") if np.isfinite(end) else "" for end in (band.above, band.up_to))
    if above and up_to:
        return f"{above}<{name}<={up_to}"
    return f"{name}>{above}" if above else f"{name}<={up_to}" if up_to else ""
