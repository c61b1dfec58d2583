"""Says on stderr how long the Monte Carlo runs of a calibration or a phase diagram will take."""

import contextlib
import sys
import time
from collections.abc import Iterator, Sequence

from .._solver import thread_count

#: Two phases that stay close over a wide range take up to so many times the first plan's work.
_GROWTH_IF_TIED = 4


def _duration(*seconds: float) -> str:
    """One time, or a range of times in one unit."""
    longest = seconds[-1]
    size, unit = (
        (3600, "hours") if longest > 6000 else (60, "minutes") if longest > 100 else (1, "s")
    )
    return " to ".join(f"{float(f'{one / size:.2g}'):g}" for one in seconds) + f" {unit}"


class Forecast:
    """It speaks before the first run, and again whenever the whole time turns out twice as long.

    Work is counted in the seconds on one core that the model of a run's cost foresees.
    """

    def __init__(self, on_executor: bool, threads: int | None, silent: bool) -> None:
        self.spent = 0.0
        self._cores = None if on_executor else thread_count(threads)
        self._silent = silent
        self._announced = self._elapsed = 0.0

    @contextlib.contextmanager
    def spending(self, work: float) -> Iterator[None]:
        start = time.monotonic()
        yield
        self.spent += work
        self._elapsed += time.monotonic() - start

    def update(self, runs: Sequence[float], open_ended: bool) -> float:
        """From the work of each run that is still wanted. It returns the whole work."""
        pace, cores = 1 / (self._cores or 1), self._cores
        if cores and self.spent:  # runs from a checkpoint take no time, and say nothing of the pace
            pace = max(pace, self._elapsed / self.spent)
        whole, left = self.spent + sum(runs), pace * sum(runs)
        if not self._silent and pace * whole > 2 * self._announced:
            self._announced = pace * whole
            span = _duration(left, _GROWTH_IF_TIED * left) if open_ended else _duration(left)
            where = f"on {cores} core{'s' * (cores > 1)}" if cores else "of processor time"
            count = (
                f"{len(runs)}{' more' * bool(self.spent)} Monte Carlo run{'s' * (len(runs) > 1)}"
            )
            why = " The longer time is for phases that stay close." * open_ended
            print(f"About {count}, and {span} {where}.{why}", file=sys.stderr, flush=True)
        return whole
