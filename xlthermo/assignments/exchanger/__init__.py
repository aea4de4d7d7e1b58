"""A sectional tube-bundle exchanger: the area for a duty, then the outlets of a given area."""

from xlthermo import data
from xlthermo.assignments import _schemes
from xlthermo.assignments.exchanger import _inputs, _rating, _sizing
from xlthermo.assignments.exchanger._model import Pages, Unit
from xlthermo.assignments.framework.case import Assignment, Case
from xlthermo.assignments.framework.making import labels
from xlthermo.errors import UnknownNameError
from xlthermo.layout import Cell, Sketch
from xlthermo.physics.shared import works
from xlthermo.recording.expr import where


def declare(case: Case) -> None:
    front = case.front_page("page.sizing")
    helpers = (case.book.page(f"page.{x}", helper=True) for x in ("passes", "profiles"))
    pages = Pages(front, case.book.page("page.rating"), *helpers)
    pages.passes.title("title_passes")
    pages.passes.note("about.passes")
    pages.profiles.title("section.profile")
    sketch = front.sketch(rows=13)
    unit, duty = _inputs.declare(case, front)
    design, area = _sizing.declare(pages, unit, duty)
    _rating.declare(pages, unit, design, area)
    cells = case.book.names
    _draw(sketch, unit, cells)
    for label, prefix, names in (
        (
            "concluded.sizing",
            "",
            ("duty", "dt_mean", "u", "area_required", "sections", "area_installed"),
        ),
        (
            "concluded.rating",
            "rating_",
            ("area", "duty", "t_hot_out", "t_cold_out", "effectiveness"),
        ),
    ):
        case.book.conclude(label, **{name: cells[prefix + name] for name in names})
    say, cold = case.book.say, cells["dp_cold"]
    both = say("concluded.drops", dp_hot=cells["dp_hot"], dp_cold=cold)
    case.book.conclude(where(unit.hot.steam, say("concluded.cold_drop", dp_cold=cold), both))


def _draw(sketch: Sketch, unit: Unit, cells: dict[str, Cell]) -> None:
    bundle = unit.bundle
    hot, cold = (
        [[cells[f"t_{side}_in"], cells[f"mass_flow_{side}"]], [cells[f"t_{side}_out"]]]
        for side in ("hot", "cold")
    )
    sizes = bundle.length, cells["d_shell"]
    _schemes.section(sketch, hot, cold, sizes, hot_inside=unit.hot.inside, counter=unit.counter)
    radii = bundle.d_outer / 2 - cells["wall_thickness"], bundle.d_outer / 2
    _schemes.tube(sketch, radii, (bundle.d_inner, bundle.d_outer), bundle.tubes)


def _pair(text: str) -> str:
    pairs = [row["variant"] for row in data.load(_inputs.PAIRS).rows]
    spelled = "-".join(text.casefold().replace("_", " ").replace("–", " ").split())
    words = labels("exchanger")
    for pair in pairs:
        if text.strip().casefold() in words.spellings(f"pair.{pair}"):
            return str(pair)
    if spelled not in pairs:
        raise UnknownNameError.among("variant", text[:40], pairs)
    return spelled


ASSIGNMENT = Assignment(
    "exchanger",
    declare,
    variants="example, or a pair of fluids, the hot one first: water-water, steam-water, "
    "steam-air, water-air, air-water, air-air, flue-gas-water, flue-gas-air, oil-water",
    parse_variant=_pair,
    variant_in=lambda pair, text: str(text(f"pair.{pair}")),
    shared_labels=("_exchangers",),
    sources=(works.EXCHANGERS, works.IAPWS_IF97),
)
