"""gunicorn, configured from the settings."""

import gc
import ipaddress
import math
import os
import shutil
import socket
import tempfile
import time
from pathlib import Path
from typing import Any

from flask import Flask
from gunicorn import glogging, util
from gunicorn.app.base import BaseApplication
from gunicorn.arbiter import Arbiter

from strataplan.http import logs, solver_process
from strataplan.http.job import Reply
from strataplan.http.keys import Keys
from strataplan.http.settings import DRAINING_FILE, Settings
from strataplan.http.slots import WAITERS_PER_WORKER
from strataplan.model.errors import Malformed, Problem

# Nearly all of these only wait, for a client or for their turn; a probe needs one free.
_THREADS_FOR_SMALL_REQUESTS = 64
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


def serve(settings: Settings) -> None:
    warn_if_open(settings)
    runtime, master = Path(tempfile.mkdtemp(prefix="strataplan-")), os.getpid()
    # prometheus_client reads this when it is imported, so the modules that use it are imported only from here on.
    os.environ["PROMETHEUS_MULTIPROC_DIR"] = os.environ["TMPDIR"] = tempfile.tempdir = str(runtime)
    util.write_error = _write_problem
    try:
        _DrainingArbiter(_Application(settings, runtime)).run()
    finally:
        # Workers are forked inside `run`, and leave through here too.
        if os.getpid() == master:
            shutil.rmtree(runtime, ignore_errors=True)


class _Application(BaseApplication):  # type: ignore[misc]
    def __init__(self, settings: Settings, runtime: Path) -> None:
        self.settings, self.runtime = settings, runtime
        super().__init__()

    def load_config(self) -> None:
        settings, draining = self.settings, self.runtime / DRAINING_FILE
        configuration = {
            "bind": settings.bind,
            "workers": settings.workers,
            "worker_class": "gthread",
            "threads": settings.slots + WAITERS_PER_WORKER + _THREADS_FOR_SMALL_REQUESTS,
            "graceful_timeout": math.ceil(settings.deadline_seconds) + 5,
            # Longer than the idle timeout of common proxies, which should be the side that closes.
            "keepalive": 75,
            "control_socket_disable": True,
            "logconfig_dict": _LOGGING,
            "logger_class": _Logger,
            "pre_request": lambda _worker, request: draining.exists() and request.force_close(),
            # Otherwise a worker's first full collection writes to every inherited object, and so copies its page.
            "pre_fork": lambda _server, _worker: gc.freeze(),
            "post_worker_init": lambda _worker: solver_process.warm_up(),
            "child_exit": lambda _server, worker: _forget_gauges(worker.pid),
        }
        for name, value in configuration.items():
            self.cfg.set(name, value)

    def load(self) -> Flask:
        from strataplan.http.app import create_app  # noqa: PLC0415

        return create_app(self.settings, self.runtime)


class _Logger(glogging.Logger):  # type: ignore[misc]
    def access(self, *_: Any) -> None:
        """The application writes the one line of each request."""


class _DrainingArbiter(Arbiter):  # type: ignore[misc]
    def handle_term(self) -> None:
        """Fail readiness, and go on serving while the load balancer notices."""
        (self.app.runtime / DRAINING_FILE).touch()
        time.sleep(self.app.settings.drain_seconds)
        super().handle_term()


def _forget_gauges(pid: int) -> None:
    from prometheus_client import multiprocess  # noqa: PLC0415

    multiprocess.mark_process_dead(pid)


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
