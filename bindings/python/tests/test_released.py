import inspect
import pkgutil

import pytest
from pipetab import _options
from support import FIXTURES


def arguments(function):
    for parameter in inspect.signature(function).parameters.values():
        if parameter.kind is parameter.VAR_KEYWORD:
            options = parameter.annotation.removeprefix("Unpack[").removesuffix("]")
            yield from getattr(_options, options).__annotations__
        else:
            yield parameter.name


@pytest.mark.parametrize("line", (FIXTURES / "released/python.txt").read_text().splitlines())
def test_no_released_name_is_missing(line):
    name, *released = line.split()
    found = pkgutil.resolve_name(name)
    if released:
        assert set(released) <= set(arguments(found))
