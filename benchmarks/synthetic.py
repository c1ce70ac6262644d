"""Seeded synthetic surveys. No figure here describes a real firm."""

import numpy as np


def business_survey(strata, variables, density, seed=0, cv=0.1):
    """Strata are size classes: few large firms, many small ones. Each makes a share `density` of the products."""
    random = np.random.default_rng(seed)
    firm_size = 1 + random.pareto(1.3, strata)
    population = np.ceil(4 + random.gamma(2, 150, strata) / firm_size**0.7)
    made = random.random((strata, variables)) < density
    made[random.integers(strata, size=variables), np.arange(variables)] = True
    makers = random.uniform(0.02, 0.6, made.shape)
    output = made * firm_size[:, None] * random.gamma(2, 50, made.shape)
    # A firm makes the product or not; among makers, output has a CV of 0.8.
    mean, sd = makers * output, output * np.sqrt(makers * (1.64 - makers))
    columns = population.tolist(), random.integers(1, 6, strata).tolist(), mean.round(4).tolist(), sd.round(4).tolist()
    rows = [{"population": int(n), "cost": c, "mean": m, "sd": s} for n, c, m, s in zip(*columns, strict=True)]
    return {"strata": rows, "precision": [{"cv": cv}]}


def with_domains(survey, domains, cv=0.15):
    rows = [row | {"domains": {"area": str(position % domains)}} for position, row in enumerate(survey["strata"])]
    return {"strata": rows, "precision": [{"domain": "area", "cv": cv}]}


def with_crossing_domains(survey, domains, cv=0.15, seed=0):
    """As many trades as areas, drawn at random so that the two types cross."""
    crossed = with_domains(survey, domains, cv)
    trades = np.random.default_rng(seed).integers(domains, size=len(crossed["strata"])).tolist()
    for row, trade in zip(crossed["strata"], trades, strict=True):
        row["domains"]["trade"] = trade
    crossed["precision"].append({"domain": "trade", "cv": cv})
    return crossed


def one_variable(strata, seed=0):
    random = np.random.default_rng(seed)
    mean = random.lognormal(3, 1, strata)
    columns = {
        "population": random.integers(50, 50_000, strata),
        "cost": random.uniform(1, 9, strata).round(2),
        "mean": mean,
        "sd": mean * random.uniform(0.3, 2, strata),
    }
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return {"strata": [dict(zip(columns, row, strict=True)) for row in rows]}


def frame(units, seed=0):
    """Firms with skewed, correlated staff and turnover."""
    random = np.random.default_rng(seed)
    staff = np.ceil(random.lognormal(1.6, 1.1, units))
    turnover = (staff * random.lognormal(4.3, 0.45, units)).round(1)
    region = random.choice(["east", "north", "south"], units, p=[0.5, 0.2, 0.3])
    size = np.array(["small", "medium", "large"])[np.searchsorted([9, 49], staff)]
    rows = zip(region.tolist(), size.tolist(), staff.astype(int).tolist(), turnover.tolist(), strict=True)
    return [dict(zip(("region", "size", "staff", "turnover"), row, strict=True)) for row in rows]


def household_survey(strata, variables, regions, cv, seed=0):
    """Villages of 60 to 200 households. Every variable has a target in every region."""
    random = np.random.default_rng(seed)
    clusters = random.integers(40, 600, strata)
    mean = random.lognormal(0, 0.4, (strata, variables))
    columns = {
        "population": clusters * random.integers(60, 200, strata),
        "clusters": clusters,
        "mean": mean,
        "sd": mean * random.uniform(0.6, 2.5, mean.shape),
        "icc": random.uniform(0.01, 0.2, variables) * random.uniform(0.5, 1.5, mean.shape),
        "cluster_cost": 50 * random.integers(4, 17, strata),
        "cost": 5 * random.integers(3, 11, strata),
    }
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return {
        "strata": [
            dict(zip(columns, own, strict=True), domains={"region": at % regions}) for at, own in enumerate(rows)
        ],
        "precision": [{"domain": "region", "cv": cv}],
    }


def firms(count, seed=0):
    """Three skewed columns that go with a firm's size."""
    random = np.random.default_rng(seed)
    size = random.normal(size=count)
    return {
        "turnover": np.exp(5 + 1.4 * size + random.normal(0, 0.6, count)),
        "staff": np.ceil(np.exp(1 + size + random.normal(0, 0.5, count))),
        "exports": np.exp(3 + size + random.normal(0, 1, count)),
    }


def as_csv(survey):
    names = range(1, len(survey["strata"][0]["sd"]) + 1)
    lines = [["population", "cost", *(f"{field}_y{j}" for field in ("mean", "sd") for j in names)]]
    lines += [[row["population"], row["cost"], *row["mean"], *row["sd"]] for row in survey["strata"]]
    return "".join(",".join(map(str, line)) + "\n" for line in lines).encode()
