"""The variational energy as a function of b."""

from collections.abc import Iterable
from typing import Any

from .._base import ConvergenceError, Units, listed_array
from .._results import Column, Table, Value, inputs
from .._solver import find
from ..methods._jastrow import FUNCTIONALS


def energy_curve(
    rs: float,
    b: Iterable[float],
    functionals: Iterable[str] = FUNCTIONALS,
    *,
    units: str = "Ry",
    **options: Any,
) -> Table:
    """The `jastrow` correlation energy at each b, with a column for each functional.

    This is Stevens and Pokrant's Fig. 1. A b where the solve fails leaves a gap, and a note.

    Args:
        rs: The Wigner-Seitz radius, in bohr.
        b: The values of b, in k_F.
        functionals: Any of "ca", "ksa", "rpa", "mrpa" and "db".
        units: "Ry", "Ha", "eV" or "meV".
        options: Other options of `jastrow`, such as `closure` or `a`.

    Example:
        >>> import jellium
        >>> jellium.energy_curve(3.39, [0.5, 0.85], ["ca"])["ca"].round(4)
        array([-0.0567, -0.066 ])
    """
    functionals = options.pop("functional", functionals)
    names = [functionals] if isinstance(functionals, str) else list(functionals)
    values = listed_array("b", b).ravel().tolist()
    if not (names and values):
        raise ValueError("b and functionals must not be empty")
    unit, notes = Units.of(units), []

    used: dict[str, Value] = {}
    recorded: dict[str, Any] = {}

    def energy(value: float, functional: str) -> Value:
        try:
            state = find("jastrow").solve_quietly(
                rs, options | {"b": value, "functional": functional}
            )
        except ConvergenceError as error:
            notes.append(f"{functional} at b = {value:g} failed: {error}")
            return None
        used.update(inputs(state))
        recorded.update(state.options, b=values, functional=names)
        if state.warnings and not notes:
            notes.append(f"b = {value:g}: {'; '.join(state.warnings)}")
        return state.correlation_energy * unit.per_rydberg

    rows = [[value, *(energy(value, name) for name in names)] for value in values]
    columns = [Column("b", "kF", "g"), *(Column(name, unit.energy, ".7f") for name in names)]
    shared = {name: value for name, value in used.items() if name != "functional"}
    return Table(
        f"Correlation energy of jastrow over b, rs = {rs:g}",
        columns,
        rows,
        notes,
        shared,
        options=recorded,
    )
