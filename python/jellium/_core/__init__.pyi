from collections.abc import Callable, Sequence
from typing import Any, TypeAlias, TypedDict, overload

import numpy as np
import numpy.typing as npt

_Array: TypeAlias = npt.NDArray[np.float64]
_Function: TypeAlias = Callable[[_Array], _Array]

LEVELS: tuple[str, ...]
LEVEL: str

class Stop:
    def set(self) -> None: ...
    def is_set(self) -> bool: ...
    def watch(self) -> None: ...

# bindings/filon.cpp

def filon(f: _Array, dr: float, k: _Array, sine: bool) -> _Array: ...

# bindings/gas.cpp

class Gas:
    rs: float
    nu: float
    zeta: float
    interaction: str
    mu: float | None  # in 1/bohr, like kf
    kf: float
    dimension: int
    screening_length: float | None  # in bohr
    form_factor: tuple[_Array, ...] | None  # the samples of a user's
    contact: float  # r v(r) at the origin, over e^2
    coulomb_rs: float  # that of the Coulomb gas which interacts as strongly
    largest_shape: float  # of v over the Coulomb interaction
    fermions: bool
    kinetic_energy: float  # in Ry, like exchange_energy
    exchange_energy: float
    scale: float  # the wavenumber of the mean spacing. This and the rest are in k_F units
    density: float
    plasma_energy: float
    plasmon_tail: float
    def __init__(
        self,
        rs: float,
        nu: float = 2,
        zeta: float = 0,
        interaction: str = "coulomb",
        mu: float | None = None,
        dimension: int = 3,
        screening_length: float | None = None,
        form_factor: tuple[_Array, ...] | None = None,
    ) -> None: ...
    def ideal_structure(self, k: _Array) -> _Array: ...
    def ideal_pair(self, r: _Array) -> _Array: ...

def form_factor_wavenumbers(lowest_rs: float, highest_rs: float, /) -> _Array: ...
def first_study_grid(gas: Gas, /) -> tuple[int, float]: ...

# bindings/curves.cpp

class Curve:
    variable: str
    samples: tuple[_Array, _Array]
    form: dict[str, Any]  # the constructor's other arguments
    failure: str | None  # why it cannot be made
    @overload
    def __init__(self, variable: str, failure: str) -> None: ...
    @overload
    def __init__(
        self,
        x: _Array,
        y: _Array,
        variable: str,
        tail: Sequence[float],
        power: float,
        logarithmic: bool,
        breaks: Sequence[float],
        tail_step: float = 1,
    ) -> None: ...
    def __call__(self, at: _Array, /) -> _Array: ...
    def tail_term(self, power: float, /) -> float: ...
    def transform(self, k: _Array, gas: Gas, /) -> _Array: ...

def scatter(x: _Array, y: _Array, /) -> _Array: ...
def gauss_panels(order: int, edges: _Array, clustering: int = 1) -> tuple[_Array, _Array]: ...

# bindings/theories.cpp

class WarmStart: ...

class Request:
    rtol: float
    def __init__(
        self,
        rtol: float,
        grid: tuple[int, float] | None,
        mesh: tuple[int, float, int, int] | None,
        order: int | None,
        threads: int,
        warm: WarmStart | None,
        /,
    ) -> None: ...

class _Report(TypedDict):
    energy: float
    error: float
    terms: dict[str, float]
    diagnostics: dict[str, Any]
    curves: dict[str, Curve]
    warnings: tuple[str, ...]

def optimal(gas: Gas, functional: str, shift: str, request: Request, /) -> _Report: ...
def beyond_jastrow(gas: Gas, request: Request, /) -> _Report: ...
def kallio_piilo(gas: Gas, request: Request, /) -> _Report: ...
def kallio_piilo_spin(gas: Gas, request: Request, /) -> _Report: ...
def boson(gas: Gas, request: Request, /) -> _Report: ...
def rpa(gas: Gas, request: Request, /) -> _Report: ...
def gaskell(gas: Gas, request: Request, /) -> _Report: ...
def dielectric(gas: Gas, scheme: str, request: Request, /) -> _Report: ...
def bwf(gas: Gas, denominators: str, request: Request, /) -> _Report: ...
def bwf_coefficient(q_min: float, request: Request, /) -> float: ...
def wu_feenberg(gas: Gas, request: Request, /) -> _Report: ...
def wu_feenberg_about(
    gas: Gas, S: _Function, known_up_to: float, energy: float, noise: float, request: Request, /
) -> _Report: ...
def rough_exchange_terms(gas: Gas, S: _Function, /) -> float: ...
def classical_fluid(v: _Function, density: float, request: Request, /) -> _Report: ...

# bindings/trials.cpp

class TrialFunction:
    @staticmethod
    def yukawa(a: float, b: float, /) -> TrialFunction: ...
    @staticmethod
    def four_parameter(a: float, b: float, c: float, d: float, /) -> TrialFunction: ...
    @staticmethod
    def from_function(u: _Function, /) -> TrialFunction: ...
    @staticmethod
    def from_table(gas: Gas, r: _Array, u: _Array, spline: _Function, /) -> TrialFunction: ...

class Variational:
    def __init__(
        self, gas: Gas, closure: str, kinetic: str, minimising: bool, request: Request, /
    ) -> None: ...
    def energy(self, trials: Sequence[TrialFunction], /) -> float: ...
    def converge(self, trials: Sequence[TrialFunction], /) -> None: ...
    def report(self) -> _Report: ...
    def predict_parameters(self) -> _Array: ...
    def record_parameters(self, values: _Array, /) -> None: ...

# bindings/exports.cpp

class Lattice:
    volume: float
    vectors: list[list[float]]
    radius: float
    def __init__(self, shape: Sequence[Sequence[float]], volume: float, /) -> None: ...
    def term_in_k(self) -> tuple[list[list[int]], float]: ...
    def sum_over_waves(self, highest: float, /) -> tuple[_Array, _Array]: ...

def local_exchange(gas: Gas, long_range: bool, densities: _Array, /) -> _Array: ...
def correlation_limits(zeta: float, /) -> tuple[float, float]: ...
