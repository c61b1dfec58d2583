"""A progress bar on a terminal."""

import contextlib
import sys
from collections.abc import Callable, Iterator


@contextlib.contextmanager
def progress_bar(label: str, shown: bool | None) -> Iterator[Callable[[float], None]]:
    """Gives a function that takes the share of the work that is done."""
    if not (sys.stderr is not None and sys.stderr.isatty() if shown is None else shown):
        yield lambda _: None
        return
    from rich.console import Console
    from rich.progress import Progress

    progress = Progress(console=Console(stderr=True), transient=True)
    task = progress.add_task(label, total=1)
    try:
        progress.start()
        yield lambda done: progress.update(task, completed=done)
    finally:
        with contextlib.suppress(OSError):  # the terminal has gone, but the results still count
            progress.stop()
