"""gunicorn's threaded worker, with a main loop that never waits for a client.

A connection gets a thread only once its request's head has come. Before that, between requests, and while it is being
closed, it is parked in the main loop, which costs a file descriptor. Probes have threads of their own.
"""

import math
import os
import resource
import select
import selectors
import socket
import sys
import time
from collections import deque
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import Any

from gunicorn.http.errors import LimitRequestHeaders
from gunicorn.workers.gthread import TConn, ThreadWorker

from strataplan.http.server.client import PIECE_BYTES, Client

PROBE_THREADS = 4
_MOST_CONNECTIONS, _OTHER_DESCRIPTORS = 2048, 256
_MOST_HEAD_BYTES = 2**16
_PROBES = (b"GET /healthz ", b"GET /readyz ")
# How long a parked connection may take to finish a head, to fall silent when closing, and either once the worker stops.
_HEAD_SECONDS, _CLOSING_SECONDS, _STOPPING_SECONDS = 10.0, 30.0, 2.0
_TICK_SECONDS, _HOLD_BACK_SECONDS = 0.25, 0.75
_ACCEPTS_AT_ONCE = 32
# After each system call, the main loop may wait this long for a thread that computes. Python's 5 ms delays probes.
_SWITCH_SECONDS = 0.001
_STAY_MILLISECONDS, _MOST_STAYING = 5, 32


def connection_limit() -> int:
    """Raise this process's limit on open files as far as is useful, and say how many connections that allows."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = _MOST_CONNECTIONS + _OTHER_DESCRIPTORS
    files = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
    if 0 <= soft < files:
        resource.setrlimit(resource.RLIMIT_NOFILE, (files, hard))
    return max(files - _OTHER_DESCRIPTORS, files // 2)


class _Connection(TConn):  # type: ignore[misc]
    sock: Client

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.init()
        self.head = b""  # what has come of the next request

    @property
    def has_head(self) -> bool:
        return b"\n\r\n" in self.head or b"\n\n" in self.head


class Worker(ThreadWorker):  # type: ignore[misc]
    alive: bool
    nr_conns: int

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._parked: dict[_Connection, float] = {}  # to when each expires, the longest parked first
        self._held_back: deque[tuple[float, _Connection, bool]] = deque()
        self._probe_pool = ThreadPoolExecutor(PROBE_THREADS)
        self._stops_at, self._next_sweep = math.inf, 0.0

    def handle_exit(self, _signal: int, _frame: Any) -> None:
        """Go on serving while the load balancer notices. The signal may come twice, if the whole group got it."""
        self._stops_at = min(self._stops_at, time.monotonic() + self.app.settings.drain_seconds)
        self.method_queue.defer(lambda: None)

    def handle_quit(self, _signal: int, _frame: Any) -> None:
        """An ordinary exit would wait for every thread."""
        os._exit(0)

    def run(self) -> None:
        sys.setswitchinterval(_SWITCH_SECONDS)
        self.poller.register(self.method_queue.fileno(), selectors.EVENT_READ, self.method_queue.run_callbacks)
        while self.alive and time.monotonic() < self._stops_at:
            self.set_accept_enabled(self.nr_conns < self.worker_connections or bool(self._parked))
            self._turn()
        self.alive = False
        self.set_accept_enabled(False)
        for listener in self.sockets:
            # Closing would reset the connections that the system has already made.
            listener.setblocking(False)
            self.accept(listener, self.cfg.backlog)
            listener.close()
        now = time.monotonic()
        self._parked = dict.fromkeys(self._parked, now + _STOPPING_SECONDS)
        while self.nr_conns and time.monotonic() < now + self.cfg.graceful_timeout:
            self._turn()

    def _turn(self) -> None:
        self.wait_for_and_dispatch_events(_TICK_SECONDS)
        now = time.monotonic()
        while self._held_back and self._held_back[0][0] < now:
            self._send_held_back(*self._held_back.popleft()[1:])
        if now >= self._next_sweep:
            self._next_sweep = now + _TICK_SECONDS
            self.notify()
            self.alive = self.alive and self.is_parent_alive()
            for connection in [connection for connection, expires in self._parked.items() if expires < now]:
                self._close(connection)

    def accept(self, listener: Any, most: int = _ACCEPTS_AT_ONCE) -> None:
        for _ in range(most):
            if self.nr_conns >= self.worker_connections and not self._parked:
                return
            try:
                accepted, address = listener.accept()
            except OSError:
                return
            if self.nr_conns >= self.worker_connections:
                self._close(next(iter(self._parked)))
            self.nr_conns += 1
            client = Client(accepted.family, accepted.type, accepted.proto, accepted.detach())
            connection = _Connection(self.cfg, client, address, listener.getsockname())
            self._park(connection, self.cfg.keepalive, self._read_head)

    def _read_head(self, connection: _Connection) -> None:
        data = connection.sock.recv_now(_MOST_HEAD_BYTES - len(connection.head))
        if data == b"":
            self._close(connection)
        elif data:
            if not connection.head:
                self._expire(connection, _HEAD_SECONDS)
            connection.head += data
            self._start_if_ready(connection)

    def _start_if_ready(self, connection: _Connection) -> None:
        if connection.has_head or len(connection.head) >= _MOST_HEAD_BYTES:
            self._unpark(connection)
            is_probe = connection.head.startswith(_PROBES)
            # With no thread to be had, the work stays queued for those that there are.
            with suppress(RuntimeError):
                (self._probe_pool if is_probe else self.tpool).submit(self._serve, connection, is_probe)

    def _serve(self, connection: _Connection, is_probe: bool) -> None:
        """In a thread of a pool. Those for probes are few, and wait for nothing."""
        keep, connection.sock.may_wait = False, not is_probe
        try:
            while (keep := self._answer(connection)) and not is_probe and self._next_comes_at_once(connection):
                keep = False
        finally:
            self.method_queue.defer(self._finish, connection, keep)

    def _answer(self, connection: _Connection) -> bool:
        """Whether the connection can take another request."""
        connection.sock.allow(time.monotonic() + _HEAD_SECONDS, stall_seconds=0)
        if not connection.has_head:
            self.handle_error(None, connection.sock, connection.client, LimitRequestHeaders("too long"))
            return False
        connection.parser.unreader.unread(connection.head)
        connection.head = b""
        keep: bool = self.handle(connection)
        connection.head = connection.parser.unreader.take_buffered()
        return keep

    def _next_comes_at_once(self, connection: _Connection) -> bool:
        """A hand-over to the main loop and back costs as much as a small solve, so a spare thread waits a moment."""
        if connection.head or connection.sock.held_back or self.nr_conns - len(self._parked) > _MOST_STAYING:
            return False
        if connection.sock.is_ready(select.POLLIN, _STAY_MILLISECONDS):
            with suppress(OSError):
                connection.head = connection.sock.recv_now(_MOST_HEAD_BYTES) or b""
        return connection.has_head

    def handle_request(self, request: Any, connection: _Connection) -> Any:
        connection.sock.close_after_answer = request.force_close
        if self._stops_at < math.inf:
            request.force_close()
        return super().handle_request(request, connection)

    def _send_held_back(self, connection: _Connection, keep: bool) -> None:
        client = connection.sock
        answer, client.held_back = client.held_back, None
        client.allow(until=0, stall_seconds=0)
        try:
            client.sendall(answer)
        except OSError:
            keep = False
        self._finish(connection, keep)

    def _finish(self, connection: _Connection, keep: bool) -> None:
        if connection.sock.held_back:
            self._held_back.append((time.monotonic() + _HOLD_BACK_SECONDS, connection, keep))
            return
        if keep:
            self._park(connection, self.cfg.keepalive, self._read_head)
            self._start_if_ready(connection)
            return
        connection.head, connection.parser = b"", None
        try:
            connection.sock.shutdown(socket.SHUT_WR)
        except OSError:
            self._close(connection)
        else:
            self._park(connection, _CLOSING_SECONDS, self._discard)

    def _discard(self, connection: _Connection) -> None:
        """Closing on a client that is still sending would reset the connection, and lose the answer (RFC 9112, 9.6)."""
        if connection.sock.recv_now(PIECE_BYTES) == b"":
            self._close(connection)
        else:
            self._expire(connection, _CLOSING_SECONDS)

    def _park(self, connection: _Connection, seconds: float, read: Any) -> None:
        self._expire(connection, seconds)
        self.poller.register(connection.sock, selectors.EVENT_READ, partial(self._on_readable, connection, read))

    def _on_readable(self, connection: _Connection, read: Any, _socket: Client) -> None:
        # An earlier event of the same turn may have closed it.
        if connection in self._parked:
            try:
                read(connection)
            except OSError:
                self._close(connection)

    def _expire(self, connection: _Connection, seconds: float) -> None:
        self._parked.pop(connection, None)
        self._parked[connection] = time.monotonic() + (seconds if self.alive else _STOPPING_SECONDS)

    def _unpark(self, connection: _Connection) -> None:
        if self._parked.pop(connection, None) is not None:
            self.poller.unregister(connection.sock)

    def _close(self, connection: _Connection) -> None:
        self._unpark(connection)
        self.nr_conns -= 1
        connection.close()
