"""horbc campaign"""

import argparse
import sys
from typing import Any

from horbc._cli.options import add_json, add_plot, print_json
from horbc._cli.shape_options import add_shape_arguments, shape_from
from horbc_core.errors import InputError

_SETTINGS = ("output", "batches", "error", "cells", "box", "batch_time", "yaw", "jobs")
_ROW = (
    "{wall:>9}{measured_s_plus:6.1f}{groove_size_plus:6.1f}{friction_reynolds:8.1f}{batches:9d}"
    "{with_error:>17}{stress:>11}{roller_energy_plus:9.4f}{dt_plus:7.2f}{minutes:9.1f}"
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "The same command resumes a campaign; its folder remembers the settings."
    add_shape_arguments(parser, optional=True)
    parser.add_argument("-o", "--output", metavar="DIR", help="its folder (default horbc-campaign)")
    parser.add_argument(
        "--cases",
        metavar="WALL:S+,S+",
        nargs="+",
        help="a WALL is the passive wall's order, advective, or resolved for the real riblets "
        "(default 3:5,10,15,20,25,30 1:10,20,30)",
    )
    parser.add_argument("--batches", type=int, metavar="N", help="of each case (default 16)")
    parser.add_argument("--error", type=float, help="go on to this error bar (default 0.15)")
    parser.add_argument("--cells", type=int, nargs=3, metavar="N", help="default 48 160 64")
    parser.add_argument(
        "--box", type=float, nargs=2, metavar="L", help="in half-heights (default 3.6 1.6)"
    )
    parser.add_argument("--batch-time", type=float, metavar="T", help="in h/u_tau (default 4)")
    parser.add_argument("--yaw", type=float, metavar="DEGREES", help="of the flow (default 0)")
    parser.add_argument("--jobs", type=int, metavar="N", help="cases at once (default: all cores)")
    parser.add_argument("--no-run", action="store_true", help="only summarise the batches so far")
    parser.add_argument("--summary", metavar="FILE", help="only show a saved summary.json")
    add_plot(parser, "the drag curve, profiles and spectra")
    add_json(parser)


def _cases(words: list[str]) -> list[tuple[int | str, float]]:
    cases: list[tuple[int | str, float]] = []
    for word in words:
        order, _, spacings = word.partition(":")
        try:
            wall = order.lower() if order.isalpha() else int(order)
            cases += [(wall, float(s_plus)) for s_plus in spacings.split(",")]
        except ValueError:
            raise InputError(
                f"a case is ORDER:S+,S+ or resolved:S+,S+, as in 3:10,20, not {word!r}"
            ) from None
    return cases


def run(arguments: argparse.Namespace) -> int:
    from horbc._api.campaign import campaign
    from horbc._output.campaign_figure import plot_campaign
    from horbc._output.figures import check_figure_path
    from horbc.validation.hosts import HostError
    from horbc.validation.turbulence.doubts import laminar_runs, warn_of_saved
    from horbc.validation.turbulence.summary import read_summary

    if arguments.plot is not None:
        check_figure_path(arguments.plot, force=arguments.force)
    given = {name: value for name in _SETTINGS if (value := getattr(arguments, name)) is not None}
    if arguments.cases is not None:
        given["cases"] = _cases(arguments.cases)
    if arguments.summary is None:
        try:
            summary = campaign(
                shape_from(arguments), **given, run=not arguments.no_run, progress=True
            )
        except HostError as error:
            print(f"horbc: error: {error}", file=sys.stderr)
            return 1
    elif given or arguments.shape is not None:
        raise InputError("--summary shows a finished campaign; it takes no shape or settings")
    else:
        summary = read_summary(arguments.summary)
    try:
        if arguments.summary is not None:
            warn_of_saved(summary)
        is_sound = summary["complete"] and not laminar_runs(summary)
        if arguments.plot is not None:
            plot_campaign(summary, arguments.plot, force=arguments.force)
        if arguments.json:
            print_json(summary)
        else:
            _print_table(summary)
    except (KeyError, TypeError, IndexError, ValueError) as error:
        if arguments.summary is None or isinstance(error, InputError):
            raise
        raise InputError(f"{arguments.summary} is damaged: {error!r}") from error
    return 0 if is_sound else 1


def _print_table(summary: dict[str, Any]) -> None:
    yaw = f", yawed by {summary['yaw']:g} degrees" if summary.get("yaw") else ""
    print(
        f"{summary['shape']}{yaw}: log-layer shift against the smooth wall; positive is less drag"
    )
    print("u_tau is from the stress at the virtual origin")
    print(
        "     wall    s+   lg+  Re_tau  batches   shift +- error dispersive  rollers    dt+"
        "  CPU min"
    )
    for case in (summary["smooth"], *summary.get("other_smooth_walls", ()), *summary["cases"]):
        wall, shift, stress = case["order"] or "smooth", "", ""
        if case["order"]:
            shift = f"{case['shift_by_origin_stress']:+.2f} +- {case['shift_error']:.2f}"
        if wall == "resolved":
            stress = f"{case['crest_dispersive_stress_plus']:.3f}"
        minutes = case["cpu_seconds"] / 60
        print(_ROW.format(**case, wall=wall, with_error=shift, stress=stress, minutes=minutes))
    if not summary["complete"]:
        print("not complete: some cases lack batches or miss their error bar")
