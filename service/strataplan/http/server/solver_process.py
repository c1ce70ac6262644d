"""Heavy work runs in a process of its own.

That process can be ended at any time even inside native code, cannot starve the worker's other threads, and gives its
memory back. This is the worker's side; fork_server.py is the other.
"""

import errno
import os
import pickle
import re
import select
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain

from strataplan.http.job import Job, Reply, out_of_memory
from strataplan.http.server import fork_server
from strataplan.http.server.client import PIECE_BYTES, Client
from strataplan.model import deadline
from strataplan.model.errors import Malformed

_POLL_MILLISECONDS = 100
# Giving back many gigabytes takes the system a moment.
_ENDING_SECONDS = 5
_FRAME = re.compile(r'File ".*/strataplan/(\S+\.py)", line (\d+)')


class ForkServer:
    def __init__(self, cap: int) -> None:
        self.cap, self._starting = cap, threading.Lock()
        self._start()
        # So that no request waits for its imports.
        with suppress(OSError):
            self._control.recv(1)

    def _start(self) -> None:
        self._control, theirs = socket.socketpair()
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", fork_server.__name__, str(theirs.fileno()), str(self.cap)],
                stdin=subprocess.DEVNULL,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
                pass_fds=[theirs.fileno()],
            )

    def fork(self) -> tuple[socket.socket, socket.socket]:
        """The channel and the leash of a new solver process."""
        (channel, their_channel), (leash, their_leash) = socket.socketpair(), socket.socketpair()
        with self._starting, their_channel, their_leash:
            if self._process.poll() is not None:
                self._control.close()
                self._start()
            socket.send_fds(self._control, [b"."], [their_channel.fileno(), their_leash.fileno()])
        return channel, leash


class Died(ConnectionResetError):
    """The solver process ended before its reply did."""


class SolverProcess:
    def __init__(self, server: ForkServer, client: Client, ends: float) -> None:
        self._channel, self._leash = server.fork()
        self._client, self._ends = client, ends
        self._last_words = ""

    def send(self, job: Job, body: Iterable[bytes], size: int) -> None:
        for piece in chain([pickle.dumps((replace(job, body=b""), size))], body):
            rest = memoryview(piece)
            while rest:
                self._wait(select.POLLOUT)
                try:
                    rest = rest[self._channel.send(rest, socket.MSG_DONTWAIT) :]
                except ConnectionError:
                    raise Died from None

    def reply(self) -> tuple[Reply, int]:
        """The reply with no body yet, and the size of its body."""
        head: tuple[Reply, int] = pickle.loads(self.read(int.from_bytes(self.read(8))))
        return head

    def read(self, size: int) -> bytes:
        return b"".join(self.pieces(size))

    def pieces(self, size: int, watched: bool = True) -> Iterator[bytes]:
        """Once the answer has begun, the client and the deadline are no longer `watched` from here."""
        while size:
            if watched:
                self._wait(select.POLLIN)
            piece = b""
            with suppress(ConnectionError):
                piece = self._channel.recv(min(size, PIECE_BYTES))
            if not piece:
                raise Died(errno.ECONNRESET, "the solver process died")
            size -= len(piece)
            yield piece

    def _wait(self, event: int) -> None:
        readiness = select.poll()
        readiness.register(self._channel, event)
        # A process that crashes cannot end until its stack has been read.
        readiness.register(self._leash, select.POLLIN)
        while time.monotonic() < self._ends:
            ready = dict(readiness.poll(_POLL_MILLISECONDS))
            if self._channel.fileno() in ready:
                return
            if not ready:
                self._client.check_present()
            elif not self._listen():
                readiness.unregister(self._leash)
        raise deadline.exceeded()

    def _listen(self) -> bool:
        said = b""
        with suppress(OSError):
            said = self._leash.recv(PIECE_BYTES)
        self._last_words += said.decode(errors="replace")
        return bool(said)

    def close(self) -> str:
        """End the process, and wait until its memory is free. Returns the stack of a crash, if any, and its ending."""
        with suppress(OSError):
            self._leash.settimeout(_ENDING_SECONDS)
            self._leash.shutdown(socket.SHUT_WR)
        while self._listen():
            pass
        self._channel.close()
        self._leash.close()
        return self._last_words


def reply_for_death(last_words: str, cap: int) -> Reply:
    stack, _, ending = last_words.rpartition("\n")
    if ending == fork_server.OUT_OF_MEMORY:
        return Reply.of_problem(out_of_memory(cap))
    frames = [f"{file}:{line}" for file, line in _FRAME.findall(stack) if file != "http/fork_server.py"]
    if not frames:
        return Reply.of_bug(f"the solver process died (exit code {ending or 'unknown'})")
    failure = "the solver process crashed at " + " > ".join(reversed(frames[:8]))
    if frames[0].startswith("readers/"):
        return Reply.of_problem(Malformed("An uploaded file is damaged. Save it again, or as CSV."), failure)
    return Reply.of_bug(failure)
