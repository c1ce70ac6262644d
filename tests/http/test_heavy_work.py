"""What counts as heavy, and what bounds it."""

import gzip
import math
import os
import signal
import time
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import orjson
import pytest

from benchmarks.synthetic import business_survey
from strataplan.http.job import Job, perform
from strataplan.http.server import turns
from strataplan.http.server.solver_process import reply_for_death
from strataplan.model.deadline import NotQuick
from strataplan.model.limits import Limits
from strataplan.operations import OPERATIONS
from tests.support.api import many_estimates
from tests.support.server import Server, wait_until

MIB = 2**20
LONG_NAMES = many_estimates(1) | {"variables": [{"name": f"{number:0100}"} for number in range(1000)]}
MANY_VARIABLES = {"strata": [{"population": 9, "sd": [1] * 9000}], "sample_size": 3}


def job(operation, body, **more):
    return Job(operation, body, None, "json", Limits(), math.inf, **more)


@pytest.mark.parametrize(
    "heavy",
    [
        job("proportional", orjson.dumps(many_estimates(300))),
        job("proportional", orjson.dumps(LONG_NAMES)),
        job("generalized-variance", orjson.dumps(MANY_VARIABLES)),
        job("neyman", gzip.compress(b" " * 100 * MIB, 1), gzipped=True),
    ],
    ids=["many targets", "a long answer", "many variables", "a packed body"],
)
def test_a_small_body_that_implies_much_is_known_to_be_heavy_before_the_work(heavy):
    tracemalloc.start()
    try:
        with pytest.raises(NotQuick):
            perform(heavy, quick_cpu_seconds=1000)
        assert tracemalloc.get_traced_memory()[1] < 20 * MIB
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("name", ["neyman", "bethel", "evaluate", "compare", "frontier", "summarise", "draw"])
def test_an_ordinary_request_is_small(name):
    assert perform(job(name, orjson.dumps(OPERATIONS[name].example)), quick_cpu_seconds=1000).status == 200


def test_work_that_never_looks_at_the_deadline_is_interrupted(monkeypatch):
    def spin(*_):
        ends = time.monotonic() + 60
        while time.monotonic() < ends:
            pass
        return "finished"

    queue, small = turns.Turns(wait_seconds=1), job("neyman", orjson.dumps(OPERATIONS["neyman"].example))
    with monkeypatch.context() as patched:
        patched.setattr(turns, "perform", spin)
        assert queue.attempt(small, None, cpu_seconds=1000) is None
    assert queue.attempt(small, None, cpu_seconds=1000).status == 200


def test_the_memory_cap_and_a_crash_end_only_their_own_request():
    searching = business_survey(200, 100, 0.2) | {"options": {"search_seconds": 600}}
    with Server(workers=1, heavy_slots=2, max_memory_bytes=300 * MIB) as server, ThreadPoolExecutor() as pool:
        beside = pool.submit(server.post, "/v1/allocations/bethel", searching, **{"X-Request-ID": "beside"})
        (solver,) = wait_until(server.solvers)
        refused = server.post("/v1/allocations/proportional", many_estimates(300))
        assert (refused.status, "STRATAPLAN_MAX_MEMORY_BYTES" in refused.json["detail"]) == (413, True)
        assert (server.solvers(), server.post("/v1/allocations/proportional", many_estimates(3)).status) == (
            [solver],
            200,
        )
        os.kill(solver, signal.SIGSEGV)
        assert beside.result().status == 500
        assert "crashed at" in server.logged("beside")[0]["failure"]


@pytest.mark.parametrize(("innermost", "status"), [("readers/containers/text.py", 400), ("solvers/shape.py", 500)])
def test_a_crash_is_laid_to_the_file_only_while_it_is_read(innermost, status):
    stack = f'  File "/lib/strataplan/{innermost}", line 7 in read\n  File "/lib/strataplan/http/job.py", line 9 in run'
    reply = reply_for_death(f"Fatal Python error: Segmentation fault\n{stack}\n\n-11", cap=1)
    assert (reply.status, reply.failure) == (status, f"the solver process crashed at http/job.py:9 > {innermost}:7")
