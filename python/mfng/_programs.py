"""The two programs, which the wheel carries inside its extension module."""

import signal
import subprocess
import sys
import tempfile
import threading

from . import _native

# A window that cannot open fails well within this time.
_SECONDS_TO_FAIL = 1.5


def _arguments(program: str) -> list[str]:
    # Python's own handler would only take note of Ctrl-C, and wait for the program to return.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return [program, *sys.argv[1:]]


def command_line() -> int:
    return _native.run_command_line(_arguments("mfng"))


def explorer() -> int:
    return _native.run_explorer(_arguments("mfng-explorer"))


def explorer_on_piped_link() -> int:
    """A link can be longer than a command line."""
    return _native.run_explorer([*_arguments("mfng-explorer"), sys.stdin.read()])


def start_explorer(link: str) -> "subprocess.Popen[str]":
    """A window needs the main thread of a process to itself."""
    script = f"import sys, {__name__} as programs; sys.exit(programs.{explorer_on_piped_link.__name__}())"
    with tempfile.TemporaryFile("w+", encoding="utf-8") as piped, tempfile.TemporaryFile("w+") as errors:
        piped.write(link)
        piped.seek(0)
        # In a session of its own, it does not hear the Ctrl-C that stops a notebook's cell.
        process = subprocess.Popen(
            [sys.executable, "-c", script], stdin=piped, stderr=errors, text=True, start_new_session=True
        )
        waiter = threading.Thread(target=process.wait, daemon=True)
        waiter.start()
        waiter.join(_SECONDS_TO_FAIL)
        if process.returncode:
            errors.seek(0)
            cause = errors.read().strip().removeprefix("error: ").split("\n")[0]
            raise OSError(f"{cause} model.link() opens the model in a browser instead.")
    return process
