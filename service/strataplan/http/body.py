"""Read a request's body within the size limit, the deadline and the room for uploads, whether or not it is chunked."""

import time
from typing import Any

from gunicorn.http.errors import ParseException

from strataplan.http.server.client import PIECE_BYTES, Client, OutOfTime, Stalled
from strataplan.http.server.room import Parcel, Room
from strataplan.model import deadline
from strataplan.model.errors import Busy, Malformed, TooLarge
from strataplan.model.limits import SMALL, Limits

# An upload waits for room for longer than a stalled one may keep it.
_STALL_SECONDS, _ROOM_SECONDS, _POLL_SECONDS = 1.0, 2.0, 0.05


class Body:
    def __init__(self, environ: dict[str, Any], limits: Limits, ends: float, room: Room) -> None:
        self._stream, self._limits, self._ends, self._room = environ["wsgi.input"], limits, ends, room
        self._client: Client = environ["gunicorn.socket"]
        self._declared = int(environ.get("CONTENT_LENGTH") or 0)
        self._start, self._size = b"", 0
        self.finished = not self._declared and "HTTP_TRANSFER_ENCODING" not in environ

    def read_if_small(self) -> bytes | None:
        """The whole body, or None if `read_large` must go on with it."""
        self._check_size(self._declared)
        if self._declared > SMALL["max_body_bytes"]:
            return None
        self._client.allow(self._ends, _STALL_SECONDS)
        while not self.finished and self._size <= SMALL["max_body_bytes"]:
            self._start += self._next_piece()
        return self._start if self._size <= SMALL["max_body_bytes"] else None

    def read_large(self) -> Parcel:
        """The caller closes it. Room is taken as the bytes come, so a length that is only declared holds none."""
        parcel = Parcel(self._room, self._declared or min(self._limits.max_body_bytes, self._room.size))
        self._client.allow(self._ends, _STALL_SECONDS, self._room.is_crowded)
        try:
            self._keep(self._start, parcel)
            while not self.finished:
                self._keep(self._next_piece(), parcel)
        except BaseException:
            parcel.close()
            raise
        return parcel

    def _keep(self, piece: bytes, parcel: Parcel) -> None:
        until = time.monotonic() + _ROOM_SECONDS
        while not parcel.reserve(len(piece), self._room.size):
            if time.monotonic() > until:
                raise Busy("Other uploads fill the memory that is set aside for them. Try again after Retry-After.")
            time.sleep(_POLL_SECONDS)
        parcel.write(piece)

    def _next_piece(self) -> bytes:
        try:
            piece: bytes = self._stream.read(PIECE_BYTES)
        except OutOfTime:
            raise deadline.exceeded() from None
        except Stalled:
            raise Busy("The upload stalled while others were waiting. Try again after Retry-After.") from None
        except (OSError, ParseException):
            self._client.check_present()
            raise Malformed("The body is cut short, or its chunks are damaged.") from None
        self._size += len(piece)
        self._check_size(self._size)
        if not piece and self._size < self._declared:
            self._client.check_present()
            raise Malformed("The body is shorter than its Content-Length.")
        self.finished = not piece or self._size == self._declared
        return piece

    def _check_size(self, size: int) -> None:
        if size > self._limits.max_body_bytes:
            raise self._limits.exceeded("max_body_bytes")
        if size > self._room.size:
            room = f"{self._room.size:,} bytes that this service's memory (STRATAPLAN_TOTAL_MEMORY_BYTES) leaves"
            raise TooLarge(f"More than the {room} for uploads.")
