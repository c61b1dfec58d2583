"""Time a job in this tree and in an earlier release, each built from source.

    python bench/releases.py install|converge|form-factor [COMMIT]

`install` is `pip install .` itself, on all cores and with its build requirements fetched as for any
user. `converge` is a convergence study up to 2^20 points, in a new process. `form-factor` is a
solve of a layer whose interaction is a function.
"""

import argparse
import os
import pathlib
import subprocess
import sys
import tempfile
import time

ROOT = pathlib.Path(__file__).parent.parent
#: For each job: a release, and how many times faster this tree should be. The build has since
#: gained the Monte Carlo, so its figure is only a floor.
TARGETS = {"install": ("fd2781d", 0.7), "converge": ("0c1ec4c", 1.5), "form-factor": ("0c1ec4c", 1)}
LAYER = "jellium.solve(4, 'kallio-piilo', dimension=2, interaction=lambda k: 1 / (1 + 2 * k))"
PROGRAMS = {
    "converge": "import jellium; jellium.converge(3.39, 'jastrow', b=0.85, max_points=2**20)",
    "form-factor": f"import jellium\nfor _ in range(10_000): {LAYER}",
}


def seconds(*arguments: str | pathlib.Path, **environment: str) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, *arguments], check=True, env=os.environ | environment)
    return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("job", choices=TARGETS)
    parser.add_argument("commit", nargs="?", help="by default, that of the job's target")
    given = parser.parse_args()
    release, target = TARGETS[given.job]
    commit = given.commit or release
    with tempfile.TemporaryDirectory() as folder:
        earlier, builds = f"{folder}/source", [f"{folder}/ours", f"{folder}/theirs"]
        subprocess.run(["git", "clone", "--quiet", "--no-checkout", ROOT, earlier], check=True)
        subprocess.run(["git", "-C", earlier, "checkout", "--quiet", commit], check=True)
        ours, theirs = (
            seconds("-m", "pip", "install", "--quiet", "--no-deps", "--target", build, source)
            for build, source in zip(builds, (str(ROOT), earlier), strict=True)
        )
        if program := PROGRAMS.get(given.job):
            # Without `site`, an editable install cannot take their place.
            paths = [os.pathsep.join([build, *sys.path]) for build in builds]
            turns = [[seconds("-S", "-c", program, PYTHONPATH=p) for p in paths] for _ in range(5)]
            ours, theirs = map(min, zip(*turns, strict=True))
    print(f"This tree: {ours:.3g} s. {commit}: {theirs:.3g} s. Times faster: {theirs / ours:.2f}.")
    if commit == release:
        print(f"The target of {target} is {'met' if theirs >= target * ours else 'MISSED'}.")


if __name__ == "__main__":
    main()
