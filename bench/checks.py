"""Runs the named checks of a long script."""

import sys
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import jellium


def run_checks(
    checks: Mapping[str, Callable[[Any], Iterator[bool]]], names: Sequence[str], argument: Any
) -> int:
    """Those of the `names`, or all. Each yields whether a case holds. It returns the exit code."""
    if unknown := set(names) - set(checks):
        sys.exit(f"no such check: {', '.join(sorted(unknown))}")
    warnings.simplefilter("ignore", jellium.PhysicsWarning)
    failures = 0
    for name in names or checks:
        print(f"\n{name}: {checks[name].__doc__}", flush=True)
        for good in checks[name](argument):
            failures += not good
            sys.stdout.flush()
    print(f"\n{failures} failed")
    return 1 if failures else 0
