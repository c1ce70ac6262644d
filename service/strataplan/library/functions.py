"""A function for each operation. Its keywords are the fields of that operation's request."""

# So that `help` shows the aliases' short names.
from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Protocol, TypeAlias

from strataplan.library.answer import Answer
from strataplan.library.calling import call
from strataplan.library.keywords import public
from strataplan.methods.registry import METHODS
from strataplan.model.errors import Fault, Invalid, quoted, suggestion


class _Frame(Protocol):
    """A pandas, polars or Arrow frame."""

    @property
    def columns(self) -> Any: ...


Table: TypeAlias = str | os.PathLike[str] | bytes | Sequence[Mapping[str, Any]] | Mapping[str, Any] | _Frame
Names: TypeAlias = str | Sequence[str]
Fields: TypeAlias = Mapping[str, Any]
Entries: TypeAlias = str | Fields | Sequence[str | Fields]
Cuts: TypeAlias = Mapping[str, float | Iterable[float]]


@public
def allocate(
    method: str,
    strata: Table | Answer,
    *,
    precision: Table | None = None,
    sample_size: int | None = None,
    budget: float | None = None,
    variables: Entries | None = None,
    fixed_cost: float | None = None,
    options: Fields | None = None,
    variable: str | None = None,
    q: float | None = None,
    basis: str | None = None,
    percentile: float | None = None,
    only_present: bool | None = None,
    groups: Mapping[str, str] | None = None,
    weighting: str | None = None,
    domain_limits: Sequence[Fields] | None = None,
    title: str | None = None,
    files: Fields | None = None,
) -> Answer:
    """How many units to sample in each stratum, by one method.

    >>> import strataplan
    >>> strata = {"population": [100, 100, 100], "cost": [8, 4, 1], "mean": [10, 20, 20], "sd": [3.33, 3.54, 11.73]}
    >>> strataplan.allocate("optimum", strata, precision=[{"cv": 0.02}]).tables["strata"]["sample_size"]
    [16, 24, 99]
    """
    fields = {name: value for name, value in locals().items() if name != "method"}
    if not isinstance(method, str) or method not in METHODS:
        hint = suggestion(str(method), METHODS) or f" The methods are: {', '.join(METHODS)}."
        raise Invalid(Fault("/method", f"There is no method {quoted(method)}.{hint}"))
    return call(method, fields)


@public
def evaluate(
    strata: Table | Answer,
    *,
    precision: Table | None = None,
    sample_size: int | None = None,
    budget: float | None = None,
    variables: Entries | None = None,
    fixed_cost: float | None = None,
    options: Fields | None = None,
    title: str | None = None,
    files: Fields | None = None,
) -> Answer:
    """The precision and cost of strata that each have a `sample_size`.

    >>> import strataplan
    >>> strata = [{"population": 1000, "mean": 10, "sd": 5, "sample_size": 100}]
    >>> round(strataplan.evaluate(strata).tables["estimates"]["cv"][0], 4)
    0.0474
    """
    return call("evaluate", locals())


@public
def compare(
    strata: Table | Answer,
    *,
    methods: str | Sequence[str | Fields] | None = None,
    precision: Table | None = None,
    sample_size: int | None = None,
    budget: float | None = None,
    same_cost_as_first: bool | None = None,
    variables: Entries | None = None,
    fixed_cost: float | None = None,
    options: Fields | None = None,
    variable: str | None = None,
    q: float | None = None,
    basis: str | None = None,
    percentile: float | None = None,
    only_present: bool | None = None,
    groups: Mapping[str, str] | None = None,
    weighting: str | None = None,
    domain_limits: Sequence[Fields] | None = None,
    title: str | None = None,
    files: Fields | None = None,
) -> Answer:
    """Several methods on one design; by default, all that apply.

    >>> import strataplan
    >>> strata = {"population": [900, 100], "mean": [10, 90], "sd": [4, 60]}
    >>> answer = strataplan.compare(strata, methods=["proportional", "neyman"], precision=[{"cv": 0.05}])
    >>> answer.tables["summary"]["sample_size"]
    [317, 78]
    """
    return call("compare", locals())


@public
def frontier(
    strata: Table | Answer,
    *,
    method: str,
    budgets: Iterable[float] | None = None,
    sample_sizes: Iterable[int] | None = None,
    points: int | None = None,
    precision: Table | None = None,
    sample_size: int | None = None,
    budget: float | None = None,
    variables: Entries | None = None,
    fixed_cost: float | None = None,
    options: Fields | None = None,
    variable: str | None = None,
    q: float | None = None,
    basis: str | None = None,
    percentile: float | None = None,
    only_present: bool | None = None,
    groups: Mapping[str, str] | None = None,
    weighting: str | None = None,
    domain_limits: Sequence[Fields] | None = None,
    title: str | None = None,
    files: Fields | None = None,
) -> Answer:
    """What precision each of `budgets` or `sample_sizes` buys, or `points` spread over their range.

    >>> import strataplan
    >>> strata = {"population": [1000], "mean": [10], "sd": [5]}
    >>> answer = strataplan.frontier(strata, method="neyman", budgets=[100, 500])
    >>> [round(cv, 4) for cv in answer.tables["points"]["max_cv"]]
    [0.0474, 0.0158]
    """
    return call("frontier", locals())


@public
def summarise(
    units: Table,
    *,
    stratify_by: Names,
    variables: Names | None = None,
    domains: Names | None = None,
    cuts: Cuts | None = None,
    weight: str | None = None,
    population: str | None = None,
    cluster: str | None = None,
    covariance: bool | None = None,
    assurance: float | None = None,
    files: Fields | None = None,
) -> Answer:
    """A frame or a pilot, as a table of strata.

    >>> import strataplan
    >>> units = {"region": ["north", "north", "south"], "pay": [10, 20, 7]}
    >>> strataplan.summarise(units, stratify_by="region", variables="pay").tables["strata"]["mean_pay"]
    [15.0, 7.0]
    """
    return call("summarise", locals())


@public
def stratify(
    units: Table,
    *,
    variables: Names,
    sample_size: int,
    strata_count: int,
    candidates: Names | None = None,
    options: Fields | None = None,
    files: Fields | None = None,
) -> Answer:
    """Kim's candidate stratifications of a frame, ranked. For the best strata, see `design`.

    >>> import strataplan
    >>> answer = strataplan.stratify({"pay": range(1, 41)}, variables="pay", sample_size=8, strata_count=2)
    >>> answer.tables["strata"]["population"]
    [21, 19]
    """
    return call("stratify", locals())


@public
def design(
    units: Table,
    *,
    variables: Entries | None = None,
    precision: Table | None = None,
    sample_size: int | None = None,
    budget: float | None = None,
    domains: Names | None = None,
    stratify_by: Names | None = None,
    cut_by: Names | None = None,
    strata_count: int | None = None,
    min_population: int | None = None,
    take_all: str | None = None,
    history: Table | None = None,
    history_weight: str | None = None,
    predictors: Names | None = None,
    assurance: float | None = None,
    residuals: Mapping[str, Fields] | None = None,
    estimator: Fields | None = None,
    clusters: Fields | None = None,
    cost: float | str | None = None,
    response_rate: float | str | None = None,
    fixed_cost: float | None = None,
    id: Names | None = None,
    selection: Fields | None = None,
    assignments: bool | None = None,
    method: str | None = None,
    options: Fields | None = None,
    variable: str | None = None,
    q: float | None = None,
    basis: str | None = None,
    percentile: float | None = None,
    only_present: bool | None = None,
    weighting: str | None = None,
    domain_limits: Sequence[Fields] | None = None,
    title: str | None = None,
    files: Fields | None = None,
) -> Answer:
    """The best strata of a frame with their sizes; with `selection`, the sample too.

    >>> import strataplan
    >>> units = {"staff": [5] * 30 + [80] * 10}
    >>> answer = strataplan.design(
    ...     units, variables="staff", cut_by="staff", strata_count=2, sample_size=10, residuals={"staff": {"sd": 1}}
    ... )
    >>> answer.tables["strata"]["population"]
    [30, 10]
    """
    return call("design", locals())


@public
def draw(
    units: Table,
    strata: Table | Answer | None = None,
    *,
    sample_size: int | None = None,
    id: Names | None = None,
    selection: Fields | None = None,
    stratify_by: Names | None = None,
    cuts: Cuts | None = None,
    within: Names | None = None,
    stage: str | None = None,
    files: Fields | None = None,
) -> Answer:
    """The units to visit: those of a plan, or `sample_size` from the frame or from each `stratify_by` group.

    >>> import strataplan
    >>> units = {"firm": ["A01", "A02", "A03", "A04"], "region": ["north"] * 4}
    >>> plan = [{"id": "north", "sample_size": 2}]
    >>> answer = strataplan.draw(units, plan, id="firm", stratify_by="region", selection={"seed": "2027"})
    >>> answer.tables["sample"]["weight"]
    [2.0, 2.0]
    """
    return call("draw", locals())


@public
def verify(
    units: Table,
    strata: Table | Answer,
    *,
    variables: Entries | None = None,
    precision: Table | None = None,
    domains: Names | None = None,
    replicates: int | None = None,
    history: Table | None = None,
    history_weight: str | None = None,
    predictors: Names | None = None,
    assurance: float | None = None,
    residuals: Mapping[str, Fields] | None = None,
    estimator: Fields | None = None,
    clusters: Fields | None = None,
    cost: float | str | None = None,
    response_rate: float | str | None = None,
    fixed_cost: float | None = None,
    id: Names | None = None,
    selection: Fields | None = None,
    stratify_by: Names | None = None,
    cuts: Cuts | None = None,
    options: Fields | None = None,
    title: str | None = None,
    files: Fields | None = None,
) -> Answer:
    """What a plan delivers on a frame. A saved design supplies what is not given, but for its history.

    >>> import strataplan
    >>> plan = strataplan.design({"pay": range(1, 101)}, variables="pay", precision={"cv": 0.1})
    >>> strataplan.verify({"pay": range(101, 201)}, plan).tables["estimates"]["met"]
    [True]
    """
    return call("verify", locals())
