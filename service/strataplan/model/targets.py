"""Precision entries, resolved to one variance limit for each estimate that they name."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby
from statistics import NormalDist

import numpy as np
from scipy.sparse import csr_array

from strataplan.model.arrays import Bools, Floats, Ints, Matrix, Sparse, ratio, runs, scale_rows, stack
from strataplan.model.design import Design, Labels
from strataplan.model.errors import Fault, Infeasible, quoted, refuse, rounded_up, suggestion
from strataplan.model.limits import Limits
from strataplan.model.variance import TIE, Rows, VarianceModel, variances

MEASURES = ("cv", "variance", "standard_error", "margin_of_error")
DEFAULT_CONFIDENCE = 0.95
ON_THE_TOTAL = 'The limit is on the total. If it is meant for the mean, give `"options": {"estimand": "mean"}`.'


@lru_cache(maxsize=16)
def standard_errors_in_margin(confidence: float) -> float:
    return -NormalDist().inv_cdf((1 - confidence) / 2)


@dataclass(frozen=True)
class Precision:
    measure: str
    amount: float
    confidence: float = DEFAULT_CONFIDENCE
    variable: str | None = None
    domain: str | None = None
    value: str | None = None

    @property
    def standard_error(self) -> float:
        """The limit on the standard error; for a CV, as a share of the estimate."""
        if self.measure == "margin_of_error":
            return self.amount / standard_errors_in_margin(self.confidence)
        return float(self.amount**0.5 if self.measure == "variance" else self.amount)

    def __str__(self) -> str:
        """What the entry says, by which its author can find it in a request or a file."""
        scope = "" if self.variable is None else f" for {quoted(self.variable)}"
        if self.domain is not None:
            place = (
                f"each {quoted(self.domain)}" if self.value is None else f"{quoted(self.domain)} = {quoted(self.value)}"
            )
            scope += f" in {place}"
        return f"`{self.measure}` of {self.amount:g}{scope}"

    @property
    def variance(self) -> float:
        return self.amount if self.measure == "variance" else self.standard_error**2


@dataclass(frozen=True)
class Targets:
    """A row for each estimate with a limit, on the estimand's scale. Whole-population rows come first."""

    entries: Sequence[Precision]
    entry: Ints
    variable: Ints
    domain: list[str | None]
    value: list[str | None]
    estimate: Floats  # its expected value
    level: Floats  # the size of that, to which a CV refers
    limit: Floats
    rows: Rows

    def __len__(self) -> int:
        return len(self.limit)

    @property
    def coefficients(self) -> Matrix:
        return self.rows.coefficients

    def relative(self) -> Matrix:
        """The coefficients in units of each row's limit."""
        return scale_rows(self.coefficients, ratio(1.0, self.limit))

    def describe(self, row: int, design: Design) -> str:
        place = f" in {quoted(self.domain[row])} = {quoted(self.value[row])}" if self.domain[row] is not None else ""
        return quoted(design.names[self.variable[row]]) + place

    def fault(self, row: int, message: str, reachable: float | None = None) -> Fault:
        return Fault(f"/precision/{self.entry[row]}/{self.entries[self.entry[row]].measure}", message, reachable)

    def restated(self, row: int, variance: float) -> float:
        """A variance, in the measure that the row's entry uses."""
        entry, share = self.entries[self.entry[row]], variance / self.limit[row]
        return float(entry.amount * (share if entry.measure == "variance" else share**0.5))

    def require_reachable(self, model: VarianceModel, finite_suffices: bool = False) -> None:
        design = model.design
        best = variances(self.coefficients, design.upper, model.census)
        beyond = np.isinf(best) if finite_suffices else best > self.limit * (1 + TIE)
        if beyond.any():
            refuse((self._unreachable(row, best[row], model) for row in np.flatnonzero(beyond).tolist()), Infeasible)

    def _unreachable(self, row: int, best: float, model: VarianceModel) -> Fault:
        design = model.design
        if np.isinf(best):
            return self.fault(row, f"{self._cannot_reach(row, design)}: a stratum in which it varies has a `max` of 0.")
        varies = np.ones(1) @ self.coefficients[[row]] > 0
        causes = {
            "`max` bounds": design.upper < design.units,
            "nonresponse": design.response_rate < 1,
            "the unlimited population" if design.unlimited else "`fpc: false`": ~design.corrected,
        }
        why = " and ".join(cause for cause, applies in causes.items() if applies[varies].any())
        return self.out_of_reach(row, best, design, why)

    def out_of_reach(self, row: int, best: float, design: Design, why: str, *more: str) -> Fault:
        """`best` is the least variance that the row can have."""
        nearest, on_total = self.restated(row, best), self.entries[self.entry[row]].measure != "cv"
        sentences = [
            f"{self._cannot_reach(row, design)}, because of {why}.",
            f"The largest sample allowed gives {rounded_up(nearest)}.",
            *more,
            *[ON_THE_TOTAL] * (on_total and not design.divided[self.variable[row]]),
        ]
        return self.fault(row, " ".join(sentences), nearest)

    def _cannot_reach(self, row: int, design: Design) -> str:
        entry = self.entries[self.entry[row]]
        return f"The {entry.measure} of {self.describe(row, design)} cannot reach {entry.amount:g}"


@dataclass(frozen=True)
class _Block:
    """The rows of one domain type, or of the whole population."""

    entry: Ints
    variable: Ints
    domain: str | None
    values: list[str | None]
    estimate: Floats
    level: Floats
    matrices: list[Matrix]  # the coefficients, and then those between clusters if there are any


def resolve(entries: Sequence[Precision], model: VarianceModel, limits: Limits) -> Targets:
    design = model.design
    variable_index = {name: j for j, name in enumerate(design.names)}
    refuse(_unknown_names(entries, design, variable_index))
    by_domain: dict[str | None, list[int]] = {None: []}
    for position, entry in enumerate(entries):
        by_domain.setdefault(entry.domain, []).append(position)
    is_cv = np.array([entry.measure == "cv" for entry in entries])

    blocks, stored = [], design.means.size
    for name, positions in by_domain.items():
        if not positions:
            continue
        domain = None if name is None else design.require_domain(name, f"/precision/{positions[0]}/domain")
        winner = _winning_entries(entries, positions, variable_index, domain)
        if domain is not None:
            stored += int((winner >= 0).sum(axis=0) @ np.bincount(domain.codes))
            limits.check("max_cells", stored, "/precision")
        blocks.append(_block(model.within(domain), name, domain, winner, is_cv))

    entry_of = np.concatenate([block.entry for block in blocks])
    level = np.concatenate([block.level for block in blocks])
    coefficients, *between = (stack([*parts]) for parts in zip(*(block.matrices for block in blocks), strict=True))
    targets = Targets(
        entries,
        entry_of,
        np.concatenate([block.variable for block in blocks]),
        [block.domain for block in blocks for _ in block.values],
        [value for block in blocks for value in block.values],
        np.concatenate([block.estimate for block in blocks]),
        level,
        np.array([entry.variance for entry in entries])[entry_of] * np.where(is_cv[entry_of], level * level, 1),
        Rows(coefficients, between[0] if between else None),
    )
    if not targets.limit.all() or design.denominators is not None:
        refuse(_undefined(targets, model))
    return targets


def shares(design: Design, variable: Ints, domain: Sequence[str | None], value: Sequence[str | None]) -> Sparse:
    """Estimates × strata: the factor with which the variance of a stratum's total enters each of these estimates."""
    blocks, first = [], 0
    effect = np.broadcast_to(design.design_effect, design.means.shape)
    for name, run in groupby(domain):
        rows = slice(first, first := first + len(list(run)))
        labels = None if name is None else design.require_domain(name, "/precision")
        code_of = {label: code for code, label in enumerate(labels.values if labels else [None])}
        code = np.array([code_of[label] for label in value[rows]])
        codes = labels.codes if labels else np.zeros(len(design.ids), np.intp)
        blocks += _gathered([effect], variable[rows], codes, code, design.divisors(labels)[variable[rows], code])
    return stack(blocks)


def _undefined(targets: Targets, model: VarianceModel) -> Iterator[Fault]:
    design = model.design
    varies = targets.coefficients @ (design.lower < model.census).astype(float) > 0
    if design.denominators is not None:
        for row in np.flatnonzero(varies & np.isnan(targets.estimate)).tolist():
            yield targets.fault(row, f"The denominator of {targets.describe(row, design)} adds up to zero.")
    advice = "is zero, or zero but for rounding, so it has no CV. Give it a `standard_error` or a `margin_of_error`."
    for row in np.flatnonzero(varies & (targets.limit == 0)).tolist():
        yield targets.fault(row, f"The total of {targets.describe(row, design)} {advice}")


def _unknown_names(entries: Sequence[Precision], design: Design, variables: dict[str, int]) -> Iterator[Fault]:
    named = {entry.domain for entry in entries if entry.domain is not None}
    values = {name: set(domain.values) for name in named if (domain := design.domain(name))}
    for position, entry in enumerate(entries):
        at = f"/precision/{position}"
        if entry.variable is not None and entry.variable not in variables:
            hint = suggestion(entry.variable, variables)
            yield Fault(f"{at}/variable", f"There is no variable {quoted(entry.variable)}.{hint}")
        if entry.domain is not None and entry.domain not in values:
            yield design.unknown_domain(entry.domain, f"{at}/domain")
        elif entry.domain is not None and entry.value is not None and entry.value not in values[entry.domain]:
            yield design.unknown_value(entry.domain, entry.value, f"{at}/value")


def _winning_entries(
    entries: Sequence[Precision], positions: list[int], variables: dict[str, int], domain: Labels | None
) -> Ints:
    """Variables × domain values: the last entry that names each estimate, or -1."""
    codes = {value: code for code, value in enumerate(domain.values)} if domain else {}
    winner = np.full((len(variables), max(len(codes), 1)), -1, np.intp)
    for position in positions:
        entry = entries[position]
        row = slice(None) if entry.variable is None else variables[entry.variable]
        winner[row, slice(None) if entry.value is None else codes[entry.value]] = position
    return winner


def _block(model: VarianceModel, name: str | None, domain: Labels | None, winner: Ints, is_cv: Bools) -> _Block:
    design = model.design
    code, variable = (winner.T >= 0).nonzero()
    entry = winner[variable, code]
    estimate, divisor = design.totals(domain)[variable, code], np.ones(len(code))
    level = np.abs(estimate)
    if not design.only_totals:
        estimate, divisor = design.estimates(domain)[variable, code], design.divisors(domain)[variable, code]
        level /= divisor
    lacking = np.isnan(level) & is_cv[entry]
    if lacking.any():
        among = np.isin(domain.codes, code[lacking]) if domain else None
        design.require_means(np.unique(variable[lacking]), "a CV target", among)
    sources = [matrix for matrix in (model.coefficients, model.between) if matrix is not None]
    # Istat's tables state the national targets as those of a domain with one value.
    if domain is None or len(domain.values) == 1:
        model.require_spread(variable)
        rows: list[Matrix] = [source[variable] for source in sources]
        if not design.only_totals:
            rows = [own / (divisor * divisor)[:, None] for own in rows]
        values = [domain.values[0] if domain else None] * len(entry)
        return _Block(entry, variable, name, values, estimate, level, rows)

    model.require_spread(np.unique(variable), np.isin(domain.codes, code))
    rows = _gathered(sources, variable, domain.codes, code, divisor)
    return _Block(entry, variable, name, [domain.values[c] for c in code.tolist()], estimate, level, rows)


def _gathered(sources: Sequence[Floats], variable: Ints, codes: Ints, code: Ints, divisor: Floats) -> list[Matrix]:
    """From each matrix of variables × strata, a row for each variable with the strata that have its code."""
    counts = np.bincount(codes)
    row, place = runs(counts[code])
    stratum = np.argsort(codes, kind="stable")[(counts.cumsum() - counts)[code][row] + place]
    matrices = []
    for source in sources:
        entries = (
            source[variable[row], stratum] / divisor[row] ** 2,
            stratum.copy(),
            np.append(0, counts[code].cumsum()),
        )
        matrices.append(csr_array(entries, shape=(len(code), len(codes))))
        matrices[-1].eliminate_zeros()
    return matrices
