"""What the main process and the workers know of each other.

It is made before they fork, of memory and a file with no name, so nothing that tidies a temporary folder can take it.
"""

import mmap
import struct
import tempfile
from collections.abc import Iterator
from typing import NamedTuple

_ROW = struct.Struct("128p136p8pd")
_SPARE_SEATS = 64


class Entry(NamedTuple):
    """A request in flight, as its log line will name it."""

    route: str
    id: str
    verb: str
    started: float


class Shared:
    def __init__(self, workers: int, threads: int) -> None:
        # A reload runs the old workers and the new side by side.
        count = 2 * workers + _SPARE_SEATS
        self._draining = mmap.mmap(-1, 1)
        self.held_bytes = memoryview(mmap.mmap(-1, 8 * count)).cast("q")
        self.lock_file = tempfile.TemporaryFile()  # noqa: SIM115 (open for as long as the service runs)
        self.seats = [Seat(self, number, threads) for number in range(count)]

    @property
    def draining(self) -> bool:
        return bool(self._draining[0])

    def begin_drain(self) -> None:
        self._draining[0] = 1


class Seat:
    """One worker's part. The main process reads it if the worker is killed, and then gives it to the next."""

    def __init__(self, shared: Shared, number: int, threads: int) -> None:
        self.shared, self.number = shared, number
        self._rows = mmap.mmap(-1, threads * _ROW.size)
        self._starts = range(0, len(self._rows), _ROW.size)
        self._free = [*reversed(self._starts)]

    @property
    def in_flight(self) -> int:
        return len(self._starts) - len(self._free)

    def enter(self, entry: Entry) -> int:
        start = self._free.pop()
        _ROW.pack_into(self._rows, start, entry.route.encode(), entry.id.encode(), entry.verb.encode(), entry.started)
        return start

    def leave(self, start: int) -> None:
        self._rows[start] = 0
        self._free.append(start)

    def vacate(self) -> Iterator[Entry]:
        """The requests that its worker left unanswered."""
        self.shared.held_bytes[self.number] = 0
        for start in self._starts:
            route, request_id, verb, started = _ROW.unpack_from(self._rows, start)
            if route:
                self._rows[start] = 0
                yield Entry(route.decode(), request_id.decode(), verb.decode(), started)
