"""The stock sizes of pre-insulated pipes, as a sheet in which segments look their sizes up."""

import math

import numpy as np

from xlthermo import data
from xlthermo.layout import Book
from xlthermo.recording.expr import Span, Values, excel, index, match, where

PAIR, TWIN = LAYOUTS = ("pair", "twin")
SERIES = (1, 2, 3)

#: A casing's wall is the larger of a least one, mm, and a straight line in its diameter.
_WALL_LEAST, _WALL_BASE, _WALL_SLOPE = 3, 1.65, 0.0078


def stock() -> data.DataTable:
    """One row for each DN."""
    return data.load("heating_network/casings")


def nearest_size(d_pipe: float) -> data.Row:
    """The stock size that is nearest to an outer diameter in mm."""
    return min(stock().rows, key=lambda row: abs(math.log(row["d_pipe"] / d_pipe)))


def casing_wall(d_casing: Values) -> Values:
    """The usual wall of a polyethylene casing; both are in mm."""
    return np.maximum(_WALL_LEAST, _WALL_BASE + _WALL_SLOPE * d_casing)


class Catalogue:
    """Its sizes are in mm, whatever the workbook's units."""

    def __init__(self, book: Book) -> None:
        page, sizes = book.page("page.catalogue"), stock()
        page.title("page.catalogue")
        page.note("about.catalogue")
        table = page.table(len(sizes.rows), wrap=False)
        self._columns: dict[str, Span] = {}
        for key in sizes.columns:
            layout, _, series = key.partition("_")
            label = (
                book.text(f"stock.{layout}", series=series) if layout in LAYOUTS else f"stock.{key}"
            )
            self._columns[key] = table.column(
                label,
                "",
                "" if key == "dn" else "mm",
                sizes[key].tolist(),
                digits=1 if key == "d_pipe" else 0,
                span=2 if key == "gap" else 1,
            )
        self.dns = self._columns["dn"]

    def size(self, column: str, dn: Values) -> Values:
        """The entry of `dn` in a column, such as "d_pipe" or "twin_2"."""
        return index(self._columns[column], match(dn, self.dns))

    def casing(self, dn: Values, is_twin: Values, series: Values) -> Values:
        """The outer diameter of the casing; 0 if there is none."""

        def of(layout: str) -> Values:
            sizes = (self.size(f"{layout}_{number}", dn) for number in SERIES)
            return excel("CHOOSE", lambda i, *items: items[int(i) - 1], series, *sizes)

        return where(is_twin, of(TWIN), of(PAIR))
