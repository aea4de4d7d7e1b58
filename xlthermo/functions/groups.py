"""The functions in about ten groups, for menus and lists, with the everyday ones first.

A relation's topic is too fine for that: Excel's wizard has room for 18 categories.
"""

from collections.abc import Iterable
from typing import NamedTuple

from xlthermo.core.relation import Relation


class Group(NamedTuple):
    """A heading, the `topics` that it gathers in their order, and a `note` to show below it."""

    title: str
    topics: tuple[str, ...] = ()
    note: str = ""


#: For a topic that no group lists.
OTHER = Group("Other")
COURSES = Group(
    "Course exercises only",
    note="Each serves one exercise of a course, and has that exercise's simplifications.",
)
NORMS_OF_1993 = Group(
    "Superseded norms of 1993",
    note="Ukraine's building norms of 1993, which a course uses. They are not for real design.",
)

GROUPS = (
    Group("Water and steam", ("Water and steam",)),
    Group(
        "Air, fluids and materials",
        ("Humid air", "Air and flue gas", "Refrigerants", "Other fluids", "Materials"),
    ),
    Group("Pipes and insulation", ("Pipes and machines", "Insulation", "Buried pipes")),
    Group("Boilers and turbines", ("Combustion and boilers", "Plant optimisation")),
    Group(
        "Heat exchangers",
        (
            "Heat exchangers",
            "Tubes",
            "Shell side",
            "Tube banks",
            "Plates, coils and spirals",
            "Packed beds",
        ),
    ),
    Group(
        "Heat transfer",
        (
            "Steady conduction",
            "Transient conduction",
            "Convection and radiation",
            "Boiling and condensation",
        ),
    ),
    Group(
        "Buildings",
        (
            "Building envelope",
            "Rooms",
            "Moisture",
            "Air leakage",
            "Thermal stability",
            "Building climate",
            "Building tables",
        ),
    ),
    Group("Units and solvers", ("Units", "Solvers")),
    OTHER,
    Group("XSteam", ("XSteam",)),
    COURSES,
    NORMS_OF_1993,
)

#: The functions that most users want first, by name.
EVERYDAY = (
    "STEAM_H_PT",
    "STEAM_TSAT",
    "STEAM_PSAT",
    "STEAM",
    "FLUID",
    "HUMID_AIR",
    "INSULATED_PIPE",
    "PIPE_SIZE",
    "LMTD",
    "BOILER_EFFICIENCY",
    "TO_UNIT",
)

#: These leave their topic's group.
_SET_APART = {
    "DISPATCH_BEST_LOAD": COURSES,
    "DISPATCH_HEAT": COURSES,
    "DISPATCH_OVERCONSUMPTION": COURSES,
    "ECONOMIC_THICKNESS": COURSES,
    "INSULATION_PROFIT": COURSES,
    "PIPE_LOSS_IN_AIR": COURSES,
    "PIPE_LOSS_NORM": COURSES,
    "SECTIONAL_HX_COST": COURSES,
    "SECTIONAL_HX_DESIGN": COURSES,
    "WET_STEAM_BEST_PRESSURE": COURSES,
    "WET_STEAM_CYCLE": COURSES,
    "CLIMATE_ZONE": NORMS_OF_1993,
    "REQUIRED_R": NORMS_OF_1993,
    "REQUIRED_R_INDOORS": NORMS_OF_1993,
}
_BY_TOPIC = {topic: group for group in GROUPS for topic in group.topics}


def group_of(function: Relation) -> Group:
    """The one group that lists `function`."""
    return _SET_APART.get(function.name) or _BY_TOPIC.get(function.category, OTHER)


def grouped(functions: Iterable[Relation]) -> dict[Group, list[Relation]]:
    """The groups that have any of `functions`, in order, each with its own by topic and name."""
    found: dict[Group, list[Relation]] = {}
    for function in in_order(functions):
        found.setdefault(group_of(function), []).append(function)
    return found


def in_order(functions: Iterable[Relation]) -> list[Relation]:
    """`functions` by group, topic and name."""
    return sorted(functions, key=_place)


def _place(function: Relation) -> tuple[int, int, str, str]:
    group, topic = group_of(function), function.category
    rank = group.topics.index(topic) if topic in group.topics else 0
    return GROUPS.index(group), rank, topic, function.name.upper()
