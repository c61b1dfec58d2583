"""Picks a method by name."""

from . import methods as methods  # which registers them
from ._input import Options, Unpack
from ._results import State
from ._solver import DEFAULT_METHOD, MethodName, find, method_for


def solve(
    rs: float,
    method: MethodName = DEFAULT_METHOD,
    *,
    progress: bool | None = None,
    **options: Unpack[Options],
) -> State:
    """The ground state of the uniform electron gas, by one method and at one density.

    Every option is a keyword. The options below describe the gas and the accuracy. Each method has
    a function in `jellium.methods`, which shows every option that the method takes.

    Args:
        rs: The Wigner-Seitz radius, in bohr.
        method: "optimal", "beyond-jastrow", "kallio-piilo", "kallio-piilo-spin", "boson",
            "jastrow", "jastrow-spin", "gaskell", "wu-feenberg", "bwf", "rpa", "hubbard", "stls",
            "wigner-crystal", or "dmc" for diffusion Monte Carlo. "beyond-jastrow" is the most
            accurate theory of the fluid. The result of `calibrate` is a method too. If none is
            named, a gas that "optimal" cannot take, such as a layer, goes to "beyond-jastrow".

    Keyword Args:
        dimension: 3, or 2 for a layer.
        nu: The degeneracy, of spins and valleys together: 2 by default, 1 if fully polarised, or
            math.inf for charged bosons.
        zeta: With an even nu, the spin polarisation, from -1 to 1.
        interaction: "coulomb" by default. In three dimensions also "erf", "erfc" or "yukawa", and
            in two "double-gate", "single-gate" or "keldysh". Or your own form factor
            v(k) / v_Coulomb(k), with k in 1/bohr: a function, a table (k, f), a mapping or a data
            frame of those columns, or the `pathlib.Path` of a file.
        mu: The wavenumber of "erf", "erfc" or "yukawa", in 1/bohr.
        screening_length: The distance to a gate, or Keldysh's length, in bohr.
        rtol: The relative accuracy of the correlation energy.
        threads: A cap on the threads.
        progress: Whether "dmc" shows a progress bar. By default it does on a terminal.

    Raises:
        ValueError: An argument has a value that is not allowed.
        TypeError: It has the wrong type, or the method does not take it.
        ConvergenceError: The solve did not reach its tolerance.

    Example:
        >>> import jellium
        >>> state = jellium.solve(5, "beyond-jastrow", dimension=2)
        >>> round(state.correlation_energy, 4), round(state.g(2.0), 3)
        (-0.098, 0.871)
    """
    return find(method_for(method, options)).solve(
        rs, options if progress is None else {**options, "progress": progress}
    )
