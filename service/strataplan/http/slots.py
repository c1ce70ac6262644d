"""How many heavy requests run at once, across all workers.

A slot is a lock on a file, so the system frees it if its holder is killed.
"""

import fcntl
import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from strataplan.model.errors import Busy

WAITERS_PER_WORKER = 4
_POLL_SECONDS, _OVERLOAD_SECONDS = 0.02, 3.0


class Slots:
    def __init__(self, folder: Path, count: int) -> None:
        self._paths = [folder / f"slot-{number}" for number in range(count)]
        # Waiting holds a thread, and some must stay free for probes and small requests.
        self._waiting_room = threading.Semaphore(WAITERS_PER_WORKER)
        self._refused_at = -math.inf

    @property
    def overloaded(self) -> bool:
        """Whether this worker has lately had to refuse a request."""
        return time.monotonic() < self._refused_at + _OVERLOAD_SECONDS

    @contextmanager
    def held(self, wait_seconds: float) -> Iterator[None]:
        slot = self._take() or self._wait(time.monotonic() + wait_seconds)
        if slot is None:
            self._refused_at = time.monotonic()
            raise Busy("Every slot for heavy requests (STRATAPLAN_HEAVY_SLOTS) is in use. Try again after Retry-After.")
        with slot:
            yield

    def _wait(self, until: float) -> BinaryIO | None:
        slot = None
        if self._waiting_room.acquire(blocking=False):
            try:
                while slot is None and time.monotonic() < until:
                    time.sleep(_POLL_SECONDS)
                    slot = self._take()
            finally:
                self._waiting_room.release()
        return slot

    def _take(self) -> BinaryIO | None:
        for path in self._paths:
            slot = path.open("ab")
            try:
                fcntl.flock(slot, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                slot.close()
            else:
                return slot
        return None
