"""A client's socket, which no client can make a thread wait on for ever."""

import errno
import select
import socket
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, ClassVar

from strataplan.model.errors import Problem

PIECE_BYTES = 2**18
# Past this many threads that wait for their clients, those that have stalled are given up; past twice as many, sooner.
MOST_WAITED_FOR, _PATIENCE_IN_A_FLOOD = 128, 0.1
# A trickle is a stall: only this much counts as progress.
_PROGRESS_BYTES = 2**16
_POLL_MILLISECONDS = 100
_START_OF_EVERY_ANSWER = b"HTTP/1."


class Abandoned(Problem):
    """Only logs and metrics show it. The status is nginx's."""

    status, code, title = 499, "abandoned", "The client left before its answer"


class OutOfTime(ConnectionResetError):
    pass


class Stalled(ConnectionResetError):
    """The client has stopped, and others need what it holds."""


class Client(socket.socket):
    _waited_for: ClassVar[set["Client"]] = set()
    close_after_answer: Callable[[], None]
    held_back: bytearray | None = None  # while set, it takes the answer, for the worker to send later
    may_wait = True
    _sent_early = 0

    def allow(self, until: float, stall_seconds: float, in_the_way: Callable[[], bool] = bool) -> None:
        """Reads and writes may go on to `until`. While the client is `in_the_way`, a stall ends them too."""
        self._until, self._stall_seconds, self._in_the_way = until, stall_seconds, in_the_way
        self._progress_at, self._moved = time.monotonic(), 0

    def setblocking(self, flag: bool) -> None:
        """No call here blocks anyway, and each system call hands the interpreter to another thread."""

    def settimeout(self, value: float | None) -> None:
        """See `allow`."""

    def is_ready(self, event: int, milliseconds: int) -> bool:
        readiness = select.poll()
        readiness.register(self, event)
        return bool(readiness.poll(milliseconds))

    def recv_now(self, size: int) -> bytes | None:
        """None if nothing has come, and empty at the end."""
        try:
            return super().recv(size, socket.MSG_DONTWAIT)
        except BlockingIOError:
            return None

    def recv(self, size: int, flags: int = 0) -> bytes:
        self._check_time()
        while (data := self.recv_now(min(size, PIECE_BYTES))) is None:
            self._wait(select.POLLIN)
        self._count(len(data))
        return data

    def sendall(self, data: Any, flags: int = 0) -> None:
        if self.held_back is not None:
            self.held_back += data
            return
        rest, self._sent_early = memoryview(data)[self._sent_early :], 0
        while rest:
            try:
                sent = self.send(rest, socket.MSG_DONTWAIT)
            except BlockingIOError:
                self._wait(select.POLLOUT)
            else:
                rest = rest[sent:]
                self._count(sent)

    def check_present(self) -> None:
        """Raise Abandoned if the client has left. Call it between the body and the answer.

        A client that has only closed its sending side looks the same until it is sent something, which one that has
        left refuses. So it is sent the first bytes of its answer early.
        """
        try:
            with suppress(BlockingIOError):
                if not super().recv(1, socket.MSG_DONTWAIT | socket.MSG_PEEK):
                    self._sent_early += self.send(_START_OF_EVERY_ANSWER[self._sent_early :][:1], socket.MSG_DONTWAIT)
                    # An empty send reports the refusal, if it has come.
                    self.send(b"", socket.MSG_DONTWAIT)
        except OSError:
            raise Abandoned("The connection was closed.") from None

    def _count(self, moved: int) -> None:
        self._moved += moved
        if self._moved >= _PROGRESS_BYTES:
            self._progress_at, self._moved = time.monotonic(), 0

    def _check_time(self) -> None:
        if time.monotonic() > self._until:
            raise OutOfTime(errno.ECONNRESET, "out of time")

    def _is_stalled_in_the_way(self) -> bool:
        others = len(self._waited_for)
        patience = self._stall_seconds * (_PATIENCE_IN_A_FLOOD if others > 2 * MOST_WAITED_FOR else 1)
        return time.monotonic() > self._progress_at + patience and (others > MOST_WAITED_FOR or self._in_the_way())

    def _wait(self, event: int) -> None:
        self._waited_for.add(self)
        try:
            while True:
                self._check_time()
                if not self.may_wait or self._is_stalled_in_the_way():
                    raise Stalled(errno.ECONNRESET, "stalled")
                if self.is_ready(event, _POLL_MILLISECONDS):
                    return
        finally:
            self._waited_for.discard(self)
