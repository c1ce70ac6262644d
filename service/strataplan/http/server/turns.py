"""Small requests run in their worker, one at a time, behind a queue of bounded length.

Threads that compute at once only take the interpreter from each other, and from the probes. Requests queue by the size
of their body, and the queues take turns, so a crowd of one kind does not shut out the others.
"""

import contextvars
import ctypes
import sys
import threading
import time
import traceback
from collections import defaultdict
from dataclasses import dataclass, field

from strataplan.http.job import Job, Reply, perform
from strataplan.http.server.client import Client
from strataplan.model.deadline import NotQuick
from strataplan.model.errors import Busy

MOST_QUEUED = 256
# The weight of the latest request in a queue's pace.
_SMOOTHING = 0.1
# After a shorter wait, it is not worth a system call to see whether the client is still there.
_LONG_WAIT_SECONDS = 0.1
# Work that never looks at the deadline is interrupted after this long.
_OVERRUN_SECONDS, _WATCH_SECONDS = 0.4, 0.1


@dataclass
class _Queue:
    front: threading.Lock = field(default_factory=threading.Lock)
    members: set[Client] = field(default_factory=set)
    seconds_each: float = 0.005


class Turns:
    def __init__(self, wait_seconds: float) -> None:
        self._wait_seconds = wait_seconds
        self._queues: dict[int, _Queue] = defaultdict(_Queue)
        self._queued: set[Client] = set()
        self._computing, self._interrupter = threading.Lock(), _Interrupter()

    def attempt(self, job: Job, client: Client, cpu_seconds: float) -> Reply | None:
        """None if the job turns out to be heavy."""
        queue, arrived = self._queues[len(job.body).bit_length() // 2], time.monotonic()
        if len(self._queued) >= MOST_QUEUED or len(queue.members) * queue.seconds_each > self._wait_seconds:
            raise _busy()
        queue.members.add(client)
        self._queued.add(client)
        try:
            # The pace is a forecast, so the wait has a limit too.
            if not queue.front.acquire(timeout=max(min(2 * self._wait_seconds, job.solve_until - arrived), 0)):
                raise _busy()
            at_front = time.monotonic()
            try:
                with self._computing:
                    if time.monotonic() > arrived + _LONG_WAIT_SECONDS:
                        client.check_present()
                    return self._interrupter.perform(job, cpu_seconds)
            finally:
                queue.seconds_each += _SMOOTHING * (time.monotonic() - at_front - queue.seconds_each)
                queue.front.release()
        finally:
            queue.members.remove(client)
            self._queued.remove(client)


def _busy() -> Busy:
    return Busy("Too many requests are waiting. Try again after Retry-After.")


class _Interrupter:
    """Raises NotQuick inside a job that overruns, so that a step which does not announce its size holds no worker."""

    def __init__(self) -> None:
        self._running: tuple[int, float] | None = None  # a thread, and when it began
        self._changing = threading.Lock()
        threading.Thread(target=self._watch, daemon=True).start()

    def perform(self, job: Job, cpu_seconds: float) -> Reply | None:
        try:
            try:
                self._running = threading.get_ident(), time.monotonic()
                # In a context of its own, which an interruption cannot leave half restored.
                return contextvars.Context().run(perform, job, cpu_seconds)
            finally:
                # An interruption that was sent before this lock was had arrives by the end of the block.
                with self._changing:
                    self._running = None
                    time.monotonic()
        except NotQuick:
            self._running = None
            return None

    def _watch(self) -> None:
        while True:
            time.sleep(_WATCH_SECONDS)
            with self._changing:
                if (running := self._running) and time.monotonic() > running[1] + _OVERRUN_SECONDS:
                    self._interrupt(running[0])

    def _interrupt(self, thread: int) -> None:
        # A native module that is half imported cannot be imported again.
        stack = traceback.walk_stack(sys._current_frames()[thread])
        if not any("importlib" in frame.f_code.co_filename for frame, _ in stack):
            self._running = None
            ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), ctypes.py_object(NotQuick))
