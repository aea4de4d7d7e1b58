"""The wall's reference sheets: materials, required resistances and the small tables."""

from xlthermo import data
from xlthermo.assignments._buildings.listing import Listing, required_resistances
from xlthermo.layout import Book, Page
from xlthermo.physics.building_tables.catalogue import catalogue
from xlthermo.physics.envelope import STOCK_SIZES
from xlthermo.physics.shared.quantities import length
from xlthermo.physics.thermal_stability import heat_absorption
from xlthermo.recording.expr import Span

_COEFFICIENTS = {
    "alpha_inside": "W/(m²·K)",
    "alpha_outside": "W/(m²·K)",
    "dt_wall": "K",
    "absorptance": "",
    "air_flow": "kg/(m²·h)",
}


def materials(book: Book) -> Listing:
    """The sheet of materials."""
    page = book.page("sheet.materials", landscape=True, column_width=12, last=True)
    page.title("sheet.materials")
    page.note("about.materials")
    listing = Listing(page, "material", catalogue("material", "materials").rows, name_span=3)
    listing.table("section.listed_properties")
    rho = listing.column("rho", "rho", "ρ", "kg/m³")
    for condition in "ab":
        mark = f"_{{{condition.upper()}}}"
        k = listing.column(f"k_{condition}", "k", "λ" + mark, "W/(m·K)")
        s = listing.column(f"s_{condition}", "column.s", "s" + mark, "W/(m²·K)")
        implied = [
            (own / heat_absorption(conductivity, mass, 1)) ** 2 if book.value(own) else 0
            for own, conductivity, mass in zip(s, k, rho, strict=True)
        ]
        listing.column(f"cp_{condition}", "cp", "c" + mark, "kJ/(kg·K)", implied)
    listing.column("permeability", "permeability", "μ", "mg/(m·h·Pa)")
    listing.column("r_vapour", "column.r_vapour", "Z", "m²·h·Pa/mg")
    listing.column("r_air", "r_air", "R_{a}", "m²·h·Pa/kg")
    listing.column("r_air_thickness", "column.r_air_thickness", "δ", "m")
    notes = [row[f"note_{book.text.lang}"] for row in listing.rows]
    listing.column("note", "note", "", "", notes, span=4)
    listing.finish()
    return listing


def norms(book: Book) -> tuple[Listing, Span]:
    """The sheet of required resistances and coefficients: the former, and the stock sizes."""
    page = book.page("sheet.norms", last=True)
    page.title("sheet.norms")
    page.note("about.norms")
    walls = [row for row in catalogue("construction", "required").rows if row["wall"]]
    listing = required_resistances(page, "construction", walls)
    listing.finish()
    page.section("stock")
    table = page.table(len(STOCK_SIZES), numbered=True)
    sizes = table.inputs("stock", "δ", length(), STOCK_SIZES, span=3)
    _coefficients(page)
    return listing, sizes


def _coefficients(page: Page) -> None:
    names = f"name_{page.book.text.lang}"
    for quantity, unit in _COEFFICIENTS.items():
        rows = [r for r in data.load("buildings/coefficients").rows if r["quantity"] == quantity]
        page.section(f"coefficient.{quantity}")
        table = page.table(len(rows), numbered=True)
        table.column("column.case", "", "", [row[names] for row in rows], span=6)
        table.column("heading.value", "", unit, [row["value"] for row in rows], span=2)
