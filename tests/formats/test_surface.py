"""A program written against release 0.1.0 keeps working. v1/surface.json is that release's."""

import json
from pathlib import Path

import pytest

from tests.formats import surface

RELEASED = json.loads((Path(__file__).parent / "v1" / "surface.json").read_text())


@pytest.mark.parametrize("part", ["names", "json_keys", "generated_calls"])
def test_nothing_is_gone(part):
    assert set(RELEASED[part]) - set(getattr(surface, part)()) == set()


@pytest.mark.parametrize("function", RELEASED["functions"])
def test_released_calls_mean_the_same(function):
    released, today = RELEASED["functions"][function], surface.functions()[function]
    for name, (place, default) in released.items():
        assert place in (None, today[name][0]), f"{name} has moved"
        assert default in (None, today[name][1]), f"{name} has another default"
    for name in today.keys() - released.keys():
        assert today[name][1] is not None, f"{name} is new and has no default"


def test_released_command_lines_still_parse():
    commands = surface.flags()
    for command, released in RELEASED["flags"].items():
        today = commands[command]
        for name, old in released.items():
            new, where = today[name], f"{command} {name}"
            assert set(old["words"]) <= set(new["words"]), where
            assert not new["choices"] or set(old["choices"] or [None]) <= set(new["choices"]), where
        required = {name for name, each in today.items() if each["required"]}
        assert required <= {name for name, each in released.items() if each["required"]}, command
