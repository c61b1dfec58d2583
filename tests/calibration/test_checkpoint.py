"""The folder of finished solves."""

import os
import signal
import subprocess
import sys
import time

import jellium
import numpy as np
import pandas
import pytest
from jellium import PhysicsWarning, scan

pytestmark = pytest.mark.filterwarnings("ignore:.*far smaller than the usual")
SMALL = {"dimension": 2, "electrons": 8, "rtol": 0.05}


def stamps(folder):
    return {path.name: path.stat().st_ino for path in folder.glob("*.npz")}


def test_a_scan_takes_what_has_the_same_inputs_and_solves_the_rest(tmp_path):
    first = scan([5, 10], "dmc", checkpoint=tmp_path, **SMALL)
    before = stamps(tmp_path)
    second = scan([10.0, 7, 5], "dmc", checkpoint=str(tmp_path), nu=2.0, threads=1, **SMALL)
    assert before.items() < stamps(tmp_path).items()
    assert len(stamps(tmp_path)) == 3
    assert second[2].to_json() == first[0].to_json()
    assert second[2].g(1.0) == jellium.solve(5, "dmc", **SMALL).g(1.0)
    scan([5], "dmc", checkpoint=tmp_path, seed=1, **SMALL)
    assert len(stamps(tmp_path)) == 4


def test_a_damaged_or_a_foreign_file_is_solved_again(tmp_path):
    radii = np.linspace(2, 3, 40)
    whole = scan(radii, "kallio-piilo", checkpoint=tmp_path)
    one, two, three, four, *_ = sorted(tmp_path.iterdir())
    one.write_bytes(one.read_bytes()[:-100])
    two.write_bytes(three.read_bytes())
    four.unlink()
    again = scan(radii, "kallio-piilo", checkpoint=tmp_path)
    assert again.total_energy.tolist() == whole.total_energy.tolist()
    assert jellium.load(one).rs in radii
    assert again.pressure.tolist() == whole.pressure.tolist()


def test_a_form_factor_is_matched_by_its_samples_and_never_by_its_name(tmp_path):
    def energy(length, radii=(5,)):
        gas = {"dimension": 2, "interaction": lambda k: 1 / (1 + length * k)}
        return scan(radii, "kallio-piilo", checkpoint=tmp_path, **gas).total_energy[0]

    assert energy(2) != energy(3)
    assert energy(2, radii=(5, 20)) == energy(2)
    assert len(stamps(tmp_path)) == 3
    with pytest.raises(ValueError, match="cannot tell whether the function u"):
        scan([5], "jastrow", u=lambda r: np.exp(-r), checkpoint=tmp_path)


@pytest.mark.parametrize("form", [lambda columns: tuple(columns.values()), dict, pandas.DataFrame])
def test_a_table_is_matched_by_every_number(tmp_path, form):
    r = np.linspace(0, 40, 2001)
    tables = [{"r": r, "u": 3 / np.hypot(r, 1) + h * np.exp(-((r - 5) ** 2))} for h in (0, 1e-3, 0)]
    one, other, same = (
        scan([2], "jastrow", u=form(table), checkpoint=tmp_path).total_energy[0] for table in tables
    )
    assert same == one != other
    assert len(stamps(tmp_path)) == 2


def test_a_folder_that_cannot_be_used_is_refused_before_any_work(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(OSError, match="file"):
        scan([5], "dmc", checkpoint=tmp_path / "file", rtol=3e-4)


def test_a_solve_that_cannot_be_saved_is_kept(tmp_path):
    scan([5], checkpoint=tmp_path)
    (path,) = tmp_path.iterdir()
    path.unlink()
    path.mkdir()
    with pytest.warns(PhysicsWarning, match="could not be saved"):
        assert scan([5], checkpoint=tmp_path)[0].total_energy == jellium.solve(5).total_energy


@pytest.mark.skipif(os.name != "posix", reason="sends signals")
def test_killed_jobs_leave_the_result_of_an_unbroken_one(tmp_path):
    options = {"zeta": (0, 1), "dimension": 2, "electrons": 8, "rtol": 0.02}
    flags = "--rs 3:20 --zeta 0:1 --dimension 2 --electrons 8 --rtol 0.02 --threads 1"
    line = f"{sys.executable} -m jellium calibrate {flags} --checkpoint runs --save part.npz"
    quiet = {"cwd": tmp_path, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with (
        subprocess.Popen(line.split(), **quiet) as killed,
        subprocess.Popen(line.split(), **quiet) as ended,
    ):
        while len(stamps(tmp_path / "runs")) < 3 and ended.poll() is None:
            time.sleep(0.005)
        killed.kill()
        ended.send_signal(signal.SIGTERM)
    part, saved = jellium.load(tmp_path / "part.npz"), stamps(tmp_path / "runs")
    assert (ended.returncode, part.interrupted) == (130, True)

    resumed = jellium.calibrate((3, 20), checkpoint=tmp_path / "runs", progress=False, **options)
    assert saved.items() < stamps(tmp_path / "runs").items()
    assert resumed.runs.rows == jellium.calibrate((3, 20), progress=False, **options).runs.rows
    assert 0 < len(part.runs) < len(resumed.runs)
