"""One request's work, from bytes to bytes, in a form that can be sent to another process."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass

from strataplan.http import compression, logs
from strataplan.http.multipart import parts_of
from strataplan.model import deadline
from strataplan.model.errors import Problem, TooLarge
from strataplan.model.limits import Limits
from strataplan.model.results import Allocation
from strataplan.operations import OPERATIONS, Inputs, Scope, run
from strataplan.schemas import dump
from strataplan.solvers.continuous import FALLBACK
from strataplan.writers import formats, json_text

PROBLEM_TYPE = "application/problem+json"


@dataclass(frozen=True)
class Job:
    operation: str
    body: bytes
    boundary: str | None  # of a multipart body
    format: str
    limits: Limits
    solve_until: float  # on the monotonic clock, which all processes share
    table: str | None = None  # for a format that holds one
    gzipped: bool = False
    may_gzip_answer: bool = False


@dataclass(frozen=True)
class Observation:
    """What metrics and logs may know of an allocation."""

    method: str
    status: str
    seconds: float
    strata: int
    variables: int
    gap: float | None
    fell_back: bool

    @classmethod
    def of(cls, found: Allocation) -> "Observation":
        design, solution = found.request.design, found.solution
        size = len(design.ids), len(design.names)
        return cls(found.method, solution.status, found.seconds, *size, solution.gap, solution.solver == FALLBACK)


@dataclass(frozen=True)
class Reply:
    status: int
    media_type: str
    body: bytes
    code: str | None = None
    warnings: Sequence[str] = ()
    observations: Sequence[Observation] = ()
    failure: str | None = None  # for the log
    gzipped: bool = False

    @classmethod
    def of_problem(cls, problem: Problem, failure: str | None = None) -> "Reply":
        return cls(problem.status, PROBLEM_TYPE, json_text.dumps(dump.problem(problem)), problem.code, failure=failure)

    @classmethod
    def of_bug(cls, failure: str) -> "Reply":
        return cls.of_problem(Problem("The service failed. Report the request's X-Request-ID."), failure)


def perform(job: Job, quick_cpu_seconds: float = math.inf) -> Reply:
    """With `quick_cpu_seconds`, raises NotQuick before work that is known to be large, or once that time is spent."""
    operation = OPERATIONS[job.operation]
    try:
        with deadline.within(job.solve_until - time.monotonic(), quick_cpu_seconds):
            answer = run(operation, _inputs(job), Scope(job.limits, report=job.format in formats.REPORT_FORMATS))
            body = formats.render(answer, job.format, job.table)
            if len(body) > json_text.SMALL_ANSWER_BYTES:
                deadline.expect_long_call()
    except Problem as problem:
        return Reply.of_problem(problem, logs.trace(problem) if problem.status == Problem.status else None)
    except MemoryError:
        return Reply.of_problem(out_of_memory())
    except Exception as error:
        return Reply.of_bug(logs.trace(error))
    codes = list(dict.fromkeys(warning["code"] for warning in answer.document["warnings"]))
    observations = [Observation.of(found) for found in answer.allocations]
    media_type = formats.MEDIA_TYPES[job.format]
    packed = compression.packed(body, media_type, job.solve_until) if job.may_gzip_answer else None
    return Reply(200, media_type, packed or body, None, codes, observations, gzipped=packed is not None)


def out_of_memory(cap: int | None = None) -> TooLarge:
    allowed = "what is allowed" if cap is None else f"the limit of {cap:,} bytes"
    return TooLarge(f"The request needs more memory than {allowed} (STRATAPLAN_MAX_MEMORY_BYTES).")


def _inputs(job: Job) -> Inputs:
    body = compression.unpacked(job.body, job.limits) if job.gzipped else job.body
    if job.boundary is None:
        return Inputs(body)
    files, names = parts_of(body, job.boundary)
    rest = files.pop("request", b"")
    return Inputs(rest if rest.strip() else {}, files, {part: names[part] for part in files if part in names})
