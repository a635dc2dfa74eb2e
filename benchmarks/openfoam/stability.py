"""The noise test of `horbc validate --target openfoam` for longer, or on other meshes."""

import argparse

import horbc
from horbc.validation.openfoam.host import require_openfoam
from horbc.validation.openfoam.noise import all_settings, noise_outcomes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shape", nargs="?", default="trapezoid30")
    parser.add_argument("--order", type=int, default=3)
    parser.add_argument("--steps", type=int, default=600)
    parser.add_argument("--grading", type=float, default=1.3, help="growth of the cells' height")
    parser.add_argument("--every", type=int, default=1, help="run only every n-th setting")
    arguments = parser.parse_args()
    require_openfoam()
    outcomes = noise_outcomes(
        horbc.coefficients(arguments.shape),
        all_settings()[:: arguments.every],
        order=arguments.order,
        steps=arguments.steps,
        grading=arguments.grading,
    )
    tally = {"decay": 0, "grow over a no-slip wall too": 0, "grow over riblets only": 0}
    for outcome in outcomes:
        kind = 0 if outcome.no_slip is None else 1 if outcome.no_slip >= 1 else 2
        tally[list(tally)[kind]] += 1
        if kind:
            print(outcome, flush=True)
    print(", ".join(f"{count} {name}" for name, count in tally.items()))


if __name__ == "__main__":
    main()
