"""The process that forks a worker's solver processes, and ends them.

Forking the threaded worker itself would not be safe. The standard library's fork server will not do either: it dies of
a SIGTERM to the group, needs a socket in a temporary folder, and does not watch memory.

For each job, the worker sends two sockets. On the channel, the solver process reads the job and writes the reply. The
leash stays here: once the worker closes its side, or dies, the process is ended, and the worker is told how it ended.

The cap is on resident memory. A limit on address space would refuse work that fits, since pyarrow and orjson reserve
far more than they use.
"""

import faulthandler
import gc
import mmap
import os
import pickle
import signal
import socket
import sys
import threading
from contextlib import suppress
from dataclasses import dataclass, replace
from multiprocessing.connection import wait
from pathlib import Path
from typing import NoReturn

from strataplan.http.job import Job, perform
from strataplan.http.server.preload import preload

OUT_OF_MEMORY = "out of memory"
# Memory is looked at again before a process that fills it at this rate could pass its cap.
_FASTEST_BYTES_A_SECOND = 8 * 2**30
_LEAST_SECONDS, _MOST_SECONDS = 0.002, 0.05


@dataclass
class _Child:
    pid: int
    leash: socket.socket
    ending: str | None = None  # why it was killed

    def kill(self, why: str) -> None:
        if self.ending is None:
            self.ending = why
            os.kill(self.pid, signal.SIGKILL)

    def watch(self, cap: int) -> float:
        """Seconds until it needs another look."""
        spare = cap - _resident_bytes(self.pid)
        if spare < 0:
            self.kill(OUT_OF_MEMORY)
        return _LEAST_SECONDS if self.ending is not None else max(spare / _FASTEST_BYTES_A_SECOND, _LEAST_SECONDS)

    def reap(self) -> bool:
        ended, status = os.waitpid(self.pid, os.WNOHANG)
        if ended:
            with self.leash, suppress(OSError):
                self.leash.sendall(f"\n{self.ending or os.waitstatus_to_exitcode(status)}".encode())
        return bool(ended)


def _resident_bytes(pid: int) -> int:
    try:
        return int(Path(f"/proc/{pid}/statm").read_bytes().split()[1]) * mmap.PAGESIZE
    except OSError:
        return 0


def _serve(control: socket.socket, cap: int) -> None:
    children: list[_Child] = []
    pulse = os.pipe()
    while True:
        children = [child for child in children if not child.reap()]
        pause = min(_MOST_SECONDS, *(child.watch(cap) for child in children)) if children else None
        ready = wait([control, *(child.leash for child in children if child.ending is None)], pause)
        for child in children:
            if child.leash in ready:
                child.kill("")
        if control in ready:
            _, descriptors, _, _ = socket.recv_fds(control, 1, 2)
            if not descriptors:
                break
            channel, leash = (socket.socket(fileno=descriptor) for descriptor in descriptors)
            # With no process to be had, the worker sees the channel close, and the others go on.
            with channel, leash, suppress(OSError):
                if not (pid := os.fork()):
                    _solve(channel, leash, pulse, others=[control, *(child.leash for child in children)])
                children.append(_Child(pid, leash.dup()))
    for child in children:
        child.kill("")


def _solve(
    channel: socket.socket, leash: socket.socket, pulse: tuple[int, int], others: list[socket.socket]
) -> NoReturn:
    try:
        for other in others:
            other.close()
        os.close(pulse[1])
        threading.Thread(target=_exit_with_fork_server, args=(pulse[0],), daemon=True).start()
        # Native code sometimes prints what it was given, and these streams are the log.
        for stream in (1, 2):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
        faulthandler.enable(leash.fileno())
        gc.disable()
        with channel.makefile("rb") as incoming:
            job: Job
            job, size = pickle.load(incoming)
            reply = perform(replace(job, body=incoming.read(size)))
        head = pickle.dumps((replace(reply, body=b""), len(reply.body)))
        channel.sendall(len(head).to_bytes(8) + head)
        channel.sendall(reply.body)
        os._exit(0)
    finally:
        os._exit(1)


def _exit_with_fork_server(pulse: int) -> None:
    """Only the fork server holds the pipe's other end, and it never writes."""
    os.read(pulse, 1)
    os._exit(1)


def main() -> None:
    # A shutdown lets requests in flight finish, and this process ends when its worker does.
    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGQUIT, signal.SIGHUP):
        signal.signal(number, signal.SIG_IGN)
    preload(heavy=True)
    gc.freeze()
    control = socket.socket(fileno=int(sys.argv[1]))
    with suppress(ConnectionError):
        control.sendall(b".")
        _serve(control, cap=int(sys.argv[2]))


if __name__ == "__main__":
    main()
