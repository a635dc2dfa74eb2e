"""What a program can rely on: names, signatures, members, flags, JSON keys and generated calls.

To pin a release, run this file with its Python:  python tests/formats/surface.py > FILE
"""

import argparse
import ast
import contextlib
import dataclasses
import inspect
import io
import json
import re
import tempfile
import typing
from pathlib import Path

import horbc
from horbc._cli import COMMANDS, _parser, main

_MEMBERS = {
    "Coefficients": "values __getitem__ order tolerance error_estimate converged "
    "protrusion_difference groove_area outline",
    "Outline": "points polyline shear_free height groove_area groove_size name period unit notes",
}
_WITH_RESULT_CLASSES = ("accuracy", "optimize", "size", "validate", "validate_target")
_JSON_COMMANDS = (
    "shapes",
    "shape stripes",
    "coefficients stripes --tol 1e-3",
    "response stripes --alpha 1 --beta 1 --omega 1 --model passive",
    "stability stripes",
    "validate stripes --tol 1e-2",
    "size sawtooth --nu 1e-6 --u-tau 0.2 --spacing 50um",
)


def _parameters(function):
    """Each as [position or None, default or None], by name."""
    return {
        each.name: [
            place if each.kind is each.POSITIONAL_OR_KEYWORD else None,
            None if each.default is each.empty else repr(each.default),
        ]
        for place, each in enumerate(inspect.signature(function).parameters.values())
    }


def functions():
    public = {name: getattr(horbc, name) for name in horbc.__all__}
    return {name: _parameters(each) for name, each in public.items() if inspect.isfunction(each)}


def _members(cls):
    return {*dir(cls), *(field.name for field in dataclasses.fields(cls))}


def names():
    found = [f"horbc.{name}" for name in horbc.__all__]
    for name, listed in _MEMBERS.items():
        found += [f"{name}.{each}" for each in _members(getattr(horbc, name)) & {*listed.split()}]
    for name in _WITH_RESULT_CLASSES:
        result = typing.get_type_hints(getattr(horbc, name))["return"]
        found += [f"{name}().{each}" for each in _members(result) if not each.startswith("_")]
    for error in (horbc.InputError, horbc.HorbcWarning):
        found += [f"{error.__name__} is a {base.__name__}" for base in error.__mro__[1:-1]]
    return sorted(found)


def flags():
    """Each command's arguments, as the numbers of words and the choices that they take."""
    found = {}
    for command in COMMANDS:
        actions = _parser(command)._actions
        (commands,) = (each for each in actions if isinstance(each, argparse._SubParsersAction))
        found[command] = {
            name: {
                "words": _word_counts(action.nargs),
                "choices": action.choices and list(action.choices),
                "required": action.required,
            }
            for place, action in enumerate(
                sorted(commands.choices[command]._actions, key=lambda a: bool(a.option_strings))
            )
            for name in action.option_strings or [f"argument {place + 1}"]
        }
    return found


def _word_counts(nargs):
    return {None: [1], "?": [0, 1], "+": [1, 2, 3], "*": [0, 1, 2, 3]}.get(nargs, [nargs])


def json_keys():
    found = []
    for command in _JSON_COMMANDS:
        with contextlib.redirect_stdout(io.StringIO()) as output:
            main([*command.split(), "--json"])
        found += [f"{command.split()[0]}: {key}" for key in json.loads(output.getvalue())]
    return sorted(found)


def generated_calls():
    """C prototypes and the Python modules' public definitions, by target and file."""
    found = []
    for target, patterns in {
        "fd": ["*.h"],
        "spectral": ["c/riblet_wall.h", "python/riblet_wall.py"],
        "dedalus": ["riblet_wall.py"],
    }.items():
        with tempfile.TemporaryDirectory() as scratch:
            horbc.export("stripes", target=target, output=scratch)
            for path in (path for each in patterns for path in Path(scratch).glob(each)):
                read = _c_prototypes if path.suffix == ".h" else _python_definitions
                found += [f"{target} {path.name}: {each}" for each in read(path.read_text())]
    return sorted(found)


def _c_prototypes(text):
    code = re.sub(r"//[^\n]*|/\*.*?\*/", "", text, flags=re.DOTALL)
    prototypes = re.findall(r"^\w[\w *]*\w\([^;]*\);", code, re.MULTILINE)
    return [" ".join(each.split()) for each in prototypes] + re.findall(r"[A-Z_]{6,} = \d+", code)


def _python_definitions(text):
    """A line for each argument's place, so that optional arguments may be added."""
    module = ast.parse(text)
    for scope in (module, *(node for node in module.body if isinstance(node, ast.ClassDef))):
        for node in scope.body:
            if isinstance(node, ast.FunctionDef) and not re.match("_[a-z]", node.name):
                name = f"{getattr(scope, 'name', '')}.{node.name}"
                yield f"{name} requires {len(node.args.args) - len(node.args.defaults)}"
                yield from (f"{name} {n}:{each.arg}" for n, each in enumerate(node.args.args))
                yield from (f"{name} {each.arg}=" for each in node.args.kwonlyargs)


if __name__ == "__main__":
    parts = functions, names, flags, json_keys, generated_calls
    print(json.dumps({part.__name__: part() for part in parts}))
