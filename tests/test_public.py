"""The promise that a program written for one release works in every later one."""

import inspect
import pathlib
import pydoc
import re

import jellium
import pytest
from jellium._input.options import Options
from jellium._solver import METHODS
from public_names import public_names


def test_no_public_name_argument_or_flag_is_lost_or_added_unawares():
    """A new one joins data/public.txt. No line may ever leave it."""
    promised = set((pathlib.Path(__file__).parent / "data/public.txt").read_text().splitlines())
    present = set(public_names())
    assert promised - present == set()
    assert present - promised == set()


def test_the_stub_declares_each_name_that_loads_on_first_use():
    stub = pathlib.Path(jellium.__file__).with_suffix(".pyi").read_text()
    declared = set(re.findall(r" as (\w+)", stub))
    assert declared | {"__version__"} == {*jellium.__all__, "plot"}


def test_the_error_for_an_iteration_that_stalls():
    error = jellium.ConvergenceError.of("the HNC", 1e-3)
    assert error.residual == 1e-3
    assert str(error).startswith("the HNC did not converge (residual 1.0e-03)")


def test_help_names_the_options_of_the_gas_and_none_that_is_private():
    gas = ("dimension", "nu", "zeta", "interaction", "mu", "screening_length")
    assert all(f" {name}: " in pydoc.render_doc(jellium.solve) for name in gas)
    text = pydoc.render_doc(jellium.methods)
    assert "screening_length" in text
    assert "_warm" not in text
    assert "_mesh" not in text


def test_the_citation_has_this_version():
    text = (pathlib.Path(__file__).parents[1] / "CITATION.cff").read_text("utf-8")
    assert f"\nversion: {jellium.__version__}\n" in text


def test_the_typed_options_are_those_of_the_methods():
    taken = {name for method in METHODS.values() for name in method.defaults}
    assert set(Options.__annotations__) == taken - {"progress"}


@pytest.mark.parametrize("module", [jellium, jellium.methods, jellium.export, jellium.State])
def test_every_signature_can_be_read(module):
    for name in dir(module):
        if inspect.isfunction(function := getattr(module, name)) and name[0] != "_":
            parameters = inspect.signature(function).parameters.values()
            assert max(map(len, map(str, parameters)), default=0) < 110, name
