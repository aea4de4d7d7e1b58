"""What users may depend on stays. Run this module to add new names to the list."""

import importlib
import inspect
from pathlib import Path

import pytest
import typer

from xlthermo import assignments, cli, errors
from xlthermo.functions import all_functions, cell_parameters

pytestmark = pytest.mark.slow

LIST = Path(__file__).with_name("public_names.txt")


def commands(command, path):
    yield from (f"{path} {option}" for parameter in command.params for option in parameter.opts)
    for name, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, f"{path} {name}")


def public_names():
    """One line per name. An argument's line has its place, so that it cannot move either."""
    for function in all_functions(optional=True, lambda_only=True):
        for place, parameter in enumerate(cell_parameters(function), 1):
            default = f"={parameter.default!r}" if parameter.optional else ""
            home = function.function.__module__
            yield f"{home} {function.name} {place} {parameter.name}{default}"
    for package in ("assignments", "classes", "optimize", "sharing", "studies"):
        module = importlib.import_module(f"xlthermo.{package}")
        for name in module.__all__:
            yield f"{module.__name__} {name}"
            if inspect.isfunction(item := getattr(module, name)):
                parameters = inspect.signature(item).parameters
                yield from (f"{module.__name__} {name} {parameter}" for parameter in parameters)
    yield from (f"xlthermo.errors {name}" for name in vars(errors) if name.endswith("Error"))
    yield from commands(typer.main.get_command(cli._application()), "xlthermo")
    for name in assignments.names():
        workbook = assignments.make(name)
        yield from (f"{name} input {key}" for key in workbook.inputs)
        yield from (f"{name} result {key}" for key in workbook.results)


def listed():
    return set(LIST.read_text(encoding="utf-8").splitlines()) if LIST.exists() else set()


def test_no_name_is_gone_and_each_is_listed():
    present = set(public_names())
    made_optional = {line.partition("=")[0] for line in present}  # every old call still works
    gone = listed() - present - made_optional
    assert sorted(gone) == [], "these were released and must keep working"
    assert sorted(present - listed()) == [], "run `python -m tests.test_public_names`"


if __name__ == "__main__":
    lines = sorted(listed() | set(public_names()))
    LIST.write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")
