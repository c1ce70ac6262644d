"""Limits on the number of units in a domain, as quotas for the solvers."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from strataplan.model.arrays import Floats, sparse, stack
from strataplan.model.errors import Fault, Infeasible, Invalid, quoted, refuse
from strataplan.model.request import Request
from strataplan.solvers import whole
from strataplan.solvers.programme import Programme, Quotas


def quotas(request: Request) -> Quotas | None:
    """An entry without a `value` holds for each value. Where two entries name one value, both hold."""
    design, entries = request.design, request.parameters.get("domain_limits")
    if not entries:
        return None
    if request.options.solver == "native":
        raise Invalid(Fault("/options/solver", "`domain_limits` are solved through cvxpy. Use `auto` or `cvxpy`."))
    members, least, most, faults = [], [], [], list[Fault]()
    for name in dict.fromkeys(entry["domain"] for entry in entries):
        limits = {at: entry for at, entry in enumerate(entries) if entry["domain"] == name}
        domain = design.require_domain(name, f"/domain_limits/{min(limits)}/domain")
        smallest, largest = domain.sum(np.array([design.lower, design.upper]))
        floor, ceiling, codes = smallest.copy(), largest.copy(), {value: at for at, value in enumerate(domain.values)}
        for position, entry in limits.items():
            if "value" in entry and entry["value"] not in codes:
                refuse([design.unknown_value(name, entry["value"], f"/domain_limits/{position}/value")])
            chosen = np.array([codes[entry["value"]]]) if "value" in entry else np.arange(len(codes))
            values = [domain.values[code] for code in chosen]
            faults += _contradictions(position, entry, values, floor[chosen], ceiling[chosen])
            floor[chosen] = np.maximum(floor[chosen], entry.get("min", 0))
            ceiling[chosen] = np.minimum(ceiling[chosen], entry.get("max", np.inf))
        binding = np.flatnonzero((floor > smallest) | (ceiling < largest))
        count = len(design.ids)
        members.append(csr_array((np.ones(count), (domain.codes, np.arange(count))))[binding])
        least.append(floor[binding])
        most.append(ceiling[binding])
    refuse(faults, Infeasible)
    found = Quotas(sparse(stack([*members])), np.concatenate(least), np.concatenate(most))
    return found if found.most.size else None


def extremes(programme: Programme) -> tuple[Floats, Floats]:
    """The cheapest and the dearest whole sizes that the bounds and quotas allow."""
    quotas, bounds = programme.quotas, (programme.lower, programme.upper)
    if quotas is None:
        return bounds
    smallest, largest = (whole.extreme_within(quotas, sign * programme.cost, *bounds) for sign in (1, -1))
    if smallest is None or largest is None:
        message = "These limits contradict each other, or leave no unit for a stratum in which a target varies."
        raise Infeasible(Fault("/domain_limits", message))
    return smallest, largest


def _contradictions(
    position: int, entry: Mapping[str, Any], values: Sequence[str], floor: Floats, ceiling: Floats
) -> Iterator[Fault]:
    for field, wrong, reachable, complaint in (
        ("min", entry.get("min", 0) > ceiling, ceiling, "allow at most"),
        ("max", entry.get("max", np.inf) < floor, floor, "need at least"),
    ):
        for at in np.flatnonzero(wrong)[:3]:
            message = f"The bounds and earlier limits of {quoted(values[at])} {complaint} {reachable[at]:.0f} units."
            yield Fault(f"/domain_limits/{position}/{field}", message, float(reachable[at]))
