"""gunicorn, configured from the settings."""

import gc
import ipaddress
import math
import os
import resource
import shutil
import socket
import tempfile
from pathlib import Path
from typing import Any

from flask import Flask
from gunicorn import glogging, util
from gunicorn.app.base import BaseApplication
from gunicorn.arbiter import Arbiter

from strataplan.http import logs
from strataplan.http.app import create_app
from strataplan.http.job import Reply
from strataplan.http.keys import Keys
from strataplan.http.metrics import Metrics
from strataplan.http.recording import record
from strataplan.http.server import client, slots, turns
from strataplan.http.server.preload import preload
from strataplan.http.server.shared import Shared
from strataplan.http.server.worker import PROBE_THREADS, Worker, connection_limit
from strataplan.http.settings import Settings
from strataplan.model.errors import Malformed, Problem

# Every kind of waiting is bounded, and has its threads. These are for the rest, such as refusals and pages.
_SPARE_THREADS = 32
_LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"json": {"()": logs.ServerFormatter}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "json"}},
    "root": {"level": "WARNING", "handlers": ["stderr"]},
    "loggers": {
        "gunicorn.error": {"level": "INFO", "handlers": ["stderr"], "propagate": False},
        "gunicorn.access": {"level": "CRITICAL", "handlers": [], "propagate": False},
    },
}


def warn_if_open(settings: Settings) -> None:
    if not Keys(settings).required and not _is_loopback(settings.host):
        logs.write("warning", "start", message="Listening beyond loopback without keys. Set STRATAPLAN_API_KEYS.")


def announce_shares(settings: Settings) -> None:
    shares = settings.shares
    asked = settings.workers, settings.heavy_slots or settings.workers, settings.max_memory_bytes or shares.slot_bytes
    given = {"workers": shares.workers, "heavy_slots": shares.slots, "max_memory_bytes": shares.slot_bytes}
    logs.write("info", "start", **given, total_memory_bytes=settings.total_memory_bytes)
    if shares.total_bytes > settings.total_memory_bytes:
        message = f"The service may need {shares.total_bytes:,} bytes of memory, which is more than it has."
        logs.write("warning", "start", message=message)
    elif lowered := [name for name, wanted in zip(given, asked, strict=True) if given[name] < wanted]:
        logs.write("warning", "start", message=f"Lowered to fit in the memory: {', '.join(lowered)}.")


def serve(settings: Settings) -> None:
    warn_if_open(settings)
    announce_shares(settings)
    # A core file would put a request on disk.
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    preload(heavy=False)
    runtime, master = Path(tempfile.mkdtemp(prefix="strataplan-")), os.getpid()
    util.write_error = _write_problem
    try:
        _DrainingArbiter(_Application(settings, runtime)).run()
    finally:
        # Workers are forked inside `run`, and leave through here too.
        if os.getpid() == master:
            shutil.rmtree(runtime, ignore_errors=True)


class _Application(BaseApplication):  # type: ignore[misc]
    def __init__(self, settings: Settings, runtime: Path) -> None:
        self.settings, self._runtime = settings, runtime
        waiting = settings.shares.slots + slots.WAITERS_PER_WORKER + turns.MOST_QUEUED + client.MOST_WAITED_FOR
        self._threads = waiting + _SPARE_THREADS
        self.shared = Shared(settings.shares.workers, self._threads + PROBE_THREADS)
        self._measured = Metrics(runtime)
        super().__init__()

    def load_config(self) -> None:
        settings = self.settings
        configuration = {
            "bind": settings.bind,
            "workers": settings.shares.workers,
            "worker_class": Worker,
            "threads": self._threads,
            "worker_connections": connection_limit(),
            "graceful_timeout": math.ceil(settings.drain_seconds + settings.deadline_seconds) + 5,
            # Longer than the idle timeout of common proxies, which should be the side that closes.
            "keepalive": 75,
            # It would go round the time limits of a client's socket.
            "sendfile": False,
            "control_socket_disable": True,
            "logconfig_dict": _LOGGING,
            "logger_class": _Logger,
            "pre_fork": self._before_fork,
            "child_exit": self._after_exit,
        }
        for name, value in configuration.items():
            self.cfg.set(name, value)

    def load(self) -> Flask:
        """In a worker, just after its fork."""
        return create_app(self.settings, self._newest_seat, Metrics(self._runtime))

    def _before_fork(self, arbiter: Arbiter, worker: Worker) -> None:
        taken = [other.seat for other in arbiter.WORKERS.values()]
        worker.seat = self._newest_seat = next(seat for seat in self.shared.seats if seat not in taken)
        # Otherwise a worker's first full collection writes to every inherited object, and so copies its page.
        gc.freeze()

    def _after_exit(self, _arbiter: Arbiter, worker: Worker) -> None:
        self._measured.mend()
        self._measured.forget_gauges(worker.pid)
        for entry in worker.seat.vacate():
            record(entry, Problem.status, Reply.of_bug("the worker died"), self._measured)


class _Logger(glogging.Logger):  # type: ignore[misc]
    def access(self, *_: Any) -> None:
        """The application writes the one line of each request."""


class _DrainingArbiter(Arbiter):  # type: ignore[misc]
    def handle_term(self) -> None:
        """Fail readiness. The workers then time the drain themselves."""
        self.app.shared.begin_drain()
        super().handle_term()


def _write_problem(connection: socket.socket, status: int, reason: str, _detail: Any) -> None:
    """In place of gunicorn's HTML page for a request that never reached the application."""
    problem = (
        Problem("The service failed.") if status == Problem.status else Malformed(f"This is not valid HTTP: {reason}.")
    )
    problem.status = status
    reply = Reply.of_problem(problem)
    head = f"HTTP/1.1 {status} {reason}\r\nConnection: close\r\nContent-Type: {reply.media_type}\r\n"
    util.write_nonblock(connection, f"{head}Content-Length: {len(reply.body)}\r\n\r\n".encode() + reply.body)


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
