"""A progress bar on a terminal."""

import contextlib
import sys
from collections.abc import Callable, Iterator

#: Whether to show a bar, which by default shows on a terminal. Or the bar of a larger job.
Progress = bool | Callable[[float], None] | None


@contextlib.contextmanager
def progress_bar(label: str, shown: Progress) -> Iterator[Callable[[float], None]]:
    """Gives a function that takes the share of the work that is done."""
    if callable(shown) or not (
        sys.stderr is not None and sys.stderr.isatty() if shown is None else shown
    ):
        yield shown if callable(shown) else lambda _: None
        return
    from rich.console import Console
    from rich.progress import Progress as Bar

    progress = Bar(console=Console(stderr=True), transient=True)
    task = progress.add_task(label, total=1)
    try:
        progress.start()
        yield lambda done: progress.update(task, completed=done)
    finally:
        with contextlib.suppress(OSError):  # the terminal has gone, but the results still count
            progress.stop()
