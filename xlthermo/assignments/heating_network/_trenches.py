"""Each segment's resistance to the ground: as it is listed, and in each insulation series."""

from collections.abc import Sequence
from typing import NamedTuple

from xlthermo.assignments._plant.units import Units
from xlthermo.assignments.heating_network._catalogue import TWIN, Catalogue, casing_wall
from xlthermo.assignments.heating_network._segments import Segment
from xlthermo.errors import OutOfRangeError
from xlthermo.layout import Cell, Page, Table
from xlthermo.physics.buried_pipes import forchheimer_r, pipe_layer_r, shubin_r
from xlthermo.physics.twin_casing import twin_casing_r
from xlthermo.recording.expr import Span, Values, where


class Site(NamedTuple):
    """What all the trenches share, in SI. `k_insulation` is that of pipes from the catalogue."""

    k_soil: Cell
    k_insulation: Cell
    casing_gap: Cell


class Section(NamedTuple):
    """A trench's cross-section, in the order of `twin_casing_r`'s arguments and in SI."""

    d_pipe: Values
    spacing: Values
    d_insulation: Values
    depth: Values
    k_insulation: Values
    k_soil: Values


def pair_r(section: Section) -> Values:
    """What `twin_casing_r` is for twin pipes. It is `twin_pipe_losses` added up for equal pipes."""
    d_pipe, spacing, d_insulation, depth, k_insulation, k_soil = section
    layer = pipe_layer_r(d_pipe, (d_insulation - d_pipe) / 2, k_insulation)
    soil = forchheimer_r(depth, d_insulation, k_soil)
    return (layer + soil + shubin_r(depth, spacing, k_soil)) / 2


class Trenches:
    """Tables on the page `helper`, with a row for each segment. Their lengths are in metres."""

    def __init__(
        self,
        helper: Page,
        units: Units,
        catalogue: Catalogue,
        segments: list[Segment],
        site: Site,
    ) -> None:
        self._helper, self._units, self._catalogue = helper, units, catalogue
        self._segments, self._site = segments, site
        table = self._table("section.si")

        def in_si(name: str, unit: str) -> Span:
            values = [units.si(unit, getattr(segment, name)) for segment in segments]
            if unit == "mm":
                unit, values = "m", [x / 1000 for x in values]
            return table.column(f"column.{name}", "", unit, values)

        self.lengths = in_si("length", "m")
        self._pipes, self._depths = in_si("d_pipe", "mm"), in_si("depth", "m")
        self._conductivities = in_si("k_insulation", "W/(m·K)")

    def as_listed(self) -> Span:
        """The resistances, m·K/W."""
        segments, si = self._segments, self._units.si
        return self._resistances(
            self._table("column.listed"),
            [x.is_twin for x in segments],
            self._pipes,
            [si("mm", x.spacing) / 1000 for x in segments],
            [si("mm", x.d_casing - 2 * x.casing_wall) / 1000 for x in segments],
            self._conductivities,
        )

    def rebuilt(self, layout: str, series: int) -> Span:
        """The same if all were of one layout and series.

        A pair stands in for twin pipes that are not made, or that would lie too near the surface.
        """
        table = self._table(self._helper.book.text(f"stock.{layout}", series=str(series)))
        size, dns = self._catalogue.size, [segment.dn for segment in self._segments]
        twins: list[Values] = [False] * len(dns)
        outers = [size(f"pair_{series}", dn) for dn in dns]
        if layout == TWIN:
            made = table.column(
                "column.d_casing", "", "mm", [size(f"twin_{series}", dn) for dn in dns]
            )
            twins = [(x > 0) & (x / 1000 <= h) for x, h in zip(made, self._depths, strict=True)]
            outers = list(map(where, twins, made, outers))
        casings = table.column("column.d_casing", "D", "mm", outers)
        pipes = table.column("column.d_pipe", "d", "m", [size("d_pipe", x) / 1000 for x in dns])
        spacings = [
            where(twin, pipe + size("gap", dn) / 1000, (casing + self._site.casing_gap) / 1000)
            for twin, pipe, dn, casing in zip(twins, pipes, dns, casings, strict=True)
        ]
        bores = [(casing - 2 * casing_wall(casing)) / 1000 for casing in casings]
        foam = [self._site.k_insulation] * len(dns)
        return self._resistances(table, twins, pipes, spacings, bores, foam)

    def _table(self, heading: str) -> Table:
        self._helper.section(heading)
        return self._helper.table(len(self._segments), numbered=True, wrap=False)

    def _resistances(
        self,
        table: Table,
        twins: Sequence[Values],
        pipes: Span,
        spacings: Sequence[Values],
        bores: Sequence[Values],
        conductivities: Values,
    ) -> Span:
        columns = (
            pipes,
            table.column("column.spacing", "b", "m", spacings),
            table.column("column.d_insulation", "", "m", bores),
            self._depths,
            conductivities,
        )
        sections = [Section(*row, self._site.k_soil) for row in zip(*columns, strict=True)]
        values = [
            where(twin, twin_casing_r(*section), pair_r(section))
            for twin, section in zip(twins, sections, strict=True)
        ]
        for number, value in enumerate(values, 1):
            try:
                self._helper.book.value(value)
            except OutOfRangeError as error:
                raise OutOfRangeError(f"segment {number}: {error}") from None
        return table.column("column.r", "R", "m·K/W", values, guard=True)
