"""A calibration in the place of a method: the theory's solve, and then the correction."""

import dataclasses
import functools
from collections.abc import Mapping
from typing import Any

from .._core import PLAIN_GAS, Correction, Gas, WarmStart
from .._input import FormFactor, sampled
from .._results import State, gas_of, phrase
from .._solver import METHODS, Method


@dataclasses.dataclass(frozen=True, kw_only=True)
class Calibrated(Method):
    """Its `function` and `tested` range are the theory's."""

    theory: Method
    #: The gas at any one rs, and the theory's options that the calibration rests on.
    gas: Gas
    fixed: Mapping[str, Any]
    #: The ranges that the runs cover.
    rs: tuple[float, float]
    zeta: tuple[float, float]
    #: The arguments of the Correction.
    data: tuple[list[float], list[float], bool, float, list[dict[str, Any]]]

    @functools.cached_property
    def correction(self) -> Correction:
        return Correction(*self.data)

    @property
    def identity(self) -> object:
        return self.rs, self.zeta, self.data

    def __reduce__(self) -> Any:
        own = {name: getattr(self, name) for name in ("gas", "fixed", "rs", "zeta", "data")}
        return functools.partial(Calibrated.of, **own), (self.theory,)

    @classmethod
    def of(cls, theory: Method, **own: Any) -> "Calibrated":
        """The calibrated form of that theory."""
        return cls(
            "calibrated",
            theory.function,
            theory.tested,
            row=len(METHODS) + 1,
            curves=(),
            consistent=False,
            splits_energy=False,
            phase=theory.phase,
            calibrated=True,
            theory=theory,
            **own,
        )

    def _is_own(self, name: str, value: Any) -> bool:
        own = self.fixed.get(name)
        if isinstance(own, FormFactor) and value is not own:
            other = sampled(value, *self.rs)
            return isinstance(other, FormFactor) and own.agrees_with(other)
        return value is own or ((not hasattr(value, "shape") or not value.shape) and value == own)

    def known_options(self, options: Mapping[str, Any]) -> Mapping[str, Any]:
        """With the calibration's gas filled in. Any other gas is refused."""
        for name in (*PLAIN_GAS, "lattice"):
            given = options.get(name)
            if name != "zeta" and given is not None and not self._is_own(name, given):
                own = ", ".join(phrase(*item) for item in self.gas.settings.items() if item[1])
                raise ValueError(
                    f"this calibration is of another gas than {name}={given!r:.60}. It knows its "
                    f"own ({own}), so leave {name} out, or calibrate that gas"
                )
        zeta = {"zeta": self.zeta[0]} if options.get("zeta") is None else {}
        return {**super().known_options(options), **self.fixed, **zeta}

    def solve_quietly(
        self, rs: object, options: Mapping[str, Any], warm: WarmStart | None = None
    ) -> State:
        theory = super().solve_quietly(rs, options, warm)
        zeta, gas = abs(theory.zeta), gas_of(theory)
        shift, error, standard_error = self.correction.at(theory.rs, zeta)
        outside = [
            f"{name} = {value:g} is outside this calibration's range, {low:g} <= {name} <= "
            f"{high:g}. Further out, the energy returns to the bare theory's, and its error grows"
            for name, value, (low, high) in (("rs", theory.rs, self.rs), ("zeta", zeta, self.zeta))
            if not low * (1 - 1e-9) <= value <= high * (1 + 1e-9)
        ]
        # Within their range, the runs mend the theory's false ferromagnet.
        warnings = [text for text in theory.warnings if outside or "false ferromagnet" not in text]
        state = State(
            gas,
            energy=theory.correlation_energy + shift,
            # The crystal's order is fixed, and the runs correct what that leaves.
            error=error + (gas.form_factor_error if "order" in self.fixed else theory.error),
            terms={"theory": theory.correlation_energy, "calibration": shift},
            diagnostics={n: v for n, v in theory.diagnostics.items() if n != "curves_of"}
            | {"standard_error": standard_error, **self.correction.derivative_errors(gas)},
            curves={},
            warnings=(*outside, *warnings),
        )
        state.method, state.version, state.options = self.name, theory.version, theory.options
        return state
