"""Options that several commands share."""

import argparse
import json
import math


def add_tolerance(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--tol", type=float, help="largest error, in period units (default 1e-6)")


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def add_drag_data(parser: argparse.ArgumentParser) -> None:
    text = "your own campaign or table, in place of the drag law"
    parser.add_argument("--data", metavar="PATH", help=text)


def add_force(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--force", action="store_true", help="replace what is already there")


def add_plot(parser: argparse.ArgumentParser, what: str) -> None:
    parser.add_argument("--plot", metavar="FILE", help=f"draw {what} as .png, .pdf or .svg")
    add_force(parser)


def print_json(document: object) -> None:
    """As strict JSON, in which a number that is not finite is null."""

    def strict(value: object) -> object:
        if isinstance(value, dict):
            return {key: strict(each) for key, each in value.items()}
        if isinstance(value, list | tuple):
            return [strict(each) for each in value]
        return None if isinstance(value, float) and not math.isfinite(value) else value

    print(json.dumps(strict(document), indent=2, default=lambda scalar: scalar.item()))
