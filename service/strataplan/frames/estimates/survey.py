"""All that a plan's precision and cost depend on, unit by unit."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from strataplan.frames.estimates.calibration import Calibration
from strataplan.frames.estimates.expectations import Expectations, guessed, measured
from strataplan.frames.estimates.learning import Learnt
from strataplan.frames.estimates.variables import Residual, Variable
from strataplan.frames.grouping import crossed, with_blanks_named
from strataplan.frames.rules import place
from strataplan.frames.units import Units
from strataplan.model.arrays import Bools, Floats, Ints, ratio
from strataplan.model.design import Labels
from strataplan.model.errors import Fault, Notice, quoted, refuse
from strataplan.model.estimands import Estimand
from strataplan.planning import doubts
from strataplan.planning.terms import Terms


@dataclass(frozen=True)
class Measures:
    """What the caller says of the survey."""

    variables: Sequence[Variable] = ()
    domains: Sequence[str] = ()
    residuals: Mapping[str, Residual] = field(default_factory=dict)
    estimator: Mapping[str, Sequence[str]] = field(default_factory=dict)  # "ratio" or "regression", and its columns
    cost: float | str = 1.0
    response_rate: float | str = 1.0


@dataclass(frozen=True)
class Survey:
    measures: Measures
    learnt: Learnt | None
    estimands: Sequence[Estimand]  # by variable, as is the next
    yes_no: Bools
    doubts: Sequence[Notice]
    rows: Ints  # each unit's row in the frame
    expected: Expectations
    subgroups: Mapping[int, Bools]  # by variable: its members
    domains: Mapping[str, Labels]
    calibration: Calibration | None
    cost: Floats | float
    response_rate: Floats | float
    counts: Floats | None  # where the rows are clusters, their units; all else then speaks of one such unit

    @classmethod
    def of(
        cls, units: Units, measures: Measures, learnt: Learnt | None, terms: Terms, counts: Floats | None = None
    ) -> "Survey":
        variables, everyone = measures.variables, np.ones(units.count, bool)
        domains = {name: with_blanks_named(units.labels[name]) for name in measures.domains}
        group = (
            crossed([*domains.values()], everyone, terms.limits).codes if domains else np.zeros(units.count, np.intp)
        )
        yes_no = np.array([_is_yes_no(variable, units, learnt) for variable in variables], bool)
        stated = [own.estimand for own in variables]
        estimands, assumed = doubts.estimands_of([own.name for own in variables], stated, yes_no, terms.precision)
        subgroups = {j: place([own.where], units).stratum == 0 for j, own in enumerate(variables) if own.where}
        refuse(
            Fault(f"/variables/{j}/where", f"No unit meets the rule of {quoted(variables[j].name)}.")
            for j, members in subgroups.items()
            if not members.any()
        )
        correction: Floats | float = 1.0
        if terms.options.fpc and any(own.proportion is not None for own in variables):
            # By domain and not by stratum, so that cuts do not change it.
            population = np.bincount(group, counts)
            correction = ratio(population, population - 1, 1.0)[group]
        expected = []
        for j, variable in enumerate(variables):
            is_total = estimands[j] is Estimand.TOTAL
            if variable.of is None:
                plain = guessed(variable, units, correction, is_total)
            else:
                plain = measured(variable, units, measures.residuals, learnt)
            expected.append(plain.among(subgroups[j], is_total) if j in subgroups else plain)
        calibration = None
        for kind, names in measures.estimator.items():
            calibration = Calibration(names, units.matrix(names), kind == "ratio", group, int(group.max()) + 1)
        cost, rate = (_one_or_each(given, units) for given in (measures.cost, measures.response_rate))
        by_unit = np.arange(units.count), Expectations.of(expected, units.count), subgroups, domains, calibration
        return cls(measures, learnt, estimands, yes_no, assumed, *by_unit, cost, rate, counts)

    @property
    def names(self) -> list[str]:
        return [variable.name for variable in self.measures.variables]

    @cached_property
    def errors(self) -> Expectations:
        """The values whose spread the estimator leaves."""
        return self.expected.mapped(self.calibration.residuals) if self.calibration else self.expected

    def source(self, variable: Variable) -> str:
        """Where its values come from. Of a ratio's two columns, the more uncertain counts."""
        if variable.of is None:
            return "guess"
        if self.learnt and self.learnt.values.keys() & variable.columns:
            return "history"
        return "residuals" if self.measures.residuals.keys() & variable.columns else "frame"

    def calibration_groups(self) -> list[dict[str, str]]:
        """Each group's value of each domain."""
        assert self.calibration is not None
        members = np.unique(self.calibration.group, return_index=True)[1].tolist()
        return [{name: labels.values[labels.codes[at]] for name, labels in self.domains.items()} for at in members]

    def taken(self, rows: Ints) -> "Survey":
        return replace(
            self,
            rows=self.rows[rows],
            expected=self.expected.taken(rows),
            subgroups={j: members[rows] for j, members in self.subgroups.items()},
            domains={name: Labels(labels.values, labels.codes[rows]) for name, labels in self.domains.items()},
            calibration=self.calibration and self.calibration.taken(rows),
            cost=among(self.cost, rows),
            response_rate=among(self.response_rate, rows),
            counts=None if self.counts is None else self.counts[rows],
        )


def among(figure: Floats | float, rows: Ints) -> Floats | float:
    return figure[rows] if isinstance(figure, np.ndarray) else figure


def _is_yes_no(variable: Variable, units: Units, learnt: Learnt | None) -> bool:
    if variable.of is None or variable.per is not None:
        return variable.proportion is not None
    if learnt and variable.of in learnt.values:
        return variable.of in learnt.yes_no
    values = units.numbers[variable.of]
    return bool(((values == 0) | (values == 1) | np.isnan(values)).all())


def _one_or_each(given: float | str, units: Units) -> Floats | float:
    if not isinstance(given, str):
        return given
    values = units.numbers[given]
    return float(values[0]) if values.min() == values.max() else values
