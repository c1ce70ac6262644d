"""Prometheus metrics. Every label takes its values from a fixed set."""

import os
import threading
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, generate_latest, multiprocess, values

from strataplan.http.job import Observation
from strataplan.http.server.shared import Seat

MEDIA_TYPE = "text/plain; version=0.0.4; charset=utf-8"
_SECONDS = (0.001, 0.005, 0.025, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60)
_CELLS = tuple(10.0**power for power in range(1, 8))
_GAPS = (0, 1e-6, 1e-4, 1e-3, 0.005, 0.01, 0.05, 0.25)
_CHECK_SECONDS = 0.05


class Metrics:
    """Each process counts in files of its own, in one folder. If they are removed, it starts again from zero."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._changing = folder, threading.Lock()
        self.working = True
        self._open()

    def _open(self) -> None:
        self._folder.mkdir(0o700, parents=True, exist_ok=True)
        if self._folder.lstat().st_uid != os.getuid():
            raise PermissionError("Another user has made the folder.")
        os.environ["PROMETHEUS_MULTIPROC_DIR"] = str(self._folder)
        values.ValueClass = values.MultiProcessValue()
        self._instruments = _Instruments()
        self._files, self._checked_at = [*self._folder.glob(f"*_{os.getpid()}.db")], time.monotonic()

    def mend(self, at_once: bool = True) -> None:
        if at_once or time.monotonic() > self._checked_at + _CHECK_SECONDS:
            with self._changing:
                self._checked_at = time.monotonic()
                try:
                    if not self.working or not all(map(Path.exists, self._files)):
                        self._open()
                    self.working = True
                except OSError:
                    self.working = False

    def set_in_flight(self, seat: Seat) -> None:
        with self._changing:
            self._instruments.in_flight.set(seat.in_flight)

    def count(self, route: str, verb: str, status: int, seconds: float, seen: Iterable[Observation]) -> None:
        self.mend(at_once=False)
        with self._changing, suppress(OSError):
            self._instruments.requests.labels(route, verb, status).inc()
            self._instruments.latency.labels(route, status).observe(seconds)
            self._instruments.observe(seen)

    def count_allocation(self, method: str, outcome: str) -> None:
        with self._changing, suppress(OSError):
            self._instruments.allocations.labels(method, outcome).inc()

    def forget_gauges(self, pid: int) -> None:
        with suppress(OSError):
            multiprocess.mark_process_dead(pid, str(self._folder))

    def exposition(self) -> bytes:
        self.mend()
        of_all_workers = CollectorRegistry()
        multiprocess.MultiProcessCollector(of_all_workers, str(self._folder))
        return generate_latest(of_all_workers)


class _Instruments:
    def __init__(self) -> None:
        registry = CollectorRegistry()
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
