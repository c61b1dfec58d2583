"""Plot the time and memory of a fixed-grid solve against the number of points (Linux only).

    python bench/scaling.py FILE.png [--largest EXPONENT]

Each size is measured in a process of its own. The memory is the peak that its first solve adds, and
the time is the least of those that follow.
"""

import argparse
import subprocess
import sys

import matplotlib.pyplot as plt
import numpy as np

SOLVES = {"jastrow, fixed b": "3.39, 'jastrow', b=0.85", "optimal": "3.39"}
#: In MiB, for `optimal` at 2^20 points.
MEMORY_TARGET = 350

MEASURE = """
import timeit, jellium
def megabytes(field):
    return int(open("/proc/self/status").read().split(field + ":")[1].split()[0]) / 1024
jellium.solve({arguments}, points=128, dr=0.2)
before = megabytes("VmRSS")
solve = lambda: jellium.solve({arguments}, points={points}, dr=0.05)
first = timeit.timeit(solve, number=1)
added = megabytes("VmHWM") - before
seconds = min(timeit.timeit(solve, number=1) for _ in range(2 + int(2 / first)))
print(seconds, added)
"""


def measure(arguments: str, points: int) -> list[float]:
    code = MEASURE.format(arguments=arguments, points=points)
    return [float(x) for x in subprocess.check_output([sys.executable, "-c", code]).split()]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("file")
    parser.add_argument("--largest", type=int, default=20)
    arguments = parser.parse_args()
    points = 2 ** np.arange(9, arguments.largest + 1)
    figure, (time, memory) = plt.subplots(1, 2, figsize=(7, 3.2), layout="constrained")
    for name, call in SOLVES.items():
        seconds, megabytes = np.transpose([measure(call, n) for n in points])
        time.loglog(points, 1e3 * seconds, "o-", label=name)
        memory.loglog(points, np.maximum(megabytes, 0.01), "o-", label=name)
        for row in zip(points, 1e3 * seconds, megabytes, strict=True):
            print("{}: {} points, {:.3g} ms, {:.0f} MiB".format(name, *row))
        if name == "optimal" and arguments.largest == 20:
            verdict = "met" if megabytes[-1] <= MEMORY_TARGET else "MISSED"
            print(f"The target of {MEMORY_TARGET} MiB is {verdict}.")
    time.loglog(points, 1e-5 * points * np.log2(points), "k:", label=r"$\propto N \log N$")
    memory.loglog(points, 1e-4 * points, "k:", label=r"$\propto N$")
    for ax, label in ((time, "time [ms]"), (memory, "peak memory added [MiB]")):
        ax.set_xscale("log", base=2)
        ax.set(xlabel="grid points $N$", ylabel=label)
        ax.grid(alpha=0.25)
        ax.legend(frameon=False)
    figure.savefig(arguments.file, dpi=110)


if __name__ == "__main__":
    main()
