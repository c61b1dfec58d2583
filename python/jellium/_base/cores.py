"""How many cores this process may keep busy."""

import contextlib
import functools
import math
import os
import sys
from pathlib import Path, PurePosixPath

#: Where versions 2 and 1 of Linux's control groups keep a CPU quota and its period.
_QUOTA_FILES = {"": ["cpu.max"], "cpu": ["cpu.cfs_quota_us", "cpu.cfs_period_us"]}


@functools.cache
def cpu_quota(root: str = "/") -> float:
    """In cores: the least of any control group that holds this process, as a container's does."""
    quotas, groups = [math.inf], Path(root, "proc/self/cgroup")
    for line in groups.read_text().splitlines() if os.access(groups, os.R_OK) else ():
        _, controllers, group = line.split(":", 2)
        for name in _QUOTA_FILES.keys() & controllers.split(","):
            # Inside a container, its own group is mounted in the place of one of these parents.
            for parent in (PurePosixPath(group), *PurePosixPath(group).parents):
                folder = Path(root, "sys/fs/cgroup", name, parent.relative_to("/"))
                with contextlib.suppress(OSError, ValueError):  # no such file, or no quota
                    text = " ".join((folder / file).read_text() for file in _QUOTA_FILES[name])
                    quota, period = map(int, text.split())
                    quotas.append(quota / period if quota > 0 else math.inf)
    return min(quotas)


def _dask_set_the_environment() -> bool:
    """A local Dask cluster writes its workers' variables into the process that starts them."""
    if "distributed" not in sys.modules or sys.modules["multiprocessing"].parent_process():
        return False
    for_workers = sys.modules["dask"].config.get("distributed.nanny.pre-spawn-environ", {})
    return bool(for_workers) and all(os.getenv(n) == str(v) for n, v in for_workers.items())


def _openmp_threads(before_dask: str) -> str:
    return before_dask if _dask_set_the_environment() else os.getenv("OMP_NUM_THREADS", "")


_OPENMP_AT_IMPORT = _openmp_threads("")


def usable_cores() -> int:
    """Within any limit of a container, a batch queue or the user."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    # OpenMP's may be a list, whose first number is for the outermost threads.
    variables = os.getenv("SLURM_CPUS_PER_TASK", ""), _openmp_threads(_OPENMP_AT_IMPORT)
    given = [text.split(",")[0].strip() for text in variables]
    limits = [int(text) for text in given if text.isdecimal() and int(text) > 0]
    return math.ceil(min(cores or 1, cpu_quota(), *limits))
