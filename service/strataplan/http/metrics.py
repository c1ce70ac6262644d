"""Prometheus metrics. Every label takes its values from a fixed set."""

import os
from collections.abc import Iterable

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, generate_latest, multiprocess

from strataplan.http.job import Observation

MEDIA_TYPE = "text/plain; version=0.0.4; charset=utf-8"
_SECONDS = (0.001, 0.005, 0.025, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60)
_CELLS = tuple(10.0**power for power in range(1, 8))
_GAPS = (0, 1e-6, 1e-4, 1e-3, 0.005, 0.01, 0.05, 0.25)


class Metrics:
    def __init__(self) -> None:
        self._registry = registry = CollectorRegistry()
        self.requests = Counter(
            "strataplan_http_requests_total", "Requests answered.", ("route", "method", "status"), registry=registry
        )
        self.latency = Histogram(
            "strataplan_http_request_duration_seconds",
            "Time to answer.",
            ("route", "status"),
            buckets=_SECONDS,
            registry=registry,
        )
        self.in_flight = Gauge(
            "strataplan_http_requests_in_flight",
            "Requests being answered.",
            multiprocess_mode="livesum",
            registry=registry,
        )
        self.allocations = Counter(
            "strataplan_allocations_total",
            "Allocation requests, by status or problem code.",
            ("method", "outcome"),
            registry=registry,
        )
        self._solve = Histogram(
            "strataplan_solve_duration_seconds",
            "Time to solve and check.",
            ("method",),
            buckets=_SECONDS,
            registry=registry,
        )
        self._size = Histogram("strataplan_problem_cells", "Strata times variables.", buckets=_CELLS, registry=registry)
        self._gap = Histogram(
            "strataplan_optimality_gap_ratio",
            "Relative gap to the lower bound.",
            ("method",),
            buckets=_GAPS,
            registry=registry,
        )
        self._fallbacks = Counter(
            "strataplan_solver_fallbacks_total",
            "Solves that cvxpy took over from the native solver.",
            registry=registry,
        )

    def observe(self, observations: Iterable[Observation]) -> None:
        for seen in observations:
            self._solve.labels(seen.method).observe(seen.seconds)
            self._size.observe(seen.strata * seen.variables)
            if seen.gap is not None:
                self._gap.labels(seen.method).observe(seen.gap)
            if seen.fell_back:
                self._fallbacks.inc()

    def exposition(self) -> bytes:
        if "PROMETHEUS_MULTIPROC_DIR" not in os.environ:
            return generate_latest(self._registry)
        of_all_workers = CollectorRegistry()
        multiprocess.MultiProcessCollector(of_all_workers)
        return generate_latest(of_all_workers)
