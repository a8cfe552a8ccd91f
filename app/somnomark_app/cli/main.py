"""The entry point: picks the subcommand, and turns failures into messages and exit statuses."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from difflib import get_close_matches
from importlib import import_module
from pathlib import Path
from typing import NoReturn

from somnomark import __version__
from somnomark.errors import InputError, SomnomarkError

COMMANDS = {
    "info": "describe a recording",
    "methods": "list the methods and their parameters",
    "score": "propose stages and marks for recordings",
    "convert": "write a scoring in another format",
    "export": "write a recording with its scoring as EDF+",
    "compare": "measure the agreement between two scorings",
    "train": "fit a method's model to scored recordings",
    "report": "write the sleep report",
}


def main(argv: Sequence[str]) -> int:
    """Run a command line, and return its exit status: 0 done, 2 bad usage or input, 1 anything else."""
    if argv and argv[0] in COMMANDS:
        name, *argv = argv
        parser = argparse.ArgumentParser(f"somnomark {name}", description=COMMANDS[name].capitalize() + ".")
    else:
        name, parser = "window", _window_parser()
        if argv and not Path(argv[0]).exists() and (close := get_close_matches(argv[0], COMMANDS, 1, 0.75)):
            print(
                f"somnomark: {argv[0]} is neither a file nor a command. Did you mean {close[0]}?",
                file=sys.stderr,
            )
            return 2
    # Only the chosen command is imported, which keeps start-up short.
    command = import_module(f"somnomark_app.cli.{name}")
    command.configure(parser)
    try:
        return int(command.execute(parser.parse_intermixed_args(argv)) or 0)
    except SystemExit as exit_request:
        return int(exit_request.code or 0)
    except SomnomarkError as error:
        print(f"somnomark: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        print("somnomark: interrupted.", file=sys.stderr)
        return 1


def _window_parser() -> argparse.ArgumentParser:
    listing = "\n".join(f"  {name:9} {summary}" for name, summary in COMMANDS.items())
    parser = argparse.ArgumentParser(
        "somnomark",
        description="Open the scoring window, or run one of the commands below.",
        epilog=f"commands (each takes --help):\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"somnomark {__version__}")
    return parser


def run() -> NoReturn:
    # Our matrices are small, and BLAS threads that spin between them take a core from real work.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # A legacy console may lack µ or κ.
    try:
        status = main(sys.argv[1:])
        if sys.stdout:
            sys.stdout.flush()
    except BrokenPipeError:
        # The reader, such as `head`, has left. This keeps Python's own last flush quiet.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = 1
    sys.exit(status)
