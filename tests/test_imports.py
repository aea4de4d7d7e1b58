"""No files import each other in a circle, and no package imports what another keeps private."""

import ast
import graphlib
from pathlib import Path

import grimp
import pytest

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parent.parent


def packages_above(module):
    parts = module.split(".")
    return {".".join(parts[:length]) for length in range(1, len(parts))}


def test_there_is_no_circle():
    """Importing a module also runs the `__init__` of each package that the importer is not in."""
    graph = grimp.build_graph("xlthermo", cache_dir=None)
    needs = {}
    for module in graph.modules:
        imported = graph.find_modules_directly_imported_by(module)
        entered = {package for name in imported for package in packages_above(name)}
        needs[module] = (imported | (entered - packages_above(module))) - {module}
    order = list(graphlib.TopologicalSorter(needs).static_order())  # a CycleError names the circle
    assert order.index("xlthermo.errors") < order.index("xlthermo.cli")


def reaches_for_private(path):
    """Its imports of a name with a leading underscore that belongs to a package it is not in."""
    package = path.relative_to(ROOT).parent.parts
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            start = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for name in (start + alias.name for alias in node.names):
                parts = tuple(name.split("."))
                for place, part in enumerate(parts):
                    is_private = part.startswith("_") and not part.startswith("__")
                    if is_private and parts[0] == "xlthermo" and package[:place] != parts[:place]:
                        yield f"{path.relative_to(ROOT)}: {name}"


def test_no_package_imports_what_another_keeps_private():
    """Drop the underscore from what is shared. A package's own subpackages may use it as it is."""
    files = sorted((ROOT / "xlthermo").rglob("*.py"))
    assert len(files) > 100 and [line for path in files for line in reaches_for_private(path)] == []
