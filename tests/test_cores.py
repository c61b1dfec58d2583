import math

import pytest
from jellium._base import cores
from jellium._solver import thread_count

V1 = "cpu/{0}cpu.cfs_quota_us", "cpu/{0}cpu.cfs_period_us"


@pytest.mark.parametrize(
    ("groups", "files", "quota"),
    [
        ("0::/", {"cpu.max": "150000 100000"}, 1.5),
        ("0::/", {"cpu.max": "max 100000"}, math.inf),
        ("0::/pod/job", {"pod/cpu.max": "200000 100000", "pod/job/cpu.max": "max 100000"}, 2),
        ("4:cpu,cpuacct:/docker/abc", {V1[0].format(""): "50000", V1[1].format(""): "100000"}, 0.5),
        ("1:cpu:/job", {V1[0].format("job/"): "-1", V1[1].format("job/"): "100000"}, math.inf),
        (None, {}, math.inf),
    ],
)
def test_a_containers_quota_is_found(tmp_path, groups, files, quota):
    contents = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (contents | ({"proc/self/cgroup": groups} if groups else {})).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert cores.cpu_quota(str(tmp_path)) == quota


def test_the_quota_caps_the_threads(monkeypatch):
    monkeypatch.setattr(cores, "cpu_quota", lambda: 0.5)
    assert cores.usable_cores() == 1


@pytest.mark.parametrize(
    ("slurm", "openmp", "expected"),
    [("3", "", 3), ("", "5,2", 5), ("6", " 2 ", 2), ("100", "0", 8), ("", "many", 8)],
)
def test_a_queue_or_a_user_may_cap_the_threads(monkeypatch, slurm, openmp, expected):
    monkeypatch.setattr(cores.os, "sched_getaffinity", lambda _: range(8), raising=False)
    monkeypatch.setattr(cores, "cpu_quota", lambda: math.inf)
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", slurm)
    monkeypatch.setenv("OMP_NUM_THREADS", openmp)
    assert cores.usable_cores() == expected


def test_threads_are_only_a_cap(monkeypatch):
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "1")
    assert thread_count(8) == 1


def test_what_dask_sets_for_its_workers_does_not_cap_their_parent(monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(cores, "_OPENMP_AT_IMPORT", "")
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    before = cores.usable_cores()
    for name, value in distributed.nanny.dask.config.get(
        "distributed.nanny.pre-spawn-environ"
    ).items():
        monkeypatch.setenv(name, str(value))
    assert (cores.os.environ["OMP_NUM_THREADS"], cores.usable_cores()) == ("1", before)
    monkeypatch.setattr(cores, "_OPENMP_AT_IMPORT", "1")  # which was the user's own
    assert cores.usable_cores() == 1
