"""The cores and memory that the service may use, and how it shares the memory out.

On Kubernetes one process out of memory ends the whole pod, so the shares must add up to no more than there is.
"""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

MIB = 2**20
# The main process and the libraries' code; then a worker with its fork server, small requests and connections.
_BASE_BYTES, _WORKER_BYTES = 256 * MIB, 256 * MIB
# Slots that were not asked for are not worth having with less than the first. No process fits in much under the second.
_USEFUL_SLOT_BYTES, _LEAST_SLOT_BYTES = 512 * MIB, 256 * MIB
# A process grows a little between passing its cap and being ended.
_OVERSHOOT_BYTES = 64 * MIB
_LEAST_TRANSFER_BYTES = 64 * MIB


def available_cores(root: Path = Path("/")) -> int:
    """The cores that this process may use, within a container's CPU limit."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    for group in _control_groups(root, "cpu"):
        for files in (("cpu.max",), ("cpu.cfs_quota_us", "cpu.cfs_period_us")):
            with suppress(OSError, ValueError):
                quota, period = map(int, " ".join((group / name).read_text() for name in files).split())
                cores = min(cores, math.ceil(quota / period)) if quota > 0 else cores
    return cores


def available_memory(root: Path = Path("/")) -> int:
    """The machine's bytes of memory, or a container's limit."""
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    for group in _control_groups(root, "memory"):
        for name in ("memory.max", "memory.limit_in_bytes"):
            with suppress(OSError, ValueError):
                memory = min(memory, int((group / name).read_text()))
    return memory


def _control_groups(root: Path, controller: str) -> Iterator[Path]:
    """The folders of this process's groups and of those above them, in cgroup v1 and v2. Each may set a limit."""
    with suppress(OSError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                mount, own = root / "sys/fs/cgroup" / (controllers and controller), Path(path.lstrip("/"))
                yield from (mount / group for group in (own, *own.parents))


@dataclass(frozen=True)
class Shares:
    workers: int
    slots: int
    slot_bytes: int
    transfer_bytes: int  # for large bodies and answers on their way, over all workers

    @classmethod
    def of(cls, memory: int, workers: int, slots: int, slot_bytes: int, body_bytes: int) -> "Shares":
        """What was asked for, lowered to fit in `memory`. For `slots` and `slot_bytes`, 0 asks for what fits."""
        workers = max(min(workers, (memory - _BASE_BYTES) // 2 // _WORKER_BYTES), 1)
        transfer = max(min(((slots or workers) + 1) * body_bytes, memory // 8), _LEAST_TRANSFER_BYTES)
        free = memory - _BASE_BYTES - workers * _WORKER_BYTES - transfer
        least = min(slot_bytes or math.inf, _LEAST_SLOT_BYTES) if slots else slot_bytes or _USEFUL_SLOT_BYTES
        slots = max(min(slots or workers, int(free // (least + _OVERSHOOT_BYTES))), 1)
        share = max(free // slots - _OVERSHOOT_BYTES, _LEAST_SLOT_BYTES)
        return cls(workers, slots, min(slot_bytes or share, share), transfer)

    @property
    def total_bytes(self) -> int:
        slots = self.slots * (self.slot_bytes + _OVERSHOOT_BYTES)
        return _BASE_BYTES + self.workers * _WORKER_BYTES + self.transfer_bytes + slots
