"""A saved plan, applied to a frame that may have changed since."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from strataplan.frames.rules import Rule, place
from strataplan.frames.selection.checks import name_of
from strataplan.frames.units import Units
from strataplan.model.arrays import Bools, Floats, Ints
from strataplan.model.design import Labels
from strataplan.model.errors import MAX_FAULTS, Fault, first_of, listed, pointer, quoted, refuse, suggestion
from strataplan.model.results import Notice
from strataplan.model.spellings import positions_in

_NAMED = 8  # strata or columns in one message


@dataclass(frozen=True)
class Plan:
    ids: list[str]
    sizes: Ints
    population: Floats  # when the plan was made; NaN if it does not say
    take_all: Bools

    @classmethod
    def of_one_size(cls, ids: list[str], size: int) -> "Plan":
        return cls(ids, np.full(len(ids), size), np.full(len(ids), np.nan), np.zeros(len(ids), bool))

    def by_rules(self, rules: Sequence[Rule], units: Units, ids: Any) -> Labels:
        """Each unit's stratum: the one whose rule it meets."""
        found = place(rules, units)
        columns = list(dict.fromkeys(column for rule in rules for column in rule))
        lost, shared = np.flatnonzero(found.stratum < 0), np.flatnonzero(found.rival >= 0)
        refuse(
            Fault(
                pointer("units", row),
                f"{name_of(ids, row)} meets the rules of two strata, {quoted(self.ids[found.rival[row]])} and "
                f"{quoted(self.ids[found.stratum[row]])}. Rules must not overlap.",
            )
            for row in shared[:MAX_FAULTS].tolist()
        )
        refuse(
            Fault(
                pointer("units", row),
                f"{name_of(ids, row)} meets no stratum's rule: it has {_values(units, columns, row)}. "
                f"Add a stratum, or mend or remove the unit. Units in no stratum: {len(lost)}.",
            )
            for row in lost[:MAX_FAULTS].tolist()
        )
        return Labels(self.ids, found.stratum)

    def by_labels(self, found: Labels, columns: Sequence[str], units: Units, ids: Any) -> Labels:
        """Each unit's stratum: the one whose id its labels make."""
        lost = np.flatnonzero(found.codes < 0)
        refuse(
            Fault(
                pointer("units", row),
                f"{name_of(ids, row)} is in no stratum: it has {_values(units, columns, row)}. "
                f"Fill the gap in, or remove the unit. Units in no stratum: {len(lost)}.",
            )
            for row in lost[:MAX_FAULTS].tolist()
        )
        positions = positions_in(self.ids, found.values)
        if (positions < 0).any():
            unmatched = [self.ids[h] for h in np.setdiff1d(np.arange(len(self.ids)), positions).tolist()]
            _, first, counts = np.unique(found.codes, return_index=True, return_counts=True)
            refuse(
                Fault(
                    "/strata",
                    f"The frame has a stratum {quoted(found.values[h])} that `strata` lacks. Its units: {counts[h]}, "
                    f"the first being {quoted(ids[first[h]])}.{suggestion(found.values[h], unmatched)} "
                    "Give it a `sample_size`, which may be 0.",
                )
                for h in np.flatnonzero(positions < 0)[:MAX_FAULTS].tolist()
            )
        return Labels(self.ids, positions[found.codes])

    def sizes_for(self, drawable: Ints) -> Ints:
        return np.where(self.take_all, drawable, self.sizes)

    def has_changed(self, population: Ints) -> Bools:
        changed: Bools = ~np.isnan(self.population) & (self.population != population)
        return changed

    def warnings(self, population: Ints, sizes: Ints) -> Iterator[Notice]:
        if (drifted := self.has_changed(population) & ~self.take_all).any():
            changes = self._changes(drifted, self.population, population)
            yield Notice(
                "frame_changed",
                f"These strata's populations differ from the plan's: {changes}. "
                "The weights use the new ones, but the sizes are as planned, so the precision may not be. "
                "Plan again if the change is large.",
            )
        if (resized := sizes != self.sizes).any():
            yield Notice(
                "take_all_changed",
                f"These strata were planned at their whole population, which has changed, and are taken whole: "
                f"{self._changes(resized, self.sizes, sizes)}. The sample has {sizes.sum()} units in all, where "
                f"the plan had {self.sizes.sum()}.",
            )
        if len(unsampled := np.flatnonzero((sizes == 0) & (population > 0))):
            names = listed([self.ids[h] for h in unsampled])
            yield Notice("unsampled_stratum", f"These strata have no sample, so estimates leave them out: {names}.")

    def _changes(self, chosen: Bools, planned: Floats | Ints, population: Ints) -> str:
        """The largest relative changes first."""
        strata = np.flatnonzero(chosen)
        change = np.abs(population[strata] - planned[strata]) / np.maximum(planned[strata], 1)
        named = strata[np.argsort(-change, kind="stable")[:_NAMED]]
        texts = [f"{quoted(self.ids[h])} from {planned[h]:.0f} to {population[h]}" for h in named]
        return first_of(texts, len(strata))


def _values(units: Units, columns: Sequence[str], row: int) -> str:
    def shown(column: str) -> str:
        if column in units.numbers:
            number = units.numbers[column][row]
            return "missing" if np.isnan(number) else f"{number:.15g}"
        labels = units.labels[column]
        return "missing" if labels.codes[row] < 0 else quoted(labels.values[labels.codes[row]])

    return ", ".join(f"{quoted(column)} {shown(column)}" for column in columns[:_NAMED])
