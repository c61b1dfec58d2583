"""Makes the Monte Carlo runs that a plan asks for, a round at a time, under one progress bar."""

import contextlib
import hashlib
import itertools
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from functools import partial
from typing import NamedTuple

from .. import _core
from .._base import Caveat, ConvergenceError, NoCrystal, endings_as_ctrl_c, kind_of, progress_bar
from .._core import Gas
from .._input import checked_gas, options_of
from .._results import State, gas_of, run_in
from .._solver import cores_counted_on
from .._studies.batches import Batch, Outcome, solve_batches, states_of
from ..methods._monte_carlo import run_arguments
from .calibration import Calibration, theory_of
from .forecast import Forecast

#: So many runs may fail, and be replaced by others with new seeds.
_MOST_FAILURES = 3
_LOOSEST_RTOL = 0.1

#: The index of a run's fit, its rs and zeta, and its error.
_Wanted = tuple[int, float, float, float]
#: The runs that are still wanted, and how many of them to make now.
Plan = Callable[[], tuple[list[_Wanted], int]]
#: Takes note that a crystal melted in its run. It is given the theory's state there.
OnMelting = Callable[[State], None]


class _Run(NamedTuple):
    fit: Calibration
    theory: State
    rtol: float
    seconds: float


def _theory_batch(fit: Calibration, rs: float, zeta: float) -> Batch:
    method, options = theory_of(fit.phase, fit._gas, fit.options.get("lattice"))
    return Batch(method, options | {"zeta": zeta}, [rs])


def _foreseen_seconds(fit: Calibration, gas: Gas, rtol: float, threads: int | None) -> float:
    """Of a run on one core. It raises whatever that run would be refused with."""
    arguments = run_arguments(phase=fit.phase, **fit.options)
    return _core.dmc_seconds(gas, rtol, **arguments, cores=cores_counted_on(threads))


def _check_options(fit: Calibration, threads: int | None) -> None:
    """By the cheapest run that it could want."""
    gas = checked_gas(fit.rs[1], zeta=fit.zeta[0], **options_of(fit._gas))
    _foreseen_seconds(fit, gas, _LOOSEST_RTOL, threads)


def _prepared(
    fits: Sequence[Calibration], wanted: list[_Wanted], threads: int | None
) -> list[_Run]:
    batches = [_theory_batch(fits[index], rs, zeta) for index, rs, zeta, _ in wanted]
    runs = []
    for (index, _, _, error), theory in zip(
        wanted, states_of(solve_batches(batches, None, threads, False)), strict=True
    ):
        rtol = float(f"{min(error / abs(theory.correlation_energy), _LOOSEST_RTOL):.3g}")
        seconds = _foreseen_seconds(fits[index], gas_of(theory), rtol, threads)
        runs.append(_Run(fits[index], theory, rtol, seconds))
    return runs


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


def _keep(
    runs: Sequence[_Run], outcomes: Sequence[Outcome | None], on_melting: OnMelting | None
) -> list[tuple[_Run, Exception]]:
    """Enters every run that has a result, and returns the others with their errors."""
    failed: list[tuple[_Run, Exception]] = []
    for run, outcome in zip(runs, outcomes, strict=True):
        if isinstance(outcome, Exception):
            failed.append((run, outcome))
        elif outcome and not (melted := [w for w in outcome.warnings if kind_of(w) == "melted"]):
            _enter(run, outcome)
        elif outcome and on_melting:
            on_melting(run.theory)
        elif outcome:
            failed.append((run, NoCrystal(f"at rs = {run.theory.rs:g} {melted[0]}")))
    return failed


@contextlib.contextmanager
def _keeping_what_is_done(fits: Sequence[Calibration]) -> Iterator[None]:
    """An interrupt or a failure becomes a warning, unless there is no run to keep."""
    endings = []
    try:
        with endings_as_ctrl_c():
            yield
    except (Exception, KeyboardInterrupt) as error:
        if not any(fit._runs for fit in fits):
            raise
        endings.append(
            Caveat("interrupted", "it was interrupted, so its errors exceed rtol")
            if isinstance(error, KeyboardInterrupt)
            else Caveat(
                "ended_by_failure", f"a failure ended its runs, so its errors exceed rtol: {error}"
            )
        )
    for fit in fits:
        fit.interrupted = bool(endings)
        fit.warnings += (*fit._surprises(), *endings)


def run_rounds(
    fits: Sequence[Calibration],
    plan: Plan,
    checkpoint: str | None,
    executor: Executor | None,
    threads: int | None,
    progress: bool | None,
    on_melting: OnMelting | None = None,
) -> None:
    """Adds runs to the `fits` until the plan wants no more, or an interrupt or a failure comes."""
    _check_options(fits[0], threads)  # even if no run is needed
    numbers, failures = itertools.count(), itertools.count(1)
    forecast = Forecast(executor is not None, threads, silent=progress is False)
    with _keeping_what_is_done(fits), contextlib.ExitStack() as stack:
        while (planned := plan())[1]:
            # 1. Whatever can be refused is refused before the first run.
            if is_first := not forecast.spent:
                for fit in fits[1:]:
                    _check_options(fit, threads)
            runs = _prepared(fits, planned[0], threads)
            whole = forecast.update([run.seconds for run in runs], open_ended=len(fits) > 1)
            if is_first:
                show = stack.enter_context(progress_bar("Walking", progress))

            # 2. The longest runs start first, so that the cores finish together.
            now = sorted(runs[: planned[1]], key=lambda run: -run.seconds)
            part = sum(run.seconds for run in now)
            batches = [_batch(run, next(numbers), checkpoint) for run in now]
            advance = partial(_advance, show, forecast.spent / whole, part / whole)
            with forecast.spending(part):
                outcomes = solve_batches(batches, executor, threads, advance)

            # 3. A run that went astray is made again with another seed. Other failures are final.
            for run, error in _keep(now, outcomes, on_melting):
                final = isinstance(error, NoCrystal) or not isinstance(error, ConvergenceError)
                if final or next(failures) > _MOST_FAILURES:
                    raise error
                text = f"a run at rs = {run.theory.rs:g} failed: {error}"
                run.fit.warnings += (Caveat("failed_run", text),)
            if None in outcomes:
                raise KeyboardInterrupt


def _advance(show: Callable[[float], None], before: float, share: float, done: float) -> None:
    show(before + share * done)
