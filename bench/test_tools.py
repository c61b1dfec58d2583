import pathlib
import subprocess
import sys

import pytest
import track


def test_a_regression_is_flagged(capsys):
    assert track.compare({"a": 1, "b": 1, "gone": 1}, {"a": 1.5, "b": 1.1, "new": 9}, 25) == 1
    assert ["REGRESSION" in line for line in capsys.readouterr().out.splitlines()] == [True, False]


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_the_scaling_plot_is_drawn(tmp_path):
    script = pathlib.Path(__file__).with_name("scaling.py")
    subprocess.run([sys.executable, script, tmp_path / "plot.png", "--largest=10"], check=True)
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")
