"""The signals with which a batch queue or a closed terminal ends a process."""

import contextlib
import os
import signal
import threading
from collections.abc import Iterator

_ENDINGS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]

#: By process: the signal that told it to end, if one has.
_received: dict[int, int] = {}


def exit_if_told_to_end() -> None:
    """Before any long work. A script may save its results after the signal, but starts no more."""
    if number := _received.get(os.getpid()):
        raise SystemExit(128 + number)


def forget_endings() -> None:
    """For the command line, whose exit code has told of them."""
    _received.clear()


@contextlib.contextmanager
def endings_as_ctrl_c() -> Iterator[None]:
    """Within this, SIGTERM and SIGHUP raise KeyboardInterrupt, so finished work can be kept.

    They raise it only once, since a queue may repeat its signal while that work is being saved. A
    signal that the program handles or ignores, as under nohup, is left alone.
    """
    owner, interrupts = os.getpid(), [KeyboardInterrupt()]

    def handle(number: int, _: object) -> None:
        if os.getpid() != owner:  # an executor's forked worker, which must end as usual
            signal.signal(number, signal.SIG_DFL)
            signal.raise_signal(number)
        _received[owner] = number
        if interrupts:
            raise interrupts.pop()

    with contextlib.ExitStack() as restore:
        for number in _ENDINGS if threading.current_thread() is threading.main_thread() else ():
            if signal.getsignal(number) == signal.SIG_DFL:
                restore.callback(signal.signal, number, signal.signal(number, handle))
        yield
