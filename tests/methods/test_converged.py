import json
import math
import pathlib

import jellium
import numpy as np
import pytest

DATA = pathlib.Path(__file__).parents[1] / "data"
LINES = "".join(
    (DATA / f"{name}.jsonl").read_text() for name in ("converged", "any_gas", "elements")
).splitlines()
ROWS = [row for row in map(json.loads, LINES) if row["method"] != "kallio-piilo-spin"]


def label(row):
    return "-".join(map(str, [row["method"], row["rs"], *row["options"].values()]))


@pytest.mark.filterwarnings("ignore::jellium.PhysicsWarning")
@pytest.mark.parametrize("row", ROWS, ids=label)
def test_against_an_independent_implementation(row):
    options = {name: math.inf if v == "inf" else v for name, v in row["options"].items()}
    state = jellium.solve(row["rs"], row["method"], **options)
    numbers = {name: getattr(state, name) for name in ("correlation_energy", "total_energy")}
    numbers |= state.terms | state.parameters
    for name, expected in row["expect"].items():
        if "at" in expected and state.method == "beyond-jastrow":
            continue
        ours = getattr(state, name)(expected["at"]) if "at" in expected else numbers[name]
        np.testing.assert_allclose(
            ours, expected["value"], rtol=0, atol=expected["within"], err_msg=name
        )
    assert 0 < state.error <= state.options["rtol"] * abs(state.correlation_energy)
