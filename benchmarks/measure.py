"""Clocks, memory and tables."""

import re
import threading
import time
from contextlib import contextmanager, suppress
from pathlib import Path


def best_of(repeats, work):
    """The least wall time in seconds, and the result."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - started)
    return min(times), result


def megabytes(pid, field="VmRSS"):
    with suppress(OSError, TypeError):
        return int(re.search(rf"{field}:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())[1]) / 1024
    return 0.0


@contextmanager
def peak_memory(server):
    """The peak resident MiB of the largest process, and of all the server's processes added up."""
    peaks, done = {"largest": 0.0, "all": 0.0}, threading.Event()

    def watch():
        while not done.wait(0.02):
            processes = server.processes()
            peaks["largest"] = max(peaks["largest"], *(megabytes(pid, "VmHWM") for pid in processes))
            peaks["all"] = max(peaks["all"], sum(map(megabytes, processes)))

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        yield peaks
    finally:
        done.set()
        watcher.join()


def header(*headings):
    print(f"\n| {' | '.join(headings)} |\n|{'---|' * len(headings)}")


def row(*cells):
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def seconds(amount):
    return f"{amount:.3g} s"
