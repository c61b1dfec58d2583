"""Makes the Monte Carlo runs that a plan asks for, a round at a time, under one progress bar."""

import contextlib
import hashlib
import itertools
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from functools import partial
from typing import NamedTuple

from .. import _core
from .._base import Caveat, ConvergenceError, endings_as_ctrl_c, kind_of, progress_bar
from .._input import counts_of, options_of
from .._results import State, gas_of, run_in
from .._solver import thread_count
from .._studies.batches import Batch, solve_batches, states_of
from .calibration import Calibration, theory_of

#: So many runs may fail, and be replaced by others with new seeds.
_MOST_FAILURES = 3
_LOOSEST_RTOL = 0.1

#: The runs that are still wanted, as (fit, rs, zeta, error), and how many of them to make now.
Plan = Callable[[], tuple[list[tuple[int, float, float, float]], int]]


class _Run(NamedTuple):
    fit: Calibration
    theory: State
    rtol: float
    seconds: float


def _theory_batch(fit: Calibration, rs: float, zeta: float) -> Batch:
    method, options = theory_of(fit.phase, fit._gas, fit.options.get("lattice"))
    return Batch(method, options | {"zeta": zeta}, [rs])


def _prepared(fit: Calibration, theory: State, error: float) -> _Run:
    rtol = float(f"{min(error / abs(theory.correlation_energy), _LOOSEST_RTOL):.3g}")
    electrons = counts_of(fit.options["electrons"]) if "electrons" in fit.options else []
    crystal, extrapolate = fit.phase == "crystal", fit.options.get("extrapolate")
    seconds = _core.dmc_seconds(gas_of(theory), electrons, crystal, rtol, extrapolate)
    return _Run(fit, theory, rtol, seconds)


def _batch(run: _Run, number: int, checkpoint: str | None) -> Batch:
    seed = int(hashlib.sha256(f"{run.fit.seed} {number}".encode()).hexdigest()[:12], 16)
    own = {"zeta": run.theory.zeta, "phase": run.fit.phase, "rtol": run.rtol, "seed": seed}
    options = options_of(run.fit._gas) | run.fit.options | own
    return Batch("dmc", options, [run.theory.rs], checkpoint=checkpoint)


def _enter(run: _Run, state: State) -> None:
    diagnostics = run_in(state.diagnostics)
    assert diagnostics is not None
    run.fit._add(
        {
            "rs": state.rs,
            "zeta": state.zeta,
            "correlation_energy": state.correlation_energy,
            "total_energy": state.total_energy,
            "standard_error": diagnostics["standard_error"],
            "allowance": diagnostics["time_step_allowance"],
            "theory": run.theory.correlation_energy,
            "particles": diagnostics["particles"],
            "rtol": run.rtol,
            "seed": state.options["seed"],
        }
    )
    # One warning of each kind will do. That a fluid may have frozen is said when it is solved for.
    needless = {"may_be_frozen", *map(kind_of, run.fit.warnings)}
    run.fit.warnings += tuple(new for new in state.warnings if kind_of(new) not in needless)


def _announce(
    runs: Sequence[_Run], executor: Executor | None, threads: int | None, more: bool
) -> None:
    cores = 1 if executor else thread_count(threads)
    seconds = sum(run.seconds for run in runs) / cores
    units = (3600, "hours") if seconds > 6000 else (60, "minutes") if seconds > 100 else (1, "s")
    where = "of processor time" if executor else f"on {cores} core{'s' * (cores > 1)}"
    time = f"{float(f'{seconds / units[0]:.2g}'):g} {units[1]}"
    count = f"{len(runs)}{' more' * more} Monte Carlo run{'s' * (len(runs) > 1)}"
    print(f"About {count}, and {time} {where}.", file=sys.stderr, flush=True)


def run_rounds(
    fits: Sequence[Calibration],
    plan: Plan,
    checkpoint: str | None,
    executor: Executor | None,
    threads: int | None,
    progress: bool | None,
) -> None:
    """Adds runs to the `fits` until the plan wants no more, or an interrupt comes."""
    numbers, failures, finished = itertools.count(), 0, False
    spent = announced = 0.0  # in the seconds that were foreseen
    with endings_as_ctrl_c(), contextlib.ExitStack() as stack:
        stack.enter_context(contextlib.suppress(KeyboardInterrupt))
        while (planned := plan())[1]:
            batches = [_theory_batch(fits[fit], rs, zeta) for fit, rs, zeta, _ in planned[0]]
            theories = states_of(solve_batches(batches, None, threads, False))
            runs = [
                _prepared(fits[fit], theory, error)
                for (fit, _, _, error), theory in zip(planned[0], theories, strict=True)
            ]
            whole = spent + sum(run.seconds for run in runs)
            if progress is not False and whole > 2 * announced:
                announced = whole
                _announce(runs, executor, threads, bool(spent))
            if not spent:
                show = stack.enter_context(progress_bar("Walking", progress))
            # The longest runs start first, so that the cores finish together.
            now = sorted(runs[: planned[1]], key=lambda run: -run.seconds)
            part = sum(run.seconds for run in now)
            batches = [_batch(run, next(numbers), checkpoint) for run in now]
            advance = partial(_advance, show, spent / whole, part / whole)
            outcomes, spent = solve_batches(batches, executor, threads, advance), spent + part
            for run, outcome in zip(now, outcomes, strict=True):
                if isinstance(outcome, State):
                    _enter(run, outcome)
                elif isinstance(outcome, ConvergenceError) and failures < _MOST_FAILURES:
                    failures += 1
                    text = f"a run at rs = {run.theory.rs:g} failed: {outcome}"
                    run.fit.warnings += (Caveat("failed_run", text),)
                elif outcome:
                    raise outcome
            if None in outcomes:
                raise KeyboardInterrupt
        finished = True
    if not finished and not any(fit._runs for fit in fits):
        raise KeyboardInterrupt
    for fit in fits:
        fit.interrupted = not finished
        fit.warnings += (
            *fit._surprises(),
            *([] if finished else ["it was interrupted, so its errors exceed rtol"]),
        )


def _advance(show: Callable[[float], None], before: float, share: float, done: float) -> None:
    show(before + share * done)
