"""A synthetic frame, and the errors of its estimates worked out with no code of the service's."""

import numpy as np

from tests.support.api import table


def firms(count=400, seed=0):
    """Columns: pay goes with staff, at a rate that differs by region."""
    random = np.random.default_rng(seed)
    region = random.choice(["north", "south"], count)
    staff = np.ceil(random.lognormal(2, 1, count))
    return {
        "id": np.arange(count),
        "region": region,
        "trade": random.choice(["shop", "mill", "farm"], count),
        "staff": staff,
        "floor": (20 + staff * random.uniform(1, 9, count)).round(1),
        "wages": (staff * np.where(region == "north", 30, 45) * random.lognormal(0, 0.3, count)).round(1),
    }


def records(frame):
    return table(**{name: np.asarray(column).tolist() for name, column in frame.items()})


def masks(frame, strata):
    """Each stratum's units."""

    def meets(values, condition):
        if "is" in condition:
            return values == condition["is"]
        return (values > condition.get("above", -np.inf)) & (values <= condition.get("up_to", np.inf))

    everyone = [np.ones(len(frame["id"]), bool)]
    return [np.all(everyone + [meets(frame[name], own) for name, own in s["rule"].items()], axis=0) for s in strata]


def simple_error(frame, strata, z, residual=0):
    """Of the total of z, whose units have these residual variances."""
    residual, variance = np.broadcast_to(residual, len(z)), 0
    for stratum, mask in zip(strata, masks(frame, strata), strict=True):
        count, spread = mask.sum(), (z[mask].var(ddof=1) if mask.sum() > 1 else 0) + residual[mask].mean()
        variance += count**2 * (1 / stratum["sample_size"] - 1 / count) * spread
    return np.sqrt(variance)


def estimates(document):
    return {(estimate["variable"], estimate["value"]): estimate for estimate in document["estimates"]}
