"""Hold `error` against the true error, over seeded random cold solves.

    python bench/honesty.py [--count N] [--seed N] [--method NAME]

The truth is the same solve at a far smaller rtol. The exit code is 1 if any solve fails, or
understates its error.
"""

import argparse
import collections
import functools
import math
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import jellium
import numpy as np
from jellium._solver.registry import METHODS

Case = tuple[float, str, dict[str, Any]]

#: How often each method is drawn, and the smallest rtol that it reaches everywhere.
DRAWS = {
    "optimal": (6, 2e-9),
    "kallio-piilo": (6, 2e-9),
    "kallio-piilo-spin": (3, 3e-8),
    "beyond-jastrow": (6, 3e-8),
    "boson": (2, 2e-9),
    "jastrow": (6, 1e-9),
    "jastrow-spin": (1, 1e-9),
    "wu-feenberg": (3, 2e-8),
    "gaskell": (0.3, 1e-9),
    "rpa": (1.5, 1e-9),
    "hubbard": (0.3, 1e-9),
    "stls": (0.5, 1e-9),
    "bwf": (0.2, 1e-8),
    "wigner-crystal": (0.6, 1e-5),
}
#: The same for beyond-jastrow in two dimensions, where it converges more slowly with the range.
FINEST_IN_A_PLANE = 1e-6


def thick_layer(width: float, gate: float, k: Any) -> Any:
    """Fang and Howard's form factor, between two gates."""
    x = k * width
    return (1 + 9 * x / 8 + 3 * x * x / 8) / (1 + x) ** 3 * np.tanh(k * gate)


def finest(method: str, options: dict[str, Any]) -> float:
    planar = method == "beyond-jastrow" and options.get("dimension") == 2
    if method == "wigner-crystal" and options.get("dimension") == 2:
        return FINEST_IN_A_PLANE
    return FINEST_IN_A_PLANE if planar else DRAWS[method][1]


def draw(seed: int, index: int) -> Case:
    random = np.random.default_rng([seed, index])

    def spread(lowest: float, highest: float) -> float:
        return math.exp(random.uniform(math.log(lowest), math.log(highest)))

    def one_of(*values: Any) -> Any:
        return values[random.integers(len(values))]

    shares = np.array([share for share, _ in DRAWS.values()])
    method = str(random.choice(list(DRAWS), p=shares / shares.sum()))
    accepted = METHODS[method].defaults
    options: dict[str, Any] = one_of({}, {"dimension": 2}) if "dimension" in accepted else {}
    rs = spread(*METHODS[method].tested.in_dimension(options.get("dimension", 3)))
    options["rtol"] = spread(
        min(30 * finest(method, options), 1e-4 if method == "wigner-crystal" else 3e-6), 1e-3
    )
    if method == "optimal":
        options["functional"] = one_of("sc", "sc", "ca")
    if method == "kallio-piilo-spin":
        options["zeta"] = one_of(0, random.uniform(-0.95, 0.95), 1 - spread(0.05, 0.3))
    elif "zeta" in accepted:
        zeta = one_of(random.uniform(-1, 1), 1 - spread(1e-7, 0.1))
        options |= one_of(
            {"nu": one_of(1, 2, 2, 4, math.inf)}, {"zeta": zeta, "nu": one_of(2, 2, 4, 6)}
        )
    if "dimension" in options:
        length = spread(0.2, 50) * rs
        named = {
            "interaction": one_of("double-gate", "single-gate", "keldysh"),
            "screening_length": length,
        }
        own = {"interaction": functools.partial(thick_layer, spread(0.03, 3) * rs, length)}
        options |= one_of({}, {}, named, named, named, own)
    elif "mu" in accepted and one_of(True, False):
        options |= {"interaction": one_of("erf", "erfc", "yukawa"), "mu": spread(0.1, 5) / rs}
    if method == "jastrow":
        options["functional"] = one_of("ca", "ksa", "rpa", "mrpa", "db")
        if options["functional"] in ("mrpa", "db") or one_of(True, False):
            options["b"] = spread(0.3, 1.5)
    return rs, method, options


def understatement(case: Case) -> float:
    """The true error over `error`. It is infinite if the solve fails."""
    rs, method, options = case
    finer = options | {"rtol": max(options["rtol"] / 300, finest(method, options))}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", jellium.PhysicsWarning)
        try:
            state = jellium.solve(rs, method, threads=1, **options)
        except jellium.ConvergenceError as error:
            return 0 if "crystal of this gas" in str(error) else math.inf
        try:
            truth = jellium.solve(rs, method, threads=1, **finer)
        except jellium.ConvergenceError:  # as where the energy passes through zero
            try:
                truth = jellium.solve(rs, method, **options | {"rtol": options["rtol"] / 5})
            except jellium.ConvergenceError:
                return math.inf
    return abs(state.correlation_energy - truth.correlation_energy) / state.error


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--count", type=int, default=10_000)
    parser.add_argument("--seed", type=int, default=20)
    parser.add_argument("--method", action="append", help="Keep only the draws of this one.")
    arguments = parser.parse_args()
    cases = [draw(arguments.seed, index) for index in range(arguments.count)]
    cases = [case for case in cases if case[1] in (arguments.method or DRAWS)]
    by_method = collections.defaultdict(list)
    with ProcessPoolExecutor() as pool:
        for case, ratio in zip(cases, pool.map(understatement, cases, chunksize=10), strict=True):
            by_method[f"{case[1]}, {case[2].get('dimension', 3)}D"].append(ratio)
            if ratio > 1:
                print("FAILED" if ratio == math.inf else f"UNDERSTATED {ratio:.2f} times", case)
    print(f"{'true error / error':20}{'solves':>8}{'median':>8}{'largest':>9}")
    for method, ratios in sorted(by_method.items()):
        print(f"{method:20}{len(ratios):8}{np.median(ratios):8.3f}{max(ratios):9.3f}")
    return int(max(map(max, by_method.values())) > 1)


if __name__ == "__main__":
    sys.exit(main())
