"""What a command writes: its files first, so that no fault of the console can lose them."""

import contextlib
import os
import sys
from collections.abc import Callable, Mapping
from typing import Any

import click

import jellium

from .._base import write_atomically
from .._results import State, Table

Writer = Callable[[str], object]


def report(kind: str, message: object) -> None:
    """One line on stderr. If that is closed, the work goes on."""
    try:
        click.echo(f"{kind}: {' '.join(str(message).split())}", err=True)
    except OSError:
        with contextlib.suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())


def loaded(file: str) -> Any:
    """A saved result, whose warnings are given again."""
    result = jellium.load(file)
    for warning in result.warnings:
        report("warning", warning)
    return result


def unused(flag: str, why: str) -> None:
    report("warning", f"{flag} has no effect {why}")


def drawing(kind: str, result: object) -> Writer:
    """Writes the figure of that function of `jellium.plot`."""

    def draw(path: str) -> None:
        import matplotlib.pyplot as plt

        plt.switch_backend("agg")
        figure = getattr(jellium.plot, kind)(result)
        suffix = os.path.splitext(path)[1][1:]
        write_atomically(path, lambda file: figure.savefig(file, format=suffix, dpi=150))
        plt.close(figure)

    return draw


def deliver(result: State | Table, as_json: bool, files: Mapping[str | None, Writer]) -> None:
    """Write each file that has a name, and then print. A file that fails stops nothing else."""
    failures = []
    for path, write in files.items():
        try:
            if path:
                write(path)
        except (OSError, ValueError, jellium.ConvergenceError) as error:
            failures.append(error)
    try:
        click.echo(result.to_json().rstrip() if as_json else repr(result))
    finally:
        if failures:
            raise failures[0]
