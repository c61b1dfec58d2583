import json
import os
import shlex
import subprocess
import sys

import jellium
import numpy as np
import pytest
from jellium._cli import main
from jellium._studies.reproduce import TABLES


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def command(line):
        return main(shlex.split(line)), *capsys.readouterr()

    return command


def test_the_main_job(run):
    code, out, err = run("solve --rs 3.39 --method jastrow")
    assert (code, err) == (0, "")
    for text in (
        "-0.066033",
        "0.854",
        "error",
        "kinetic_correlation",
        "potential_correlation",
        "Ry",
    ):
        assert text in out


def test_json_stands_alone_even_with_a_warning(run):
    code, out, err = run("solve --rs 5 --method rpa --json --units Ha")
    record = json.loads(out)
    assert (code, record["units"]) == (0, "Ha")
    assert record["correlation_energy"] == pytest.approx(
        -0.084939758 / 2, abs=record["error"] + 1e-9
    )
    assert err.startswith("warning: g(r) is negative")


def test_saving_showing_and_reading_back(run):
    first = run(
        "solve --rs 3 --method boson --save s.npz --save-k S.csv --length bohr --plot s.png"
    )
    assert first[0] == 0
    assert first == run("show s.npz --save-r g.json --plot s.svg")
    energy = jellium.load("s.npz").total_energy
    _, out, _ = run(
        f"solve --rs 3 --method wu-feenberg --structure-factor S.csv --boson-energy {energy} --json"
    )
    assert json.loads(out)["correlation_energy"] == pytest.approx(-0.060512278, abs=1e-6)


@pytest.mark.parametrize(
    ("text", "radii"), [("1,2,5", [1, 2, 5]), ("1:3:3", [1, 2, 3]), ("1:100:3:log", [1, 10, 100])]
)
def test_scan_ranges(run, text, radii):
    rows = json.loads(run(f"scan --rs {text} --json")[1])["rows"]
    np.testing.assert_allclose([row["rs"] for row in rows], radii)
    assert all(row["pressure"] and row["compressibility"] for row in rows)


def test_a_scan_with_a_failure_saves_the_rest(run, tmp_path):
    code, _, err = run("scan --rs 1,5000 --save scan.csv --plot scan.pdf")
    assert (code, err.count("\n")) == (1, 1)
    assert "-0.1147085" in (tmp_path / "scan.csv").read_text()


@pytest.mark.parametrize(
    ("line", "text"),
    [
        ("", "Commands"),
        ("--version", jellium.__version__),
        ("info --json", "instruction_level"),
        ("converge --rs 2 --max-points 2048 --plot c.png", "Extrapolated"),
        ("energy-curve --rs 3.39 --b 0.5,0.85 --plot c.png", "-0.0660325"),
        ("compare --rs 4", "Perdew-Wang"),
        ("reproduce --table lee-ree", " 0 unexplained"),
        ("solve --rs 1 --nu inf --functional ca --as-published", "-0.000591"),
        ("solve --rs 3.39 --method jastrow --functional ksa --vary a,b", "2.859"),
    ],
)
def test_commands(run, line, text):
    code, out, _ = run(line)
    assert code == 0
    assert text in out


@pytest.mark.parametrize(
    "line",
    [
        "solve",
        "slove",
        "solve --rs four",
        "solve --rs -1",
        "solve --rs nan",
        "solve --rs 4 --method hnc",
        "solve --rs 4 --b 1",
        "solve --rs 4 --units J",
        "solve --rs 4 --length nm",
        "solve --rs 4 --points 100000000000 --dr 0.1",
        "solve --rs 4 --save run.txt",
        "solve --rs 4 --save missing/run.npz",
        "solve --rs 4 --columns 1,2",
        "solve --rs 4 --save-r a.csv --save-k a.csv",
        "solve --rs 4 --method jastrow --u missing.dat",
        "solve --rs 4 --method jastrow --u .",
        "scan --rs 1:2",
        "scan --rs 0:2:5:log",
        "converge --rs 4 --max-points 3000",
        "show missing.npz",
    ],
)
def test_errors_take_one_line(run, line):
    code, out, err = run(line)
    assert code == 2
    assert out == ""
    assert err.startswith("error: ")
    assert err.count("\n") == 1


@pytest.mark.parametrize("flags", ["--b 0.3 --rtol 1e-12", "--functional mrpa"])
def test_a_failed_solve_exits_with_1(run, flags):
    code, out, err = run(f"solve --rs 0.1 --method jastrow {flags}")
    assert (code, out, err.count("\n")) == (1, "", 1)


@pytest.mark.parametrize(
    ("line", "flag"),
    [
        ("solve --rs 4 --r 0:5:6", "--r"),
        ("solve --rs 4 --k 1,2 --save-r g.csv", "--k"),
        ("solve --rs 4 --length bohr", "--length"),
        ("solve --rs 0.3 --method rpa --order 6 --rtol 1e-3", "--rtol"),
        ("converge --rs 0.3 --method gaskell --max-points 2048", "--max-points"),
    ],
)
def test_a_flag_without_effect_warns(run, line, flag):
    code, _, err = run(line)
    assert (code, err.count("\n")) == (0, 1)
    assert err.startswith(f"warning: {flag} has no effect")


@pytest.mark.parametrize("rs", [0.2, 50])
def test_default_ranges_follow_the_density(run, rs):
    assert run(f"solve --rs {rs} --length bohr --save-r g.csv --save-k S.csv")[0] == 0
    for name in ("g.csv", "S.csv"):
        values = np.loadtxt(name, delimiter=",", skiprows=1)[:, 1]
        assert values[-1] == pytest.approx(1, abs=1e-3)
        assert (values < 0.9).sum() > 30
    rows = json.loads(run(f"energy-curve --rs {rs} --functional ca --json")[1])["rows"]
    assert 0 < np.argmin([row["ca"] for row in rows]) < len(rows) - 1


def test_a_curve_that_cannot_be_saved_loses_nothing_else(run):
    code, out, err = run("solve --rs 1 --method bwf --save-r g.csv --save run.npz")
    assert (code, "ring" in out, "no function of r" in err) == (2, True, True)
    assert jellium.load("run.npz").method == "bwf"


SAVING = [sys.executable, "-m", "jellium", "solve", "--rs=5", "--method=rpa", "--save=run.npz"]


def test_closed_pipes_do_not_lose_the_file(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run(SAVING, cwd=tmp_path, stdout=writing, stderr=writing)
    os.close(writing)
    assert (done.returncode, jellium.load(tmp_path / "run.npz").rs) == (1, 5)


def test_a_narrow_console(tmp_path):
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run(SAVING, cwd=tmp_path, env=environment, capture_output=True)
    assert (done.returncode, b"-----" in done.stdout) == (0, True)
    assert jellium.load(tmp_path / "run.npz").rs == 5


@pytest.mark.parametrize(
    "line",
    [
        "scan --rs 1,5,20",
        "scan --rs 1,5 --method jastrow-spin",
        "compare --rs 2,4",
        "converge --rs 2 --max-points 2048",
        "reproduce",
        "reproduce --table kilic-persi-rivier",
        "solve --rs 4 --method beyond-jastrow --zeta 0.5 --interaction yukawa --mu 0.3",
    ],
)
def test_output_fits_80_columns(run, line):
    code, out, _ = run(line)
    assert (code, max(map(len, out.splitlines())) <= 80) == (0, True)


def test_a_narrow_table_keeps_every_number(run, monkeypatch):
    narrow = run("scan --rs 1,5 --method jastrow")[1]
    monkeypatch.setenv("COLUMNS", "300")
    wide = run("scan --rs 1,5 --method jastrow")[1]
    assert len(wide.splitlines()) == 6 < len(narrow.splitlines())
    assert set(wide.splitlines()[-1].split()) <= set(narrow.split())


def test_reproduce_sums_up_by_table(run):
    code, out, _ = run("reproduce")
    assert (code, len(out.splitlines()) < 30) == (0, True)
    assert ["campbell-zabolitzky", "110", "55", "0"] in [line.split() for line in out.splitlines()]


def test_mistakes_point_to_the_right_command(run):
    assert run("solve --rs 4 --save x.json")[0] == 0
    for line, hint in (("show x.json", ".npz"), ("solve --rs 1,5,20", "jellium scan --rs 1,5,20")):
        code, _, err = run(line)
        assert (code, hint in err) == (2, True)


def test_export_from_a_solve_or_a_saved_state(run, tmp_path):
    assert run("solve --rs 5 --save run.npz")[0] == 0
    assert run("export --format qmcpack --rs 5 --electrons 54 --save j.xml") == (0, "", "")
    assert run("export run.npz --format qmcpack --electrons 54") == (
        0,
        (tmp_path / "j.xml").read_text(),
        "",
    )
    code, out, err = run("export run.npz --format casino --electrons 54 --zeta 1")
    assert (code, "START U TERM" in out, "--zeta has no effect" in err) == (0, True, True)
    assert run("export --format casino --electrons 54")[0] == 2
    for command in ("solve", "show", "export"):
        assert "U is half of u" in " ".join(run(f"{command} --help")[1].split())


def test_a_closed_pipe_as_windows_reports_it(tmp_path):
    code = """
import errno, sys, click
from jellium._cli import main
def echo(*_, **__):
    raise OSError(errno.EINVAL, "Invalid argument")
real, click.echo = click.echo, lambda *a, err=False, **k: real(*a, err=True) if err else echo()
sys.exit(main("solve --rs 4 --save run.npz".split()))
"""
    done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True)
    assert (done.returncode, done.stderr, jellium.load(tmp_path / "run.npz").rs) == (1, b"", 4)


@pytest.mark.parametrize(
    "command", ["export --format qmcpack --rs 4 --electrons 7 7", "scan --rs 1 2"]
)
def test_values_with_a_space_between_them(command, capsys):
    assert main(command.split()) == 2
    assert "with commas" in capsys.readouterr().err


def test_ctrl_c_during_the_derivatives_says_what_is_missing(monkeypatch, capsys):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(jellium.Scan, "thermodynamics", interrupted)
    assert main(["scan", "--rs", "2,3"]) == 130
    printed = capsys.readouterr()
    assert "no derivatives" in printed.err
    assert "correlation_energy" in printed.out


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--twist 0:0.5:2", "--twist"),
        ("--plot a.png", "--plot needs"),
        ("--save-k a.csv", "--save-k needs"),
        ("--save-r a.csv --r -1,2", "zero or positive"),
    ],
)
def test_monte_carlo_is_refused_before_it_runs(run, monkeypatch, flags, message):
    monkeypatch.delattr(jellium._core, "dmc")
    code, out, err = run(f"solve --rs 5 --method dmc --twist 0.1 {flags}")
    assert (code, out, message in err) == (2, "", True)


def test_a_form_factor_comes_from_a_file(run):
    k = np.linspace(0, 8, 200)
    np.savetxt("sheet.csv", np.c_[1 / (1 + 3 * k), k], delimiter=",", header="f,k [1/bohr]")
    gas = "--rs 4 --dimension 2 --form-factor sheet.csv --json"
    state = json.loads(run(f"solve --method beyond-jastrow {gas}")[1])
    assert state["correlation_energy"] == pytest.approx(-0.04073973, abs=1e-6)
    assert "k in 1/bohr from column 2" in state["diagnostics"]["table"]
    rows = json.loads(run(f"compare --threads 1 {gas}")[1])["rows"]
    assert rows[-1]["correlation_energy"] == state["correlation_energy"]
    assert "leave --interaction out" in run(f"solve --interaction keldysh {gas}")[2]


@pytest.mark.parametrize(
    "command",
    [
        "converge --rs 4 --method beyond-jastrow",
        "converge --rs 4 --method wu-feenberg --max-points 4096",
        *(f"reproduce --table {name}" for name in TABLES),
    ],
)
def test_each_row_is_one_line_of_eighty_columns(run, command):
    out = run(command)[1]
    assert "continued" not in out
    assert max(map(len, out.splitlines())) <= 80


def test_no_corrected_value_is_said_to_be_printed():
    rows = jellium.reproduce("campbell-zabolitzky").rows
    assert all(np.isnan(row["printed"]) == ("corrected" in row["quantity"]) for row in rows)
