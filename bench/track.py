"""Run the benchmarks, save the run, and compare it with an earlier one.

    python bench/track.py [--against FILE] [--threshold PERCENT] [pytest's arguments]

Runs are saved under .benchmarks/. The exit code is 1 if anything has become slower. A benchmark
with a baseline is compared by its ratio to that, which the machine's load affects far less.
"""

import argparse
import datetime
import json
import pathlib
import subprocess
import sys

BENCH = pathlib.Path(__file__).parent
RUNS = BENCH.parent / ".benchmarks"


def costs(path: pathlib.Path) -> dict[str, float]:
    return {
        entry["name"]: 1 / entry["extra_info"]["ratio"]
        if "ratio" in entry["extra_info"]
        else entry["stats"]["min"]
        for entry in json.loads(path.read_text())["benchmarks"]
    }


def compare(before: dict[str, float], after: dict[str, float], threshold: float) -> int:
    """Print the changes, and return the number of regressions."""
    changes = {name: 100 * (after[name] / before[name] - 1) for name in after if name in before}
    for name, change in changes.items():
        print(f"{name:56}{change:+7.1f} %" + "  REGRESSION" * (change > threshold))
    return sum(change > threshold for change in changes.values())


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--against", type=pathlib.Path, help="a saved run (default: the latest)")
    parser.add_argument("--threshold", type=float, default=25, help="in percent (default: 25)")
    arguments, for_pytest = parser.parse_known_args()
    earlier = arguments.against or max(RUNS.glob("*.json"), default=None)
    before = costs(earlier) if earlier else None

    RUNS.mkdir(exist_ok=True)
    saved = RUNS / f"{datetime.datetime.now():%Y-%m-%d-%H%M%S}.json"
    options = [
        "-q",
        "--benchmark-max-time=1.5",
        "--benchmark-columns=min,median",
        f"--benchmark-json={saved}",
    ]
    if failed := subprocess.call([sys.executable, "-m", "pytest", BENCH, *options, *for_pytest]):
        saved.unlink(missing_ok=True)
        return failed
    if before is None:
        print(f"Saved {saved}. There is no earlier run to compare with.")
        return 0
    print(f"Saved {saved}. Change in cost since {earlier}:")
    return 1 if compare(before, costs(saved), arguments.threshold) else 0


if __name__ == "__main__":
    sys.exit(main())
