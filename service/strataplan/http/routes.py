"""The POST routes: read the body, and run the job here or apart."""

import time
from collections.abc import Iterable
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace

from flask import Request

from strataplan.http import negotiation
from strataplan.http.body import Body
from strataplan.http.job import Job, Reply
from strataplan.http.server.client import PIECE_BYTES, Client
from strataplan.http.server.room import Parcel, Room
from strataplan.http.server.shared import Entry, Seat
from strataplan.http.server.slots import Slots
from strataplan.http.server.solver_process import Died, ForkServer, SolverProcess, reply_for_death
from strataplan.http.server.turns import Turns
from strataplan.http.settings import Settings
from strataplan.operations import Operation
from strataplan.writers.formats import formats_of

QUICK_CPU_SECONDS = 0.1
# Small requests wait behind the attempts of heavy ones, which in an overload are many.
_QUICK_WHEN_OVERLOADED = 0.02
_LEAST_QUEUE_SECONDS = 1.0
# Solvers stop this share of the deadline early, which leaves time to check and write their answer.
_WRITING_SHARE = 0.15


@dataclass
class Download:
    """The body of a reply that is too large to hold in one piece."""

    pieces: Iterable[bytes]
    size: int
    held: ExitStack  # to close once it is sent
    holds_slot: bool


@dataclass
class Visit:
    entry: Entry
    row: int  # in the worker's seat
    client: Client
    body: Body
    ends: float
    reply: Reply | None = None
    download: Download | None = None


class Routes:
    def __init__(self, settings: Settings, seat: Seat, room: Room) -> None:
        self._settings, self._room = settings, room
        self._turns = Turns(max(settings.queue_seconds, _LEAST_QUEUE_SECONDS))
        self._slots = Slots(seat.shared.lock_file, settings.shares.slots)
        self._fork_server = ForkServer(settings.shares.slot_bytes)

    def post(self, operation: Operation, request: Request, visit: Visit) -> Reply:
        wanted = negotiation.answer_format(request, formats_of(operation.kind))
        gzipped, boundary = negotiation.is_gzipped(request), negotiation.form_boundary(request)
        content = visit.body.read_if_small()
        job = Job(
            operation.name,
            content or b"",
            boundary,
            wanted,
            self._settings.limits,
            solve_until=visit.ends - _WRITING_SHARE * self._settings.deadline_seconds,
            table=request.args.get("table") or None if request.query_string else None,
            gzipped=gzipped,
            may_gzip_answer=negotiation.accepts_gzip(request),
        )
        if content is None:
            self._slots.refuse_if_hopeless()
            with closing(visit.body.read_large()) as upload:
                return self._perform_apart(job, upload, visit)
        cpu_seconds = _QUICK_WHEN_OVERLOADED if self._slots.overloaded else QUICK_CPU_SECONDS
        return self._turns.attempt(job, visit.client, cpu_seconds) or self._perform_apart(job, content, visit)

    def _perform_apart(self, job: Job, body: bytes | Parcel, visit: Visit) -> Reply:
        wait_seconds = min(self._settings.queue_seconds, (visit.ends - time.monotonic()) / 2)
        with ExitStack() as slot:
            slot.enter_context(self._slots.held(wait_seconds, visit.client))
            solver = slot.enter_context(closing(SolverProcess(self._fork_server, visit.client, visit.ends)))
            try:
                solver.send(job, [body] if isinstance(body, bytes) else body, len(body))
                if isinstance(body, Parcel):
                    body.close()
                reply, size = solver.reply()
                visit.client.check_present()
                if size <= PIECE_BYTES:
                    return replace(reply, body=solver.read(size))
                visit.download = self._download(solver, size, slot)
            except Died:
                return reply_for_death(solver.close(), self._fork_server.cap)
        return reply

    def _download(self, solver: SolverProcess, size: int, slot: ExitStack) -> Download:
        """An answer moves to the room if it fits, so that a slow client holds no slot."""
        with ExitStack() as held:
            parcel = held.enter_context(closing(Parcel(self._room, size)))
            if not parcel.reserve(size, self._room.size // 2):
                return Download(solver.pieces(size, watched=False), size, slot.pop_all(), holds_slot=True)
            for piece in solver.pieces(size):
                parcel.write(piece)
            return Download(iter(parcel), size, held.pop_all(), holds_slot=False)
