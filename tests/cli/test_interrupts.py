"""A batch queue ends a job with a signal, and what is finished must survive that."""

import csv
import signal
import subprocess
import sys

import jellium
import pytest
from jellium._base.signals import endings_as_ctrl_c

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="it has no such signals")

# The signal comes twice, as from `timeout`, once that many densities are done.
SIGNALLED = """
import os, sys, time
from jellium._cli import main
from jellium._solver.registry import Method

number, done = map(int, sys.argv[1:3])
solve, solved = Method.solve_quietly, []

def signalling(*arguments):
    if len(solved) == done:
        for _ in range(2):
            time.sleep(0.1)
            os.kill(os.getpid(), number)
        time.sleep(0.2)
        raise KeyboardInterrupt
    solved.append(solve(*arguments))
    return solved[-1]

Method.solve_quietly = signalling
sys.exit(main("scan --rs 2:5:30 --threads 1 --save scan.csv".split()))
"""


def signalled_scan(folder, name, done):
    command = [sys.executable, "-c", SIGNALLED, str(int(getattr(signal, name))), str(done)]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_signal_saves_what_is_done(name, tmp_path):
    if signal.getsignal(getattr(signal, name)) == signal.SIG_IGN:
        pytest.skip("this signal is ignored here, as under nohup")
    assert signalled_scan(tmp_path, name, 7).returncode == 130
    rows = csv.DictReader((tmp_path / "scan.csv").read_text().splitlines())
    assert sum(bool(row["total_energy [Ry]"]) for row in rows) == 7


def test_a_scan_with_nothing_done_replaces_no_file(tmp_path):
    (tmp_path / "scan.csv").write_text("good")
    assert signalled_scan(tmp_path, "SIGTERM", 0).returncode == 130
    empty = jellium.Scan("optimal", {}, jellium.scan([2]).rs, [None])
    with pytest.raises(ValueError, match="nothing to save"):
        empty.save(tmp_path / "scan.csv")
    assert (tmp_path / "scan.csv").read_text() == "good"


def test_a_programs_own_handler_is_left_alone():
    caught = []
    before = signal.signal(signal.SIGTERM, lambda *_: caught.append(True))
    try:
        with endings_as_ctrl_c():
            signal.raise_signal(signal.SIGTERM)
    finally:
        signal.signal(signal.SIGTERM, before)
    jellium.scan([2, 3])
    assert (caught, signal.getsignal(signal.SIGTERM)) == ([True], before)


# The signal reaches the pool's workers too, as that of a batch queue does.
SCRIPT = """
import os, signal, threading
from concurrent.futures import ProcessPoolExecutor
import jellium

if __name__ == "__main__":
    with ProcessPoolExecutor(1) as pool:
        pool.submit(abs, 0).result()
        threading.Timer(0.5, os.killpg, (0, signal.SIGTERM)).start()
        result = jellium.scan(range(5, 25), "dmc", dimension=2, executor=pool)
    print(result.interrupted, result.failures)
    jellium.scan([2])
    print("went on")
"""


def test_a_script_that_was_told_to_end_starts_nothing_more(tmp_path):
    (tmp_path / "job.py").write_text(SCRIPT)
    job = subprocess.run(
        [sys.executable, "job.py"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        start_new_session=True,
    )
    assert (job.returncode, job.stdout) == (128 + signal.SIGTERM, "True {}\n")
    assert "Traceback" not in job.stderr
