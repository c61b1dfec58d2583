"""The long checks of `dmc`. All of them take about 40 minutes on one core.

    python bench/monte_carlo.py [CHECK ...] [--results FILE] [--threads N]

Each run is added to the results file as it ends, and is not repeated, so a stopped script goes on
where it was. Delete the file after any change to the method. The exit code is 1 if a check fails.
"""

import argparse
import csv
import json
import math
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import jellium
import numpy as np
from jellium import _core
from jellium._input.gas import checked_gas
from jellium._solver.request import request, thread_count
from scipy import stats

DATA = Path(__file__).parent.parent / "tests" / "data"
Options = dict[str, Any]
PLANE: Options = {"dimension": 2}
#: The cells of tests/data/cells.csv that have no name in jellium.
SHAPES = {"rectangle": [[7, 0], [0, 4 * math.sqrt(3)]]}

#: Of the correlation energy: what the fixed phase and the cell's size may leave against a
#: published gas, what another guide's nodes may change in one cell, and what doubling a cell may.
PUBLISHED_MARGIN, NODES_MARGIN, SIZE_MARGIN = 0.007, 0.003, 0.005
#: A dense gas takes up to twenty times as long, so up to this rs the checks ask for less.
DENSE, DENSE_RTOL = 2, 1e-2
#: A sound estimate of the standard error fails the test of the scatter this often.
FALSE_ALARM = 0.002


class Run(NamedTuple):
    correlation: float
    total: float
    standard_error: float
    error: float
    seconds: float  # of processor time
    diagnostics: dict[str, Any]


class Runner:
    """Runs `dmc`, or finds the run in the results file."""

    def __init__(self, path: Path, threads: int | None) -> None:
        self.path, self.threads = path, threads
        path.parent.mkdir(parents=True, exist_ok=True)
        lines = path.read_text().splitlines() if path.exists() else []
        self.done = {key: Run(*values) for key, values in map(json.loads, lines)}

    def __call__(self, rs: float, **options: Any) -> Run:
        if rs <= DENSE:
            options["rtol"] = DENSE_RTOL
        key = json.dumps({"rs": float(rs), "dimension": 3, "seed": 0, **options}, sort_keys=True)
        if key not in self.done:
            start = time.process_time()
            state = self._solve(rs, **options)
            notes = dict(state.diagnostics)
            energies = state.correlation_energy, state.total_energy, notes["standard_error"]
            self.done[key] = Run(*energies, state.error, time.process_time() - start, notes)
            with self.path.open("a") as file:
                print(json.dumps([key, self.done[key]]), file=file)
        return self.done[key]

    def _solve(self, rs: float, inner: Options | None = None, **options: Any) -> jellium.State:
        """`inner` has the settings that users cannot reach."""
        if inner is None:
            return jellium.solve(rs, "dmc", threads=self.threads, progress=False, **options)
        gas = checked_gas(rs, 2, None, "coulomb", options.get("dimension", 3))
        accuracy = request(gas, 3e-3, threads=thread_count(self.threads))
        found = _core.dmc(
            gas, [], "cubic", None, True, accuracy, options["seed"], lambda _: None, **inner
        )
        return jellium.State(gas, **found)


def label(rs: float, options: Options) -> str:
    return " ".join(f"{key}={value}" for key, value in {"rs": rs, **options}.items())


def verdict(name: str, difference: float, deviation: float, allowed: float, scale: float) -> bool:
    """Prints one line, in percent of the correlation energy `scale`."""
    good, percent = abs(difference) <= allowed, 100 / abs(scale)
    found = f"{difference * percent:+.2f}({deviation * percent:.2f})%"
    print(f"{name:<72}{found:>14} of {allowed * percent:.2f}%  {'ok' if good else 'FAILS'}")
    return good


def cell_rows() -> list[dict[str, str]]:
    lines = (DATA / "cells.csv").read_text().splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def cells(run: Runner) -> Iterator[bool]:
    """The total energies of published cells, less theirs. Backflow's nodes differ by code."""
    for row in cell_rows():
        if not row["method"].endswith("DMC"):
            continue
        rs, backflow = float(row["rs"]), row["method"] == "BF-DMC"
        options = {key: int(row[key]) for key in ("dimension", "electrons", "twist") if row[key]}
        cell = SHAPES.get(row["cell"], row["cell"])
        found = run(rs, **options, cell=cell, backflow=backflow)
        energy = found.total
        if not row["twist"]:  # their average has no correction for size
            gas = jellium.solve(rs, "kallio-piilo", dimension=options["dimension"])
            energy -= jellium.export.finite_size(gas, options["electrons"], cell=cell).total
        allowed = found.error + 3 * float(row["error"])
        yield verdict(
            f"{row['source']} {row['method']} {row['cell']} {label(rs, options)}",
            energy - float(row["total_energy"]),
            math.hypot(found.standard_error, float(row["error"])),
            allowed + backflow * NODES_MARGIN * abs(found.correlation),
            found.correlation,
        )


def independent_rows() -> Iterator[tuple[float, Options, Options]]:
    for row in map(json.loads, (DATA / "dmc.jsonl").read_text().splitlines()):
        options = {k: math.inf if v == "inf" else v for k, v in row["options"].items()}
        yield row["rs"], options, row["expect"]["correlation_energy"]


def independent(run: Runner) -> Iterator[bool]:
    """Correlation energies, less those of an independent implementation."""
    for rs, options, expected in independent_rows():
        found, value = run(rs, **options), expected["value"]
        yield verdict(
            label(rs, options),
            found.correlation - value,
            found.standard_error,
            expected["within"],
            value,
        )


def published(run: Runner) -> Iterator[bool]:
    """Correlation energies of infinite gases, less the published ones."""
    chosen = {(3, "spink2013"): (2, 5, 20), (2, "drummond2009"): (5, 10, 20, 30, 35)}
    for (dimension, source), radii in chosen.items():
        for row in jellium.reference.recent_monte_carlo(dimension).rows:
            name, rs, zeta, value, _ = row.values()
            if name != source or rs not in radii:
                continue
            options = {"dimension": dimension, **({"zeta": zeta} if zeta else {})}
            found = run(rs, **options)
            yield verdict(
                f"{source} {label(rs, options)}",
                found.correlation - value,
                found.standard_error,
                found.error + PUBLISHED_MARGIN * abs(value),
                value,
            )


def sizes(run: Runner) -> Iterator[bool]:
    """Correlation energies in a larger cell, less those in the usual one."""
    gases: list[tuple[Options, int]] = [
        (PLANE, 80),
        ({**PLANE, "nu": 1}, 80),
        ({**PLANE, "nu": 4}, 80),
        ({**PLANE, "interaction": "double-gate", "screening_length": 5}, 80),
        ({}, 100),
    ]
    for options, electrons in gases:
        usual, large = run(5, **options), run(5, **options, electrons=electrons)
        deviation = math.hypot(usual.standard_error, large.standard_error)
        yield verdict(
            label(5, {**options, "electrons": electrons}),
            large.correlation - usual.correlation,
            deviation,
            3 * deviation + SIZE_MARGIN * abs(usual.correlation),
            usual.correlation,
        )


def over_seeds(run: Runner, seeds: int, rs: float, **options: Any) -> tuple[float, float]:
    """The mean correlation energy, and its standard error."""
    runs = [run(rs, **options, seed=seed) for seed in range(seeds)]
    deviation = math.hypot(*(found.standard_error for found in runs)) / seeds
    return float(np.mean([found.correlation for found in runs])), deviation


def time_step(run: Runner) -> Iterator[bool]:
    """Half the time step, less the whole. A linear bias is twice this, and 0.1% is allowed for."""
    for rs, options, seeds in ((5, PLANE, 16), (30, PLANE, 4), (5, {}, 4)):
        whole = over_seeds(run, seeds, rs, **options)
        half = over_seeds(run, seeds, rs, **options, inner={"time_step_factor": 0.5})
        deviation = math.hypot(whole[1], half[1])
        allowed = 3 * deviation + 0.5e-3 * abs(whole[0])
        yield verdict(label(rs, options), half[0] - whole[0], deviation, allowed, whole[0])


def precision(run: Runner) -> Iterator[bool]:
    """Double precision, less single."""
    single = over_seeds(run, 8, 5, **PLANE)
    double = over_seeds(run, 8, 5, **PLANE, inner={"single": False})
    deviation = math.hypot(single[1], double[1])
    yield verdict(label(5, PLANE), double[0] - single[0], deviation, 3 * deviation, single[0])


def scatter(run: Runner) -> Iterator[bool]:
    """The scatter over seeds, against the standard error that the runs report."""
    gases: list[tuple[Options, int]] = [(PLANE, 32), ({**PLANE, "nu": math.inf}, 16), ({}, 16)]
    for options, seeds in gases:
        runs = [run(5, **options, seed=seed) for seed in range(seeds)]
        energies = np.array([found.correlation for found in runs])
        reported = math.hypot(*(found.standard_error for found in runs)) / math.sqrt(seeds)
        ratio = energies.std(ddof=1) / reported
        ceiling = math.sqrt(stats.chi2.isf(FALSE_ALARM, seeds - 1) / (seeds - 1))
        worst = max(abs(found.correlation - energies.mean()) / found.error for found in runs)
        print(
            f"{label(5, options):<30}{seeds} seeds: mean {energies.mean():.6f} Ry, scatter "
            f"{ratio:.2f} standard errors of at most {ceiling:.2f}, the worst {worst:.2f} errors"
        )
        yield ratio <= ceiling and worst <= 1


def extremes(run: Runner) -> Iterator[bool]:
    """The corners of the range: each must meet rtol, and beyond-jastrow must be within a tenth."""
    kinds: list[Options] = [{"nu": 1}, {"zeta": 0.9}, {}, {"nu": 8}, {"nu": math.inf}]
    for dimension in (2, 3):
        for kind in kinds:
            for rs in (1, 50):
                options = {"dimension": dimension, **kind}
                found = run(rs, **options)
                theory = jellium.solve(rs, "beyond-jastrow", **options).correlation_energy
                off, notes = 1 - theory / found.correlation, found.diagnostics
                print(
                    f"{label(rs, options):<30}{found.correlation:>11.6f} Ry, theory {off:+6.1%}, "
                    f"{found.seconds:.0f} s, acceptance "
                    f"{notes['acceptance']:.2f}, {notes['twists']} twists, "
                    f"{notes['repeats']} repeats"
                )
                rtol = DENSE_RTOL if rs <= DENSE else 3e-3
                yield abs(off) < 0.1 and found.error <= rtol * abs(found.correlation)


def survey(run: Runner) -> Iterator[bool]:
    """The correlation energy, and how far above it that of beyond-jastrow lies."""
    more: list[tuple[float, Options]] = [
        (5, {**PLANE, "nu": 2, "interaction": "single-gate", "screening_length": 5}),
        (10, {**PLANE, "nu": 4, "interaction": "keldysh", "screening_length": 10}),
        (5, {**PLANE, "nu": 6}),
        (4, {"interaction": "erfc", "mu": 0.25}),
    ]
    for rs, options in [*(row[:2] for row in independent_rows()), *more]:
        found = run(rs, **options)
        theory = jellium.solve(rs, "beyond-jastrow", **options).correlation_energy
        print(
            f"{label(rs, options):<72}{found.correlation:>11.6f}({found.standard_error:.6f}) Ry "
            f"{1 - theory / found.correlation:+7.2%}"
        )
    yield from ()


CHECKS: dict[str, Callable[[Runner], Iterator[bool]]] = {
    check.__name__: check
    for check in (
        *(independent, survey, extremes, published, cells),
        *(sizes, scatter, time_step, precision),
    )
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("checks", nargs="*", metavar="CHECK", help=", ".join(CHECKS))
    parser.add_argument("--results", type=Path, default=Path("build/monte_carlo.jsonl"))
    parser.add_argument("--threads", type=int)
    given = parser.parse_args()
    if unknown := set(given.checks) - set(CHECKS):
        parser.error(f"no such check: {', '.join(sorted(unknown))}")

    warnings.simplefilter("ignore", jellium.PhysicsWarning)
    run, failures = Runner(given.results, given.threads), 0
    for name in given.checks or CHECKS:
        print(f"\n{name}: {CHECKS[name].__doc__}", flush=True)
        for good in CHECKS[name](run):
            failures += not good
            sys.stdout.flush()
    print(f"\n{failures} failed")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
