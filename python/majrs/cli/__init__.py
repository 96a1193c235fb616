"""The `majrs` command. Results go to standard output, and all else to standard error."""

import logging
import os
import sys
from collections.abc import Sequence
from contextlib import suppress

from ..model.errors import MajrsError
from .common import say
from .parser import build_parser


def run(arguments: Sequence[str]) -> int:
    """Runs a command line, and returns its exit status."""
    try:
        parser = build_parser()
        options = parser.parse_args(arguments)
        if "command" not in options:
            parser.print_help(sys.stderr)
            return 2
        return options.command(options) or 0
    except MajrsError as error:
        say(f"error: {error}")
        return 2
    except KeyboardInterrupt:
        say("Interrupted.")
        return 130


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    log = logging.getLogger("majrs")
    log.setLevel(logging.INFO)
    log.addHandler(logging.StreamHandler())
    log.propagate = False
    status = run(sys.argv[1:])
    if status == 130:
        # An ordinary exit would wait for a solver's thread to notice the interrupt.
        with suppress(OSError):
            sys.stdout.flush()
        os._exit(status)
    sys.exit(status)
