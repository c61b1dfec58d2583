"""Starts the `jellium` command. It stands outside the package, to report a failure to import it."""

import sys


def main() -> int:
    try:
        from jellium._cli import main as run
    except ImportError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    return run()
