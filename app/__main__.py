"""Where the command starts. It imports the rest only once Ctrl-C is seen to."""

import gc
import os
import signal


def _leave(*_: object) -> None:
    """There is nothing to undo yet, and an import could swallow an exception or print it."""
    os.write(2, b"interrupted\n")
    os._exit(130)


def main() -> None:
    gc.set_threshold(50_000, 20, 20)  # Imports and terms make many objects that live long, and few cycles.
    heeded = signal.getsignal(signal.SIGINT) is signal.default_int_handler  # Not in a background job.
    if heeded:
        signal.signal(signal.SIGINT, _leave)
    from repaircert import cli

    try:
        if heeded:
            signal.signal(signal.SIGINT, signal.default_int_handler)
        cli.main()
    except KeyboardInterrupt:
        _leave()
    finally:
        if heeded:  # Python's own clean-up would print a traceback too.
            signal.signal(signal.SIGINT, signal.SIG_DFL)
        gc.freeze()  # That clean-up need not look for cycles.


if __name__ == "__main__":
    main()
