"""Seeded synthetic designs, with the awkward cases mixed in."""

import os

import numpy as np

from tests.support.oracle import Oracle


def seeds(count):
    """Set TEST_SEED_FACTOR for a longer hunt."""
    return range(count * int(os.environ.get("TEST_SEED_FACTOR", "1")))


def random_design(random, strata, variables, largest):
    """Small enough to enumerate when largest ** strata is."""
    costs = [
        np.ones(strata),
        random.integers(1, 6, strata),
        random.uniform(1, 5, strata),
        random.uniform(1, 5, strata).round(2),
        10 ** random.uniform(0, 6, strata),
    ][random.integers(5)]
    rows = []
    for cost in costs:
        population = int(random.integers(0 if random.random() < 0.1 else largest // 2, largest + 1))
        sd = random.lognormal(0, 1, variables) * (random.random(variables) < 0.8)
        row = {"population": population, "cost": float(cost), "sd": sd.tolist()}
        row["mean"] = random.uniform(1, 3, variables).tolist()
        row["domains"] = {"region": str(random.integers(2)), "trade": str(random.integers(2))}
        oddities = [
            {"take_all": True},
            {"max": int(random.integers(1, largest))},
            {"min": int(random.integers(largest // 2))},
            {"response_rate": float(random.uniform(0.6, 1))},
        ]
        rows.append(row | (oddities[random.integers(4)] if random.random() < 0.25 else {}))
    if strata > 2 and random.random() < 0.2:
        rows[1] = rows[0]
    options = {"min_per_stratum": int(random.choice([0, 1, 2])), "fpc": bool(random.random() < 0.8)}
    return {"strata": rows, "options": options, "fixed_cost": float(random.choice([0, 7.5]))}


def some_allocation(random, design):
    oracle = Oracle(design)
    least = np.minimum(np.maximum(oracle.lower, 1), oracle.upper)
    return np.where(
        random.random(len(least)) < random.choice([0, 0.2, 1], p=[0.7, 0.25, 0.05]),
        oracle.upper,
        random.integers(least, oracle.upper + 1),
    )


def reachable_targets(random, design, domains=(None, "region", "trade")):
    """Limits near one allocation's variances: some tie exactly, and some leave room only for a census."""
    oracle, sizes, entries = Oracle(design), some_allocation(random, design), []
    for domain in domains[: random.integers(1, len(domains) + 1)]:
        for value in sorted({stratum["domains"][domain] for stratum in design["strata"]}) if domain else [None]:
            for variable in range(oracle.sd.shape[1]):
                variance = oracle.variance(sizes, variable, domain, value) * random.choice([1, random.uniform(1, 1.5)])
                place = {"domain": domain, "value": value} if domain else {}
                entries.append({"variable": f"y{variable + 1}", "variance": float(variance) or 1e-12, **place})
    return entries


def size_or_budget(random, design):
    sizes = some_allocation(random, design)
    if random.random() < 0.4:
        return {"sample_size": int(sizes.sum())}
    return {"budget": float(Oracle(design).spent(sizes) * random.choice([1, random.uniform(1, 1.1)]))}


def domain_limits(random, design):
    oracle, sizes = Oracle(design), some_allocation(random, design)
    limits = []
    for domain in ("region", "trade")[: random.integers(1, 3)]:
        value = design["strata"][0]["domains"][domain]
        count = int(sizes @ oracle.members(domain, value))
        bounds = [{"min": count}, {"max": count}, {"min": count, "max": count}][random.integers(3)]
        limits.append({"domain": domain, "value": value, **bounds})
    return limits
