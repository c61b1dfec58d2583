"""A user's u(r) as a trial function. cpp/jastrow/user_trial finds its tail, kinks and noise."""

import inspect
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

from .._base import real
from .._core import Gas, TrialFunction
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


class UserTrial(NamedTuple):
    #: From the values of its parameters.
    trial: Callable[[dict[str, float]], TrialFunction]
    start: dict[str, float]
    #: If it came as one.
    table: UserTable | None


def user_trial(u: object, parameters: object, gas: Gas) -> UserTrial:
    given = admit(u, "u", gas)
    if not callable(given):
        from scipy.interpolate import CubicSpline

        r, values = given
        tabulated = TrialFunction.from_table(gas, r, values, CubicSpline(r, values))
        return UserTrial(lambda _: tabulated, {}, given)

    def trial(values: dict[str, float]) -> TrialFunction:
        return TrialFunction.from_function(checked(partial(given, **values), "u", "r"))

    start = _starting_values(given, {} if parameters is None else parameters)
    refuse_mixing(partial(given, **start), "u", "r")
    return UserTrial(trial, start, None)
