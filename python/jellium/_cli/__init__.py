"""The `jellium` command."""

import errno
import io
import os
import sys
import warnings
from collections.abc import Sequence

import click

from .._base import ConvergenceError, PhysicsWarning, endings_as_ctrl_c, forget_endings
from .commands import program
from .output import report


def _message_of(error: click.ClickException) -> str:
    flag, cause = getattr(error, "param", None), error.__context__
    if flag and isinstance(flag.type, click.types.FuncParamType) and isinstance(cause, ValueError):
        error = click.BadParameter(str(cause), param=flag)  # Click 8.2 drops the cause's text
    hint = ". Join several values with commas and no spaces, as in --rs 1,2 or --electrons 7,7"
    message = error.format_message()
    return message + hint * ("extra argument" in message)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit code: 1 for a failed solve and 2 for bad input."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings(), endings_as_ctrl_c():
            warnings.simplefilter("default", PhysicsWarning)
            warnings.showwarning = lambda message, *_, **__: report("warning", message)
            return int(program.main(arguments, prog_name="jellium", standalone_mode=False) or 0)
    except click.exceptions.NoArgsIsHelpError as error:
        click.echo(error.format_message())
        return 0
    except (click.Abort, KeyboardInterrupt):
        report("error", "interrupted")
        return 130
    except click.ClickException as error:
        report("error", _message_of(error))
    except OSError as error:
        # The reader of our output has gone. Windows says so with EINVAL.
        if error.errno in (errno.EPIPE, errno.EINVAL) and not error.filename:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 1
        report("error", f"{error.filename}: {error.strerror}" if error.filename else error)
    except (ConvergenceError, MemoryError) as error:
        report("error", str(error) or "out of memory")
        return 1
    except (ValueError, TypeError, ImportError) as error:
        report("error", error)
    finally:
        forget_endings()
    return 2
