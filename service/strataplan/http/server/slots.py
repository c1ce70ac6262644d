"""How many heavy requests run at once, across all workers.

A slot is a lock on one byte of a shared file, so the system frees it if its holder is killed.
"""

import fcntl
import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO

from strataplan.http.server.client import Client
from strataplan.model.errors import Busy

WAITERS_PER_WORKER = 4
_POLL_SECONDS, _OVERLOAD_SECONDS = 0.02, 3.0


class Slots:
    def __init__(self, lock_file: IO[bytes], count: int) -> None:
        self._file = lock_file
        # The file's locks belong to a process, so its threads need locks of their own.
        self._among_threads = [threading.Lock() for _ in range(count)]
        self._waiting_room = threading.Semaphore(WAITERS_PER_WORKER)
        self._refused_at = -math.inf

    @property
    def overloaded(self) -> bool:
        """Whether this worker has lately had to refuse a heavy request."""
        return time.monotonic() < self._refused_at + _OVERLOAD_SECONDS

    def refuse_if_hopeless(self) -> None:
        """With the waiting room full, a large body is not worth reading."""
        if not self._waiting_room.acquire(blocking=False):
            raise self._refusal()
        self._waiting_room.release()

    @contextmanager
    def held(self, wait_seconds: float, client: Client) -> Iterator[None]:
        if (slot := self._take()) is None:
            slot = self._wait(time.monotonic() + wait_seconds, client)
        try:
            yield
        finally:
            fcntl.lockf(self._file, fcntl.LOCK_UN, 1, slot)
            self._among_threads[slot].release()

    def _wait(self, until: float, client: Client) -> int:
        if self._waiting_room.acquire(blocking=False):
            try:
                while time.monotonic() < until:
                    time.sleep(_POLL_SECONDS)
                    client.check_present()
                    if (slot := self._take()) is not None:
                        return slot
            finally:
                self._waiting_room.release()
        raise self._refusal()

    def _take(self) -> int | None:
        for slot, lock in enumerate(self._among_threads):
            if lock.acquire(blocking=False):
                with suppress(BlockingIOError, PermissionError):
                    fcntl.lockf(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB, 1, slot)
                    return slot
                lock.release()
        return None

    def _refusal(self) -> Busy:
        self._refused_at = time.monotonic()
        return Busy("Every slot for heavy requests (STRATAPLAN_HEAVY_SLOTS) is in use. Try again after Retry-After.")
