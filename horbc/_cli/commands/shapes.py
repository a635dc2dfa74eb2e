"""horbc shapes"""

import argparse

from horbc._cli.options import add_json, print_json


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    from horbc._api.shape import shapes
    from horbc._output.shape_text import as_lines
    from horbc_core.shapes.families import FAMILIES, PARAMETERS, family_text
    from horbc_core.shapes.presets import PRESETS

    if arguments.json:
        families = {name: shapes()[name] for name in FAMILIES}
        print_json({"presets": PRESETS, "families": families})
        return 0
    print("Presets, the six shapes of Luchini & Chung's table:", f"  {' '.join(PRESETS)}", sep="\n")
    print("\nFamilies, with their defaults:")
    for name, family in FAMILIES.items():
        defaults = {
            key: "..." if value is None else value for key, value in family.defaults.items()
        }
        print(f"  {family_text(name, defaults)}\n      {family.summary}")
    meanings = {name: parameter.meaning for name, parameter in PARAMETERS.items()}
    print("\nParameters:", as_lines(meanings | {"spacing": "the real period"}), sep="\n")
    print(
        "\nAngles are in degrees and lengths in periods. Given the spacing, lengths take units:"
        "\n  horbc coefficients trapezoid:spacing=50um,height=25um,tip_radius=1um"
    )
    return 0
