import itertools

import pytest

from strataplan.http.server.capacity import MIB, Shares, available_cores, available_memory
from strataplan.http.serving import announce_shares
from strataplan.http.settings import Settings

GIB = 1024 * MIB
V1, V2 = "4:memory:/pod\n2:cpu,cpuacct:/pod\n", "0::/pod/service\n"


@pytest.mark.parametrize(
    ("groups", "files"),
    [
        ("0::/\n", {"memory.max": GIB, "cpu.max": "50000 100000"}),
        (V2, {"pod/service/memory.max": "max", "pod/memory.max": GIB, "pod/service/cpu.max": "50000 100000"}),
        (V1, {"memory/memory.limit_in_bytes": GIB, "cpu/cpu.cfs_quota_us": 50000, "cpu/cpu.cfs_period_us": 100000}),
    ],
)
def test_a_container_s_limits_are_found(tmp_path, groups, files):
    for name, text in (
        {f"sys/fs/cgroup/{name}": text for name, text in files.items()} | {"proc/self/cgroup": groups}
    ).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}")
    assert (available_memory(tmp_path), available_cores(tmp_path)) == (GIB, 1)


def test_the_shares_fit_and_never_pass_what_was_asked():
    asked = itertools.product((1, 2, 10, 256), (1, 2, 7, 96), (0, 1, 40), (0, 200 * MIB, 4 * GIB), (MIB, 9 * GIB))
    for gib, workers, slots, cap, body in asked:
        shares = Shares.of(gib * GIB, workers, slots, cap, body)
        assert shares.total_bytes <= gib * GIB
        assert 1 <= shares.workers <= workers
        assert 1 <= shares.slots <= (slots or workers)
        assert 200 * MIB <= shares.slot_bytes <= (cap or gib * GIB)


@pytest.mark.parametrize(
    ("memory", "warning"),
    [(10 * GIB, None), (3 * GIB, "heavy_slots, max_memory_bytes"), (GIB // 2, "more than it has")],
)
def test_the_start_tells_of_settings_that_do_not_fit(capsys, memory, warning):
    announce_shares(Settings(workers=2, max_memory_bytes=4 * GIB, total_memory_bytes=memory))
    assert (warning or '"level":"info"') in capsys.readouterr().out.splitlines()[-1]
