"""A user's u(r) as a trial function. cpp/jastrow/user_trial finds its tail, kinks and noise."""

import inspect
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from .._base import real
from .._core import Gas, TrialFamily
from .functions import checked, refuse_mixing
from .user_curves import UserTable, admit


def _starting_values(u: Callable[..., Any], parameters: object) -> dict[str, float]:
    if not isinstance(parameters, Mapping):
        raise TypeError(f"parameters must map names to starting values, not {parameters!r:.60}")
    values = {name: real(f"parameter {name}", value) for name, value in parameters.items()}
    try:
        inspect.signature(u).bind(1.0, **values)
    except TypeError as error:
        raise TypeError(
            f"u must take r, and the names in parameters as keywords: {error}"
        ) from None
    except ValueError:
        pass  # a built-in function may have no signature
    return values


def user_family(
    u: object, parameters: object, vary: list[str] | None, gas: Gas
) -> tuple[TrialFamily, UserTable | None]:
    """With its table, if it came as one."""
    if callable(given := admit(u, "u", gas)):
        start = _starting_values(given, {} if parameters is None else parameters)
        refuse_mixing(partial(given, **start), "u", "r")
        family = TrialFamily.of_functions(
            lambda **values: checked(partial(given, **values), "u", "r"), start, vary
        )
        return family, None
    from scipy.interpolate import CubicSpline

    return TrialFamily.of_table(gas, given[0], given[1], CubicSpline(*given), vary), given
