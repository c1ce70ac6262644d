"""The strata and variables of a survey, as arrays. Matrices are variables × strata; NaN is "not given"."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from strataplan.model.arrays import Bools, Floats, Ints, ratio
from strataplan.model.clusters import Clusters
from strataplan.model.errors import Fault, Invalid, Problem, quoted, refuse, suggestion
from strataplan.model.estimands import Denominators, Estimand

# A total this small beside its own terms is rounding error around zero.
_CANCELLED = 1e-13
# So is one this small beside √(Σ N S²), as of standard scores saved with two decimals. Values of one sign have a total
# of at least that root, and a CV of this one would need all but a few units in a million.
_LOST_IN_SPREAD = 0.01
# The units of a stratum that has only a `relative_size`: more than any sample, and few enough to count in a float.
UNLIMITED = 1e12
# The domain type in which each stratum is a value of its own, unless the strata have a type of this name.
EACH_STRATUM = "id"


@dataclass(frozen=True)
class Labels:
    """A text for each stratum or unit, as an index into `values`; -1 where there is none."""

    values: list[str]
    codes: Ints

    @classmethod
    def of(cls, texts: Sequence[str | None]) -> "Labels":
        values = [text for text in dict.fromkeys(texts) if text is not None]
        index: dict[str | None, int] = {None: -1} | {value: code for code, value in enumerate(values)}
        return cls(values, np.fromiter(map(index.__getitem__, texts), np.intp, len(texts)))

    def sum(self, matrix: Floats) -> Floats:
        """Add up the columns that share a label. Every column must have one."""
        return np.array([np.bincount(self.codes, row, len(self.values)) for row in matrix])


@dataclass(frozen=True)
class Design:
    ids: list[str]
    population: Floats  # the relative sizes, if `unlimited`
    unlimited: bool
    unit_cost: Floats
    lower: Floats
    upper: Floats
    take_all: Bools  # declared so, by its flag or by `take_all_up_to`
    response_rate: Floats
    corrected: Bools  # the finite population correction applies
    divisor_n: Bools  # `unit_variance` has divisor N rather than N − 1
    names: list[str]
    weights: Floats
    known_totals: Floats
    means: Floats
    unit_variance: Floats
    proportions: Bools  # by variable: its values are 0 and 1
    estimands: Sequence[Estimand]  # by variable
    design_effect: Floats  # broadcasts to variables × strata
    domains: dict[str, Labels]
    fixed_cost: float
    has_variables: bool  # false when the request speaks of no variable, and `names` holds a placeholder
    denominators: Denominators | None = None
    correlation: Floats | None = None  # strata × variables × variables
    groups: Labels | None = None
    shares: Floats | None = None
    clusters: Clusters | None = None

    @property
    def units(self) -> Floats:
        return available_units(self.population, self.unlimited)

    @property
    def equal_costs(self) -> bool:
        costs = self.unit_cost[self.lower < self.upper]
        return not costs.size or bool(costs.min() == costs.max())

    @cached_property
    def cluster_fields(self) -> Clusters:
        return self.clusters or Clusters.absent(*self.means.shape)

    def cost(self, sizes: Floats, clusters: Floats | None = None) -> float:
        of_clusters = 0.0 if clusters is None else float(self.cluster_fields.cost @ clusters)
        return self.fixed_cost + float(self.unit_cost @ sizes) + of_clusters

    @cached_property
    def divided(self) -> Bools:
        """By variable: its estimand is a mean or a ratio."""
        return np.array([estimand is not Estimand.TOTAL for estimand in self.estimands])

    @cached_property
    def only_totals(self) -> bool:
        """The usual case, which small requests must not pay more for."""
        return {*self.estimands} == {Estimand.TOTAL}

    def totals(self, domain: Labels | None = None) -> Floats:
        """Variables × the domain's values, as are the next three; one column for the whole population."""
        return self._whole_totals if domain is None else self._summed(self.means, self.unit_variance, domain)

    def bases(self, domain: Labels | None = None) -> Floats:
        """What a total is divided by to give the estimand: 1, the population, or the total of a denominator."""
        if self.only_totals:
            return np.ones((len(self.names), len(domain.values) if domain else 1))
        bases: NDArray[Any]
        if self.denominators is not None:
            bases = self._summed(self.denominators.means, self.denominators.variance, domain)
        else:
            bases = np.bincount(domain.codes, self.population) if domain else self.population.sum(keepdims=True)
        return np.where(self.divided[:, None], bases, 1.0)

    def divisors(self, domain: Labels | None = None) -> Floats:
        """The bases' sizes, with 1 where there is nothing to divide by."""
        bases = self.bases(domain)
        return bases if self.only_totals else np.where(bases == 0, 1, np.abs(bases))

    def estimates(self, domain: Labels | None = None) -> Floats:
        """NaN where there is nothing to divide by."""
        if self.only_totals:
            return self.totals(domain)
        bases = self.bases(domain)
        return ratio(self.totals(domain) * np.sign(bases), np.abs(bases), np.nan)

    def ratios(self, domain: Labels | None = None) -> Floats:
        """Variables × strata: the R in y − R x, for the estimate that each stratum is part of; 0 for a total."""
        # The spreads are about the whole population's R, so a domain's small total must not be lost in them.
        design = replace(self, unit_variance=np.zeros_like(self.means)) if domain else self
        ratios = np.nan_to_num(design.estimates(domain)) * self.divided[:, None]
        return ratios[:, domain.codes] if domain else np.broadcast_to(ratios, self.means.shape)

    @cached_property
    def _whole_totals(self) -> Floats:
        known = self.known_totals[:, None]
        return np.where(np.isnan(known), self._summed(self.means, self.unit_variance, None), known)

    def _summed(self, means: Floats, variance: Floats, domain: Labels | None) -> Floats:
        def over_units(matrix: Floats, counts: Floats) -> Floats:
            return (matrix @ counts)[:, None] if not domain or len(domain.values) == 1 else domain.sum(matrix * counts)

        sums = over_units(means, self.population)
        if means.min() >= 0 and (variance <= means * means / _LOST_IN_SPREAD**2).all():
            return sums
        noise = _CANCELLED * over_units(np.abs(means), self.population)
        if not self.unlimited:
            spread = np.sqrt(over_units(np.nan_to_num(variance), self.population * (self.lower < self.population)))
            noise = np.maximum(noise, _LOST_IN_SPREAD * spread)
        return np.where(np.abs(sums) <= noise, 0.0, sums)

    def population_variances(self) -> Floats:
        """Each variable's variance over all units, within and between strata; NaN without the means."""
        size, everyone, as_n = self.population, self.population.sum() or 1, self.divisor_n | self.unlimited
        within = np.where(self.units > 1, self.unit_variance, 0) @ np.where(as_n, size, size - 1)
        means = self.means if self.denominators is None else self.means - self.ratios() * self.denominators.means
        centred = means - (means @ size)[:, None] / everyone
        between = centred**2 @ size if np.count_nonzero(size) > 1 else 0
        plain = as_n[size > 0].all() and not self.corrected.all()
        variances: Floats = (within + between) / (everyone if plain else max(everyone - 1, 1))
        return variances

    def require_means(self, variables: Ints, purpose: str, among: Bools | None = None) -> None:
        lacking = np.any(np.isnan(self.means[variables]), axis=0)
        self.refuse_strata(lacking if among is None else lacking & among, "mean", f"needs a mean for {purpose}")

    def domain(self, name: str) -> Labels | None:
        if name == EACH_STRATUM and name not in self.domains:
            return Labels(self.ids, np.arange(len(self.ids)))
        return self.domains.get(name)

    def require_domain(self, name: str, where: str) -> Labels:
        if (domain := self.domain(name)) is None:
            raise Invalid(self.unknown_domain(name, where))
        self.refuse_strata(domain.codes < 0, "domains", f"has no value for the domain {quoted(name)}")
        return domain

    def unknown_domain(self, name: str, where: str) -> Fault:
        hint = suggestion(name, self.domains) or f" To make each stratum a domain, use {quoted(EACH_STRATUM)}."
        return Fault(where, f"No stratum has the domain {quoted(name)}.{hint}")

    def unknown_value(self, name: str, value: str, where: str) -> Fault:
        hint = suggestion(value, self.require_domain(name, where).values)
        return Fault(where, f"No stratum has the value {quoted(value)} in the domain {quoted(name)}.{hint}")

    def faults(self, wrong: Bools, field: str, complaint: str, nearest: Floats) -> Iterator[Fault]:
        """A fault for each wrong stratum. The complaint leads up to the nearest value that would do."""
        for h in np.flatnonzero(wrong):
            message = f"Stratum {quoted(self.ids[h])} {complaint} {nearest[h]:.12g}."
            yield Fault(f"/strata/{h}/{field}", message, float(nearest[h]))

    def refuse_strata(self, wrong: Bools, field: str, complaint: str, kind: type[Problem] = Invalid) -> None:
        if wrong.any():
            at = np.flatnonzero(wrong)
            refuse((Fault(f"/strata/{h}/{field}", f"Stratum {quoted(self.ids[h])} {complaint}.") for h in at), kind)


def available_units(population: Floats, unlimited: bool) -> Floats:
    """How many units each stratum has to select from."""
    return np.where(population > 0, UNLIMITED, 0.0) if unlimited else population


def sorted_order(values: Sequence[str]) -> list[int]:
    """The positions of these labels in sorted order: by value if all are numbers, and else as text."""
    try:
        numbers = [float(value) for value in values]
    except ValueError:
        numbers = [0.0] * len(values)
    if not np.isfinite(numbers).all():
        numbers = [0.0] * len(values)
    return sorted(range(len(values)), key=lambda at: (numbers[at], values[at].casefold(), values[at]))
