"""Which formulas depend on which cells, in time that is linear in their number."""

import bisect
from collections import defaultdict
from collections.abc import Container, Iterable, Mapping, Sequence
from typing import Any

from xlthermo.xlsx.addresses import Area, Cell

#: A sheet, the powers of two of a tile's height and width, its row and column, and whether it is
#: for the areas that start inside it or for those that enter it from above.
_Tile = tuple[str, int, int, int, int, bool]


def dependants(reads: Mapping[Cell, Sequence[Area]], sources: Iterable[Cell]) -> dict[Cell, Cell]:
    """Each cell that depends on one of `sources`, with that source. A source maps to itself.

    `reads` has the areas that each formula reads.
    """
    sources = list(sources)
    return Readers(reads).reach(sources)[0] if sources else {}


class Readers:
    """Finds the areas that hold a cell, among those that formulas read.

    The areas are filed in grids of ever larger tiles. Each goes in the grid whose tiles are just
    lower than it is, so within a tile it runs from the top edge or to the bottom edge. Sorted by
    their other end, those that cover a row are then the last of the tile's list.
    """

    def __init__(self, reads: Mapping[Cell, Sequence[Area]]) -> None:
        self._readers: dict[Any, list[Cell]] = defaultdict(list)
        for reader, areas in reads.items():
            for area in areas:
                self._readers[area].append(reader)
        self._grids: dict[str, set[tuple[int, int]]] = defaultdict(set)
        self._tiles: dict[_Tile, list[tuple[int, Area]]] = defaultdict(list)
        for sheet, top, left, bottom, right in self._readers:
            if top != bottom or left != right:
                area = Area(sheet, top, left, bottom, right)
                down, across = max((bottom - top).bit_length() - 1, 0), (right - left).bit_length()
                self._grids[sheet].add((down, across))
                for row in range(top >> down, (bottom >> down) + 1):
                    starts_inside = top > row << down
                    for column in {left >> across, right >> across}:
                        tile = sheet, down, across, row, column, starts_inside
                        self._tiles[tile].append((-top if starts_inside else bottom, area))
        for filed in self._tiles.values():
            filed.sort()

    @property
    def areas(self) -> Container[Area]:
        """The areas that some formula reads."""
        return self._readers

    def reach(
        self, sources: Iterable[Cell], *, directly: bool = False
    ) -> tuple[dict[Cell, Cell], list[Area]]:
        """The `dependants` of `sources`, and the areas that are read and hold any of either.

        `directly`, only the formulas that read a source itself count.
        """
        pending = list(sources)
        found = {} if directly else {source: source for source in pending}
        met: dict[Area, None] = {}
        unmet: dict[_Tile, list[tuple[int, Area]]] = {}
        while pending:
            cell = pending.pop()
            sheet, row, column = cell
            areas = [cell.area] if (sheet, row, column, row, column) in self._readers else []
            for down, across in self._grids.get(sheet, ()):
                for starts_inside, end in ((False, row), (True, -row)):
                    tile = sheet, down, across, row >> down, column >> across, starts_inside
                    if tile not in self._tiles:
                        continue
                    if tile not in unmet:
                        unmet[tile] = self._tiles[tile][:]
                    candidates = unmet[tile]
                    first = bisect.bisect_left(candidates, (end,))
                    covering, candidates[first:] = candidates[first:], []
                    for entry in covering:
                        if not entry[1].left <= column <= entry[1].right:
                            candidates.append(entry)
                        elif entry[1] not in met:
                            areas.append(entry[1])
            for area in areas:
                met[area] = None
                for reader in self._readers[area]:
                    if reader not in found:
                        found[reader] = cell if directly else found[cell]
                        pending += () if directly else (reader,)
        return found, list(met)
