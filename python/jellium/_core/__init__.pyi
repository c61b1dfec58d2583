from collections.abc import Callable, Iterable, Sequence
from enum import Enum
from typing import TypeAlias

import numpy as np
import numpy.typing as npt

_Array: TypeAlias = npt.NDArray[np.float64]
_Function: TypeAlias = Callable[[_Array], _Array]
_Rule: TypeAlias = tuple[_Array, _Array]

LEVELS: tuple[str, ...]
LEVEL: str

class Stop:
    def set(self) -> None: ...
    def is_set(self) -> bool: ...
    def watch(self) -> None: ...

class Roughness:
    breaks: _Array
    jumps: _Array
    step: float
    def __init__(self, kinks: Sequence[float] = ()) -> None: ...
    def extent(self, length: float) -> float: ...

def survey(f: _Function, length: float) -> Roughness: ...

class Grid:
    def __init__(self, points: int, dr: float) -> None: ...
    @property
    def points(self) -> int: ...
    @property
    def dr(self) -> float: ...
    @property
    def dk(self) -> float: ...
    @property
    def r(self) -> _Array: ...
    @property
    def k(self) -> _Array: ...
    @property
    def end_weight(self) -> _Array: ...
    def to_k(self, f: _Array, cusp: float = 0.0) -> _Array: ...
    def to_r(self, f: _Array, cusp: float = 0.0) -> _Array: ...
    def gradient(self, f: _Array) -> _Array: ...
    def divergence(self, f: _Array) -> _Array: ...
    def repeat_to_k(self, f: _Array, times: int) -> _Array: ...

class Restart:
    values: _Array
    def __init__(self, values: _Array, dk: float = 1.0) -> None: ...
    def on(self, grid: Grid) -> _Array: ...

class Extrapolator:
    def record(self, x: float, restart: Restart) -> None: ...
    def predict(self, x: float, reach: float) -> Restart: ...

def filon(f: _Array, dr: float, k: _Array, sine: bool) -> _Array: ...
def match_conjugate_grid(k: _Array, dr: float) -> tuple[int, int] | None: ...

class ConjugateFilon:
    def __init__(self, intervals: int, samples: int, sine: bool) -> None: ...
    def integrate(self, f: _Array, dr: float, first: int, count: int) -> _Array: ...

class Spline:
    def __init__(self, x: _Array, y: _Array, breaks: Sequence[float] = ()) -> None: ...
    def __call__(self, at: _Array) -> _Array: ...

def usable_breaks(x: _Array, breaks: Iterable[float], least: int) -> list[float]: ...
def erfc(x: _Array) -> _Array: ...

class IdealGas:
    slope: float
    core: float
    kinks: list[float]
    def __init__(self, nu: float, zeta: float) -> None: ...
    def structure(self, k: _Array) -> _Array: ...
    def pair(self, r: _Array) -> _Array: ...

class Interaction(Enum):
    coulomb = 0
    erf = 1
    erfc = 2
    yukawa = 3

class Gas:
    def __init__(self, ideal: IdealGas, interaction: Interaction, e2: float, mu: float) -> None: ...
    def exchange_factor(self) -> float: ...
    def panel_edges(self, highest: float, ratio: float) -> _Array: ...
    def gaskell(self, k: _Array) -> _Array: ...
    def cusp(self) -> list[tuple[float, float]]: ...

class GasTables:
    grid: Grid
    def __init__(self, points: int, dr: float, nu: float, zeta: float = 0.0) -> None: ...

def one_minus_slater(r: _Array) -> _Array: ...

class Closure(Enum):
    hnc = 0
    py = 1
    perturbation = 2

class Kinetic(Enum):
    rpa = 0
    mrpa = 1
    ca = 2
    ca_as_published = 3
    ksa = 4
    db = 5

class Trial:
    @staticmethod
    def yukawa(tables: GasTables, a: float, b: float) -> Trial: ...
    @staticmethod
    def sampled(
        tables: GasTables,
        u: _Function,
        roughness: Roughness,
        coulomb: float,
        inverse_square: float,
    ) -> Trial: ...

class JastrowSolution:
    kinetic: float
    potential: float
    residual: float
    iterations: int
    transforms: int
    g: _Array
    S: _Array
    restart: Restart

def solve_jastrow(
    tables: GasTables,
    trials: Sequence[Trial],
    closure: Closure,
    kinetic: Kinetic,
    e2: float,
    restart: Restart | None,
    tolerance: float,
) -> JastrowSolution: ...

class ClassicalSolution:
    iterations: int
    g: _Array
    S: _Array
    energy: float
    virial: float
    chemical: float
    restart: Restart

class PairPotential:
    size: float
    length: float
    extent: float
    roughness: Roughness
    def __init__(self, v: _Function, density: float) -> None: ...

def solve_classical(
    grid: Grid,
    potential: PairPotential,
    v: _Function,
    restart: Restart | None,
    tolerance: float,
) -> ClassicalSolution: ...

class Functional(Enum):
    ca = 0
    sc = 1
    jackson_feenberg = 2

class Shift(Enum):
    none = 0
    derived = 1
    as_published = 2

class Optimum:
    kinetic: float
    potential: float
    sc_shift: float
    residual: float
    iterations: int
    transforms: int
    g: _Array
    S: _Array
    smooth: _Array
    restart: Restart

def optimise(
    tables: GasTables,
    functional: Functional,
    gas: Gas,
    shift: Shift,
    restart: Restart | None,
    tolerance: float,
    cusp_factor: float = 1.0,
) -> Optimum: ...
def follow(
    tables: GasTables,
    functional: Functional,
    gases: Sequence[Gas],
    shift: Shift,
    history: Extrapolator,
    reach: float,
    tolerance: float,
) -> list[Optimum]: ...
def energy_and_gradient(
    tables: GasTables, functional: Functional, gas: Gas, smooth: _Array
) -> tuple[float, _Array]: ...
def three_body_terms(structure: _Array, rule: _Rule, terms: int) -> _Array: ...
def ring_integral(
    momenta: _Rule,
    depth: _Rule,
    frequency_step: float,
    coupling: float,
    self_energy: float,
    threads: int,
) -> float: ...
def exchange_integral(momenta: _Rule, depth: _Rule, self_energy: float, threads: int) -> float: ...
def fock_shift_integral(momenta: _Rule, depth: _Rule, threads: int) -> float: ...

class LocalField(Enum):
    rpa = 0
    hubbard = 1
    stls = 2

class Dielectric:
    rule: _Rule
    change: _Array
    iterations: int
    structure_integrals: _Array
    def __init__(
        self,
        scheme: LocalField,
        edges: _Array,
        gauss: _Rule,
        graded: _Rule,
        frequency_step: float,
        couplings: _Array,
        tolerance: float,
    ) -> None: ...
    def local_field(self, q: _Array) -> _Array: ...
    def structure(self, q: _Array) -> _Array: ...

class Correlations:
    hole: list[_Array]
    def __init__(
        self, tables: GasTables, gas: Gas, g: _Array, S: _Array, smooth: _Array
    ) -> None: ...
    def at(self, k: _Array) -> list[_Array]: ...
    def continuum_terms(self, order: int) -> tuple[float, float]: ...

class ExchangeKernel:
    def __init__(self, order: int) -> None: ...
    def energy(self, correlations: Correlations) -> float: ...
    def bare_energy(self, gas: Gas) -> float: ...

def triplet_energy(
    ideal: _Array, change: _Array, step: float, edges: _Array, rule: _Rule, density: float
) -> float: ...
def wheel_energy(
    hole: Sequence[_Array],
    dr: float,
    density: float,
    radial: _Rule,
    reach: float,
    rule: _Rule,
    terms: int,
) -> tuple[float, float]: ...
