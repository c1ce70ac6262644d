"""Read a request's body within the size limit and the deadline, whether or not it is chunked."""

import socket
import time
from contextlib import suppress

from flask import Request
from gunicorn.http.errors import ParseException

from strataplan.model import deadline
from strataplan.model.errors import Malformed, Problem
from strataplan.model.limits import Limits

_CHUNK = 2**16
_DISCARD_SECONDS = 3.0


class Body:
    def __init__(self, request: Request, limits: Limits, ends: float) -> None:
        self._request, self._limits, self._ends = request, limits, ends
        self._socket: socket.socket | None = request.environ.get("gunicorn.socket")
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
        try:
            if (left := until - time.monotonic()) <= 0:
                raise TimeoutError
            if self._socket:
                self._socket.settimeout(left)
            chunk = self._request.stream.read(_CHUNK)
        except TimeoutError:
            self.finished = True
            raise deadline.exceeded() from None
        except (OSError, ParseException):
            self.finished = True
            raise Malformed("The body is cut short, or its chunks are damaged.") from None
        finally:
            if self._socket:
                self._socket.settimeout(None)
        self._size += len(chunk)
        self.finished = not chunk or self._size == self._declared
        return chunk
