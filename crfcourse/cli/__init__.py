"""The ``crfteach`` command."""

import gc
import io
import os
import signal
import sys
import warnings
from collections.abc import Iterable
from importlib import import_module

import typer

from crfcourse.cli.terminal import notice

# Each command with its module, in the order of the help.
COMMANDS = {
    "start": "start",
    "check": "exercises",
    "hint": "exercises",
    "solution": "exercises",
    "export": "exercises",
    "grade": "grade",
    "autograder": "grade",
    "train": "train",
    "tag": "tag",
    "evaluate": "evaluate",
    "reproduce": "reproduce",
    "data": "start",
}
_SIGNALS = [x for x in signal.Signals if x.name in ("SIGINT", "SIGTERM", "SIGHUP")]


def build_app(commands: Iterable[str]) -> typer.Typer:
    app = typer.Typer(
        help="Learn conditional random fields, then train your own.",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    app.callback()(lambda: None)  # or a lone command would lose its name
    for name in commands:
        app.command()(getattr(import_module(f"crfcourse.cli.{COMMANDS[name]}"), name))
    return app


def _stop(number: int, _: object) -> None:
    """End by an exception, so that workers are ended and scratch folders removed."""
    for each in _SIGNALS:  # a second one would cut that short
        signal.signal(each, signal.SIG_IGN)
    sys.exit(128 + number)


def main() -> None:
    """Run a command. A user's mistake ends in one line, not a traceback."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    warnings.showwarning = lambda message, *_, **__: notice(f"warning: {message}")
    asked = [word for word in sys.argv[1:2] if word in COMMANDS]
    for number in _SIGNALS:
        # Commands that run no workers have a use for KeyboardInterrupt.
        ours = number != signal.SIGINT or asked in (["grade"], ["check"])
        if ours and signal.getsignal(number) != signal.SIG_IGN:  # as nohup leaves SIGHUP
            signal.signal(number, _stop)
    app = build_app(asked or COMMANDS)  # a command loads only what it uses
    gc.freeze()  # or the collector walks every library again and again
    try:
        sys.exit(app(prog_name="crfteach", standalone_mode=False))
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        named = error.filename and error.strerror
        notice(f"error: {error.filename}: {error.strerror}" if named else f"error: {error}")
    except ValueError as error:
        notice(f"error: {error}")
    except MemoryError:
        notice("error: out of memory; raise --min-count, or lower --block-size")
    except (KeyboardInterrupt, typer.Abort):
        sys.exit(130)
    except Exception as error:
        # Typer's usage errors have no public base class in all versions.
        if not hasattr(error, "format_message"):
            raise
        if len(sys.argv) == 1:
            print(error.format_message())
            sys.exit(0)
        notice(f"error: {error.format_message()}")
        sys.exit(2)
    sys.exit(1)
