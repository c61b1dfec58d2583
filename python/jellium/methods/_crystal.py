"""The Wigner crystal, into which the gas freezes at low density."""

from __future__ import annotations

from .. import _core
from .._input import Interaction, checked_gas, lattice_of
from .._results import State
from .._solver import method, request


@method(
    70,
    1000,
    in_plane=(25, 1000),
    row=15,
    curves=(),
    orders=(4, 6, 9, 13),
    consistent=False,
    splits_energy=False,
    phase="crystal",
)
def wigner_crystal(
    rs: float,
    *,
    nu: float = 2,
    zeta: float | None = None,
    interaction: Interaction = "coulomb",
    mu: float | None = None,
    dimension: int = 3,
    screening_length: float | None = None,
    lattice: str | None = None,
    rtol: float = 1e-4,
    order: int | None = None,
    threads: int | None = None,
) -> State:
    """The energy of the Wigner crystal, by self-consistent phonons and their cubic term.

    The terms "static", "phonons" and "cubic" add up to the total energy. The theory has no
    exchange, so `nu` and `zeta` only choose the fluid whose Hartree-Fock energy is left out of
    `correlation_energy`. It warns if diagnostics["lindemann_ratio"] says that the crystal has
    melted, and raises ConvergenceError if the lattice is unstable.

    Args:
        rs: The Wigner-Seitz radius in bohr, from 70 to 1000, or from 25 in two dimensions.
        nu, zeta, interaction, mu, dimension, screening_length: The gas, as for `kallio_piilo`.
        lattice: "hexagonal" (the default) or "square" in a plane, and "bcc" (the default) or "fcc"
            in space.
        rtol: The relative accuracy of the correlation energy.
        order: The fineness of its sums, to use instead of one that meets `rtol`.
        threads: A cap on the threads. This method uses one.

    Example:
        >>> import jellium
        >>> crystal = jellium.methods.wigner_crystal(50, dimension=2)
        >>> round(crystal.total_energy, 5), round(crystal.diagnostics["lindemann_ratio"], 2)
        (-0.03957, 0.25)
    """
    gas = checked_gas(
        rs, nu, zeta, interaction, dimension, mu=mu, screening_length=screening_length
    )
    accuracy = request(gas, rtol, order=order)
    return State(gas, **_core.wigner_crystal(gas, lattice_of(lattice), accuracy))
