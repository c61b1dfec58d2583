"""Measure how the error of a mesh falls with its degree and its range.

    python bench/mesh_laws.py [--method NAME]

For each gas it prints the relative error at the lowest degree and at the shortest range, and the
mean factor by which one more degree, or half as much range again, cuts it. Those are the `error`
and `gain` of the laws in cpp/control/meshes.cpp. The least gain bounds that of an axis.
"""

import argparse
import math
import warnings

import jellium
import numpy as np

GASES = [{"dimension": dimension, "nu": nu} for dimension in (3, 2) for nu in (1, 2, 4, math.inf)]
RADII = (0.3, 4, 40)
LOWEST_DEGREE, LOWEST_RANGE, RANGE_RATIO, STEPS = 4, 8, 1.5, 3


def law(energies: list[float]) -> str:
    """The last energy stands for the exact one."""
    errors = abs(np.array(energies[:-1]) / energies[-1] - 1)
    gains = errors[:-1] / errors[1:]
    return f"{errors[0]:10.1e}{np.exp(np.log(gains).mean()):7.1f}{gains.min():7.1f}"


def laws(rs: float, method: str, gas: dict[str, float]) -> str:
    default = jellium.solve(rs, method, **gas)
    used, shortest = default.diagnostics, LOWEST_RANGE * rs * default.kf
    fixed = {"order": 9} if "order" in used else {}

    def energy(degree: int, steps: int) -> float:
        mesh = (degree, shortest * RANGE_RATIO**steps, used["splits"], used["inner_elements"])
        return jellium.solve(rs, method, **gas, **fixed, rtol=1e-9, _mesh=mesh).correlation_energy

    levels = [*range(STEPS), STEPS + 3]
    by_degree = [energy(LOWEST_DEGREE + level, 2) for level in levels]
    return law(by_degree) + law([energy(LOWEST_DEGREE + 4, level) for level in levels])


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--method", default="kallio-piilo")
    method = parser.parse_args().method
    warnings.simplefilter("ignore", jellium.PhysicsWarning)
    print(
        f"{'d':>2}{'nu':>5}{'rs':>5}", *(f"{axis:>9}   gain  least" for axis in ("degree", "range"))
    )
    for gas in GASES:
        for rs in RADII:
            print(f"{gas['dimension']:2}{gas['nu']:5}{rs:5}{laws(rs, method, gas)}")


if __name__ == "__main__":
    main()
