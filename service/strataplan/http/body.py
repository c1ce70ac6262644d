"""Read a request's body within the size limit and the deadline, whether or not it is chunked."""

import socket
import threading
import time
from contextlib import suppress

from flask import Request
from gunicorn.http.errors import ParseException

from strataplan.model import deadline
from strataplan.model.errors import Malformed, Problem
from strataplan.model.limits import Limits

_CHUNK = 2**16
_DISCARD_SECONDS, _WATCH_SECONDS = 3.0, 0.2


class Watchdog:
    """Ends reads that pass their time. A socket's own timeout starts afresh with every byte that trickles in."""

    def __init__(self) -> None:
        self.reading: dict[socket.socket, float] = {}
        threading.Thread(target=self._watch, daemon=True).start()

    def _watch(self) -> None:
        while True:
            time.sleep(_WATCH_SECONDS)
            for connection, until in self.reading.copy().items():
                if time.monotonic() > until:
                    with suppress(OSError):
                        connection.shutdown(socket.SHUT_RD)


class Body:
    def __init__(self, request: Request, limits: Limits, ends: float, watchdog: Watchdog) -> None:
        self._request, self._limits, self._ends, self._reading = request, limits, ends, watchdog.reading
        self._socket: socket.socket = request.environ["gunicorn.socket"]
        self._chunks: list[bytes] = []
        self._size = 0
        self._declared = request.content_length
        self.finished = not self._declared and "Transfer-Encoding" not in request.headers

    def read(self, up_to: int | None = None) -> bytes | None:
        """The whole body, or None if it is longer than `up_to`. A later call goes on from there."""
        self._limits.check("max_body_bytes", self._declared or 0)
        if up_to is not None and (self._declared or 0) > up_to:
            return None
        while not self.finished:
            self._chunks.append(self._next_chunk(self._ends))
            self._limits.check("max_body_bytes", self._size)
            if up_to is not None and self._size > up_to:
                return None
        if self._size < (self._declared or 0):
            raise Malformed("The body is shorter than its Content-Length.")
        self._chunks = [b"".join(self._chunks)]
        return self._chunks[0]

    def discard(self) -> None:
        """A client that is still sending would see a reset connection instead of the refusal."""
        self._chunks, until = [], time.monotonic() + _DISCARD_SECONDS
        with suppress(Problem):
            while not self.finished:
                self._next_chunk(until)

    def _next_chunk(self, until: float) -> bytes:
        self._reading[self._socket], self.finished = until, True
        try:
            chunk: bytes | None = self._request.stream.read(_CHUNK)
        except (OSError, ParseException):
            chunk = None
        finally:
            del self._reading[self._socket]
        if time.monotonic() > until:
            raise deadline.exceeded()
        if chunk is None:
            raise Malformed("The body is cut short, or its chunks are damaged.")
        self._size += len(chunk)
        self.finished = not chunk or self._size == self._declared
        return chunk
