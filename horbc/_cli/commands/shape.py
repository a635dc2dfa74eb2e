"""horbc shape"""

import argparse
import sys

from horbc._cli.options import add_json, add_plot, print_json
from horbc._cli.shape_options import add_shape_arguments, reading_options

_MOST_LISTED = 40
_CHORDS_PER_CURVE = 64


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_shape_arguments(parser)
    parser.add_argument("--spacing", metavar="S", help="the real period, such as 50um")
    parser.add_argument(
        "--raw", action="store_true", help="show a file's points as read, in its own unit"
    )
    add_plot(parser, "what was understood")
    add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    (_show_raw if arguments.raw else _show_outline)(arguments)
    if arguments.plot is not None:
        print(f"horbc: saved {arguments.plot}", file=sys.stderr)
    return 0


def _show_raw(arguments: argparse.Namespace) -> None:
    from horbc._api.shape import raw_samples
    from horbc._output.figures import save_figure
    from horbc._output.shape_figure import samples_figure

    samples = raw_samples(arguments.shape, reading_options(arguments))
    if arguments.plot is not None:
        save_figure(samples_figure(samples, arguments.shape), arguments.plot, force=arguments.force)
    if arguments.json:
        print_json(
            {"unit": samples.unit, "notes": samples.notes, "points": samples.points.tolist()}
        )
        return
    print(f"{arguments.shape}: {samples.summary()}")
    print(f"{'y':>16}{'z':>16}   {samples.unit or 'no unit given'}")
    lines = [f"{y:16.9g}{z:16.9g}" for y, z in samples.points[:_MOST_LISTED]]
    _print_listing(lines, len(samples.points), samples.notes)


def _print_listing(lines: list[str], count: int, notes: tuple[str, ...]) -> None:
    if count > len(lines):
        lines.append(f"  and {count - len(lines):,} more; --json lists them all")
    print(*lines, *(f"note: {note}" for note in notes), sep="\n")


def _show_outline(arguments: argparse.Namespace) -> None:
    from horbc._api.shape import scatter_of, understand
    from horbc._output.shape_text import as_lines, measures, sketch
    from horbc_core.shapes.tips import tip_angle, tip_radius

    options = reading_options(arguments)
    understood = understand(
        arguments.shape, arguments.spacing, options, plot=arguments.plot, force=arguments.force
    )
    outline = understood.outline
    if arguments.json:
        print_json(
            {
                "format": "horbc-shape",
                "version": 1,
                "name": outline.name,
                "period": outline.period,
                "unit": outline.unit,
                "height": outline.height,
                "groove_area": outline.groove_area,
                "tip_angle": tip_angle(outline),
                "tip_radius": tip_radius(outline),
                "notes": outline.notes,
                "warnings": outline.warnings,
                "uncertainty": dict(outline.uncertainty),
                "scatter": scatter_of(understood),
                "shear_free": [outline.points[i : i + 2, 0].tolist() for i in outline.shear_free],
                "points": outline.polyline(_CHORDS_PER_CURVE).tolist(),
            }
        )
        return
    print(outline.name, as_lines(measures(outline)), "", sketch(outline), "", sep="\n")
    print(f"{'y':>12}{'z':>12}   in periods")
    lines = [
        f"{round(y, 7) + 0:12.7f}{round(z, 7) + 0:12.7f}"
        + "   then curved" * (index in outline.curves)
        + "   then shear-free" * (index in outline.shear_free)
        for index, (y, z) in enumerate(outline.points[:_MOST_LISTED])
    ]
    _print_listing(lines, len(outline.points), outline.notes)
