"""A user installs what the product imports, and nothing that only the tests need."""

import importlib.metadata
import re
import sys
import tomllib
from pathlib import Path

import grimp
import pytest

pytestmark = pytest.mark.slow

PROJECT = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))[
    "project"
]


def names(requirements):
    """The distributions' names, in the one spelling that pip compares them by."""
    return {re.sub(r"[-_.]+", "-", re.match(r"[\w.-]+", text)[0]).lower() for text in requirements}


@pytest.fixture(scope="module")
def imported():
    """The distributions that the product imports, at the top of a file or within a function."""
    graph = grimp.build_graph("xlthermo", include_external_packages=True, cache_dir=None)
    packages = {module.partition(".")[0] for module in graph.modules}
    outside = packages - {"xlthermo", *sys.stdlib_module_names}
    providers = importlib.metadata.packages_distributions()
    return names(name for package in outside for name in providers.get(package, [package]))


def test_every_dependency_is_imported(imported):
    assert names(PROJECT["dependencies"]) - imported == set()


def test_every_import_is_a_dependency_or_a_users_extra(imported):
    extras = (
        x
        for name, listed in PROJECT["optional-dependencies"].items()
        if name != "dev"
        for x in listed
    )
    assert imported - names([*PROJECT["dependencies"], *extras]) == set()
