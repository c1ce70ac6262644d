"""The textbook variance formula and exhaustive search, sharing no code with the service."""

import itertools
import math

import numpy as np


class Oracle:
    """For requests whose strata give `sd`, and whose precision entries give `cv` or `variance`."""

    def __init__(self, request):
        self.request, self.strata, options = request, request["strata"], request.get("options", {})
        self.population, self.cost = self._column("population"), self._column("cost", 1)
        self.rate, take_all = self._column("response_rate", 1), self._column("take_all", 0) > 0
        self.upper = np.minimum(self._column("max", math.inf), self.population)
        least = np.minimum(self._column("min", options.get("min_per_stratum", 2)), self.upper)
        self.lower = np.where(take_all, self.population, least)
        self.fpc = take_all | options.get("fpc", True)
        self.sd = np.array([np.atleast_1d(stratum["sd"]) for stratum in self.strata], float)
        self.mean = np.array([np.atleast_1d(stratum.get("mean", stratum["sd"])) for stratum in self.strata], float)
        self.totals = self.population @ self.mean

    def _column(self, name, default=None):
        return np.array([stratum.get(name, default) for stratum in self.strata], float)

    def members(self, domain, value):
        return np.array([domain is None or stratum["domains"][domain] == value for stratum in self.strata])

    def variance(self, sizes, variable, domain=None, value=None):
        """`sizes` is one allocation, or one in each row."""
        sizes, total = np.asarray(sizes, float), 0.0
        for h in np.flatnonzero(self.members(domain, value) & (self.sd[:, variable] > 0) & (self.population > 0)):
            responding, population = sizes[..., h] * self.rate[h], self.population[h]
            with np.errstate(divide="ignore"):
                total += population * self.sd[h, variable] ** 2 * (population - self.fpc[h] * responding) / responding
        return total + np.zeros(sizes.shape[:-1])

    def limits(self):
        found = {}
        for entry in self.request.get("precision", []):
            domain = entry.get("domain")
            variables = [int(entry["variable"][1:]) - 1] if "variable" in entry else range(self.sd.shape[1])
            values = {stratum["domains"][domain] for stratum in self.strata} if domain else [None]
            for variable, value in itertools.product(variables, [entry["value"]] if "value" in entry else values):
                total = (self.population * self.mean[:, variable]) @ self.members(domain, value)
                found[variable, domain, value] = entry.get("variance") or (entry["cv"] * total) ** 2
        return found

    def worst_ratio(self, sizes):
        shares = [self.variance(sizes, *key) / (limit or 1) for key, limit in self.limits().items()]
        return np.sqrt(np.max(shares, axis=0))

    def spent(self, sizes):
        return self.request.get("fixed_cost", 0) + np.asarray(sizes) @ self.cost

    def within_limits(self, sizes):
        """The bounds, the domain limits, and the size or the budget."""
        sizes = np.asarray(sizes)
        allowed = ((sizes >= self.lower) & (sizes <= self.upper)).all(axis=-1)
        for limit in self.request.get("domain_limits", []):
            count = sizes @ self.members(limit["domain"], limit["value"])
            allowed &= (count >= limit.get("min", 0)) & (count <= limit.get("max", math.inf))
        if "sample_size" in self.request:
            allowed &= sizes.sum(axis=-1) == self.request["sample_size"]
        return allowed & (self.spent(sizes) <= self.request.get("budget", math.inf) * (1 + 1e-12))

    def every_allocation(self):
        ranges = [np.arange(low, high + 1) for low, high in zip(self.lower, self.upper, strict=True)]
        grid = np.stack(np.meshgrid(*ranges, indexing="ij"), axis=-1).reshape(-1, len(ranges))
        return grid[self.within_limits(grid)]

    def least_cost(self):
        grid = self.every_allocation()
        return self.spent(grid[self.worst_ratio(grid) <= 1 + 5e-13]).min(initial=math.inf)
