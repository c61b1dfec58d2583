"""Runs independent solves on threads or on a user's executor, and keeps whatever finishes."""

import contextlib
import pickle
import queue
import threading
from collections.abc import Sequence
from concurrent.futures import (
    BrokenExecutor,
    Executor,
    Future,
    InvalidStateError,
    ThreadPoolExecutor,
)
from typing import Any, NamedTuple, cast

from .. import _core
from .._base import Progress, endings_as_ctrl_c, progress_bar
from .._results import State
from .._solver import Method, cores_counted_on, find, thread_count
from .checkpoint import solve_once

Outcome = State | Exception
#: What pickle raises for a lambda, a local function, or one that holds something it cannot take.
_UNPICKLABLE = (pickle.PicklingError, AttributeError, TypeError)


class Batch(NamedTuple):
    """Densities in ascending order, so that each solve can start from those before it."""

    method: str | Method
    options: dict[str, Any]
    densities: Sequence[float]
    #: For each solve. There are more if there are fewer batches than cores.
    threads: int = 1
    #: The folder of a checkpoint, which is the same on every worker.
    checkpoint: str | None = None
    #: The caller's cores, on which a run's limit of time is reckoned wherever the run is made.
    cores: int = 1


def states_of(outcomes: Sequence[Outcome | None]) -> list[State]:
    """For work that needs every one of them."""
    for outcome in outcomes:
        if not isinstance(outcome, State):
            raise outcome or KeyboardInterrupt
    return cast(list[State], outcomes)


def solve_batch(batch: Batch, team: _core.Team | None = None) -> list[Outcome]:
    method, options = find(batch.method), batch.options | {"threads": batch.threads}
    options |= {"progress": False} if method.takes("progress") else {}
    options |= {"_cores": batch.cores} if method.takes("max_hours") else {}
    outcomes: list[Outcome] = []
    warm = _core.WarmStart()
    if team:
        team.join()
    for rs in batch.densities:
        if team and team.is_stopped():
            break
        try:
            outcomes.append(
                solve_once(batch.checkpoint, method, rs, options)
                if batch.checkpoint
                else method.solve_quietly(rs, options, warm)
            )
        except Exception as error:
            outcomes.append(error)
        except KeyboardInterrupt:
            if not (team and team.is_stopped()):
                raise
    return outcomes


def _outcomes(future: Future[list[Outcome]], batch: Batch) -> list[Outcome | None]:
    """One for each density. It is None where the solve never ran."""
    found: list[Outcome | None] = []
    if future.done() and not future.cancelled():
        error = future.exception()
        if error is None:
            found += future.result()
        elif isinstance(error, _UNPICKLABLE) and any(map(callable, batch.options.values())):
            advice = (
                f"the executor could not send your function to its workers ({error}). Define it "
                "with def at the top level of a module, or leave the executor out to use threads"
            )
            found += [TypeError(advice)] * len(batch.densities)
        elif isinstance(error, Exception):  # the executor failed, not a solve
            found += [error] * len(batch.densities)
    return found + [None] * (len(batch.densities) - len(found))


def _next_of(finished: "queue.SimpleQueue[Future[list[Outcome]]]") -> Future[list[Outcome]]:
    """Wakes now and then, since a signal that reaches another thread does not end a wait."""
    while True:
        with contextlib.suppress(queue.Empty):
            return finished.get(timeout=0.05)


def _cancel(future: Future[list[Outcome]]) -> None:
    """A process pool whose workers die fails every future, and trips over a cancelled one."""
    fail = future.set_exception

    def fail_unless_cancelled(exception: BaseException | None) -> None:
        with contextlib.suppress(InvalidStateError):
            fail(exception)

    vars(future)["set_exception"] = fail_unless_cancelled
    future.cancel()


def solve_batches(
    batches: Sequence[Batch], executor: Executor | None, threads: object, progress: Progress
) -> list[Outcome | None]:
    """The outcomes of all the batches, end to end. An interrupt leaves some as None."""
    if hasattr(executor, "get_executor"):  # a Dask client, which would reuse a task's result
        executor = cast(Any, executor).get_executor(pure=False)
    if executor is not None and not callable(getattr(executor, "submit", None)):
        raise TypeError(f"executor must be a concurrent.futures.Executor, not {executor!r:.60}")
    count = sum(len(batch.densities) for batch in batches)
    team, cores = _core.Team() if executor is None else None, thread_count(threads)
    share = max(cores // max(len(batches), 1), 1) if team else 1
    counted, interrupted = cores_counted_on(threads), False
    futures: dict[Future[list[Outcome]], Batch] = {}
    finished: queue.SimpleQueue[Future[list[Outcome]]] = queue.SimpleQueue()
    submitted = threading.Event()
    with endings_as_ctrl_c(), contextlib.ExitStack() as stack:
        # Our threads wait until every future is on record, so that an interrupt can lose none.
        own = ThreadPoolExecutor(cores, initializer=submitted.wait)
        pool = stack.enter_context(own) if executor is None else executor
        show, done = stack.enter_context(progress_bar("Solving", progress)), 0
        try:
            for batch in batches:
                sent = batch._replace(threads=share, cores=counted)
                futures[pool.submit(solve_batch, sent, team)] = batch
            submitted.set()
            for future in futures:
                future.add_done_callback(finished.put)
            for unfinished in reversed(range(len(futures))):
                done += len(futures[_next_of(finished)].densities)
                if team and unfinished < cores:  # no batch is waiting for those threads
                    team.lend(share)
                show(done / count)
        except KeyboardInterrupt:
            interrupted = True
        finally:
            if team:
                team.stop()
            submitted.set()
            for future in [future for future in futures if not future.done()]:
                _cancel(future)
    outcomes = [
        outcome for future, batch in futures.items() for outcome in _outcomes(future, batch)
    ]
    if interrupted:  # the signal has ended a pool's workers too, which is no failure of a solve
        outcomes = [None if isinstance(one, BrokenExecutor) else one for one in outcomes]
    return outcomes + [None] * (count - len(outcomes))
