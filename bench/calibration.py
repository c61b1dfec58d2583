"""The long checks of `calibrate` and `phases`. All of them take about an hour on one core.

    python bench/calibration.py [CHECK ...] [--checkpoint FOLDER] [--threads N]

Each run is saved in the checkpoint as it ends, so a stopped script goes on where it was. Delete
that folder after any change to the method. The exit code is 1 if a check fails.
"""

import argparse
import math
import sys
from collections.abc import Callable, Iterator
from typing import Any

import jellium
import numpy as np
from checks import run_checks
from scipy import stats

Options = dict[str, Any]
PLANE: Options = {"dimension": 2}
GATES: Options = {**PLANE, "interaction": "double-gate"}
#: The calibrated gases, each with its range of rs.
GASES = {
    "layer": ((2, 40), PLANE),
    "gated layer": ((2, 40), {**GATES, "screening_length": 12}),
    "bulk": ((3, 50), {}),
}
#: So many new runs test each calibration, and this is the most that they may differ from it, as a
#: root mean square over the unpolarised correlation energy.
NEW_RUNS, LARGEST_RMS = 16, 1.5e-3
#: Honest errors fail the test of the scatter this often.
FALSE_ALARM = 0.002
#: By rs: chi over Pauli's with its standard error, from an independent implementation of the same
#: calibration. Then the published value: Attaccalite et al.'s fit, or Kukkonen and Chen's.
SUSCEPTIBILITIES = {
    "layer": {3: (2.29, 0.02, 2.38), 5: (3.21, 0.09, 3.37), 10: (6.5, 0.8, 6.5), 14: (12, 4, 10.5)},
    "bulk": {3: (1.436, 0.005, 1.438), 4: (1.574, 0.008, 1.576), 5: (1.713, 0.013, 1.683)},
}
#: For each phase diagram: its range, its gas, where it must freeze, and its widest interval.
DIAGRAMS = {
    "layer": ((20, 45), PLANE, (29, 39), 12),
    "gates at 20 bohr": ((20, 80), {**GATES, "screening_length": 20}, None, math.inf),
    "bosons": ((45, 90), {**PLANE, "nu": math.inf}, (57, 75), math.inf),
    "bulk": ((65, 120), {}, (78, 102), math.inf),
}


def calibrated(name: str, work: Options) -> jellium.Calibration:
    radii, gas = GASES[name]
    return jellium.calibrate(radii, zeta=(0, 1), **gas, **work)


def accuracy(work: Options) -> Iterator[bool]:
    """New runs at random rs and zeta, less the calibrated energy."""
    random = np.random.default_rng(0)
    for name, ((lowest, highest), gas) in GASES.items():
        fit, shares, of_theory, pulls = calibrated(name, work), [], [], []
        for seed in range(NEW_RUNS):
            rs = round(lowest * (highest / lowest) ** random.random(), 1)
            zeta = round(random.random(), 2)
            state, size = (
                jellium.solve(rs, fit, zeta=zeta),
                jellium.solve(rs, fit).correlation_energy,
            )
            rtol = round(3e-3 * size / state.correlation_energy, 4)
            (new,) = jellium.scan([rs], "dmc", zeta=zeta, rtol=rtol, seed=seed, **gas, **work)
            difference = new.correlation_energy - state.correlation_energy
            deviation = math.hypot(*(s.diagnostics["standard_error"] for s in (new, state)))
            shares.append(difference / size), pulls.append(difference / deviation)
            of_theory.append((new.correlation_energy - state.terms["theory"]) / size)
        rms, theory, scatter = np.sqrt(np.mean(np.square([shares, of_theory, pulls]), axis=1))
        ceiling = math.sqrt(stats.chi2.isf(FALSE_ALARM, NEW_RUNS) / NEW_RUNS)
        print(
            f"{name:<14}{len(fit.runs)} runs: {rms:.3%}, and the theory {theory:.2%}. That is "
            f"{scatter:.2f} standard errors, of at most {ceiling:.2f}"
        )
        yield rms <= LARGEST_RMS and scatter <= ceiling


def susceptibility(work: Options) -> Iterator[bool]:
    """Chi with its error, beside an independent calibration's and the published one."""
    for name, rows in SUSCEPTIBILITIES.items():
        result = jellium.scan(list(rows), calibrated(name, work))
        found = zip(result.spin_susceptibility, result.error_of("spin_susceptibility"), strict=True)
        for state, (chi, error) in zip(result, found, strict=True):
            other, deviation, published = rows[state.rs]
            print(f"{name:<8}rs={state.rs:<4g}{chi:7.3f} +- {error:<7.3f}{other:>7}{published:>7}")
            inverse_error = state.diagnostics["inverse_spin_susceptibility_error"]
            yield abs(1 / chi - 1 / other) < math.hypot(inverse_error, 3 * deviation / other**2)


def ferromagnet(work: Options) -> Iterator[bool]:
    """The least by which a polarised gas lies above the unpolarised one, over its error."""
    for name, highest in (("layer", 20), ("bulk", 45)):
        fit = calibrated(name, work)
        radii = np.geomspace(fit.rs[0], highest, 12)
        plain, *polarised = (jellium.scan(radii, fit, zeta=z) for z in np.linspace(0, 1, 6))
        least = [np.min((s.total_energy - plain.total_energy) / plain.error) for s in polarised]
        print(f"{name:<8}up to rs = {highest}, for zeta = 0.2 to 1: {np.round(least, 2)}")
        yield min(least) > 0


def diagrams(work: Options) -> Iterator[bool]:
    """Where each gas freezes."""
    for name, (radii, gas, window, widest) in DIAGRAMS.items():
        diagram = jellium.phases(radii, **gas, **work)
        print(f"{name}, from {sum(len(f.runs) for f in diagram.fits.values())} runs\n{diagram}\n")
        rows = [row for row in diagram.boundaries.rows if row["after"] == "crystal"]
        if window is None:
            yield all("crystal" not in diagram.at(rs) for rs in np.geomspace(*radii, 50))
        else:
            (row,) = rows
            yield window[0] < row["rs"] < window[1] and row["highest"] - row["lowest"] <= widest


CHECKS: dict[str, Callable[[Options], Iterator[bool]]] = {
    check.__name__: check for check in (accuracy, susceptibility, ferromagnet, diagrams)
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("checks", nargs="*", metavar="CHECK", help=", ".join(CHECKS))
    parser.add_argument("--checkpoint", default="build/calibration")
    parser.add_argument("--threads", type=int)
    given = parser.parse_args()
    work = {"checkpoint": given.checkpoint, "threads": given.threads, "progress": False}
    return run_checks(CHECKS, given.checks, work)


if __name__ == "__main__":
    sys.exit(main())
