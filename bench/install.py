"""Time `pip install .` from source, for this tree and for an earlier commit.

    python bench/install.py [COMMIT]

Each is built once, on all cores, with its build requirements fetched as for any user.
"""

import argparse
import pathlib
import subprocess
import sys
import tempfile
import time

ROOT = pathlib.Path(__file__).parent.parent
#: The most that this tree may take, as a share of the time of that release.
TARGET, RELEASE = 0.7, "fd2781d"


def install_time(source: pathlib.Path, target: pathlib.Path) -> float:
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps"]
    start = time.perf_counter()
    subprocess.run([*pip, "--target", target, source], check=True)
    return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("commit", nargs="?", default=RELEASE, help=f"default: {RELEASE}")
    commit = parser.parse_args().commit
    with tempfile.TemporaryDirectory() as folder:
        scratch = pathlib.Path(folder)
        earlier = scratch / "source"
        subprocess.run(["git", "clone", "--quiet", "--no-checkout", ROOT, earlier], check=True)
        subprocess.run(["git", "-C", earlier, "checkout", "--quiet", commit], check=True)
        ours, theirs = (
            install_time(ROOT, scratch / "ours"),
            install_time(earlier, scratch / "theirs"),
        )
    print(f"This tree: {ours:.0f} s. {commit}: {theirs:.0f} s. Ratio: {ours / theirs:.2f}.")
    if commit == RELEASE:
        print(f"The target of {TARGET} is {'met' if ours <= TARGET * theirs else 'MISSED'}.")


if __name__ == "__main__":
    main()
