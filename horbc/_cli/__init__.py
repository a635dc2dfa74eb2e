"""The command line. Each command is a module with `add_arguments(parser)` and `run(arguments)`.

Those modules import numpy and the like inside `run`, so that `--help` answers at once.
"""

import argparse
import importlib
import os
import re
import sys
import warnings
from collections.abc import Sequence

from horbc_core import __version__
from horbc_core.errors import HorbcWarning, InputError, ToleranceWarning

COMMANDS = {
    "coefficients": "compute the coefficients of the homogenised condition",
    "export": "write the virtual wall for a host code",
    "validate": "run the Floquet Stokes test, alone or inside a host code",
    "response": "give the wall's 3x3 response to one mode",
    "stability": "give growth rates in a channel at rest",
    "accuracy": "compare each order with the real riblet at a given s+",
    "fields": "plot the inner fields behind the coefficients",
    "shape": "show how a shape or file was understood",
    "shapes": "list the presets and families",
    "drag": "give a riblet's drag curve in turbulence",
    "size": "size a riblet for a flow",
    "sweep": "vary a family's parameters",
    "optimize": "find a family's best member",
    "report": "write one HTML page about a shape",
    "campaign": "measure the drag of real or virtual riblets in turbulent channel flow",
}


def _parser(command: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="horbc",
        description="Homogenised riblet boundary conditions for CFD codes.",
        epilog="Exit status: 0 fine, 1 a failed check or a missed tolerance, 2 bad input.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"horbc {__version__}")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        subparser = subparsers.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            allow_abbrev=False,
        )
        if name == command:
            # Before Python 3.13, argparse takes -1e-3 for a flag.
            subparser._negative_number_matcher = re.compile(r"-\.?\d")
            module = importlib.import_module(f"horbc._cli.commands.{name}")
            module.add_arguments(subparser)
            subparser.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    arguments = _parser(words[0] if words else None).parse_args(words)
    # The solver's dense blocks are too small for threads, and starting them takes time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")
    warned_of = []

    def show_warning(
        message: Warning | str, category: type[Warning], *_: object, **__: object
    ) -> None:
        warned_of.append(category)
        print(f"horbc: warning: {message}", file=sys.stderr)

    with warnings.catch_warnings():
        warnings.simplefilter("default", HorbcWarning)
        warnings.showwarning = show_warning
        try:
            status: int = arguments.run(arguments)
            sys.stdout.flush()
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 141
        except (InputError, OSError) as error:
            print(f"horbc: error: {error}", file=sys.stderr)
            return 2
        except KeyboardInterrupt:
            print("horbc: interrupted", file=sys.stderr)
            return 130
    return status or int(ToleranceWarning in warned_of)
