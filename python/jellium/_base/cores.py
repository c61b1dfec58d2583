"""How many cores this process may keep busy."""

import contextlib
import functools
import math
import os
from pathlib import Path, PurePosixPath

#: Where versions 2 and 1 of Linux's control groups keep a CPU quota and its period.
_QUOTA_FILES = {"": ["cpu.max"], "cpu": ["cpu.cfs_quota_us", "cpu.cfs_period_us"]}
#: The variables with which a batch queue or a user limits the threads of a process.
_LIMITS = ("SLURM_CPUS_PER_TASK", "OMP_NUM_THREADS")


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


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    # OpenMP's may be a list, whose first number is for the outermost threads.
    given = [os.environ.get(name, "").split(",")[0].strip() for name in _LIMITS]
    limits = [int(text) for text in given if text.isdecimal() and int(text) > 0]
    return math.ceil(min(cores or 1, cpu_quota(), *limits))
