"""The values of a workbook's cells, each computed when it is first asked for."""

import bisect
import functools
from collections.abc import Callable, Container, Hashable, Iterable, Iterator

from xlthermo.engine.iteration import Loop
from xlthermo.engine.syntax import UnsupportedError, reason
from xlthermo.engine.values import (
    NO_ARRAY,
    NOT_AVAILABLE,
    Block,
    Code,
    Function,
    Series,
    within_limit,
)
from xlthermo.xlsx import SavedWorkbook, Value
from xlthermo.xlsx.addresses import LAST_COLUMN, Area, Cell

#: A cell's key grows by 1 with its row, by `ACROSS` with its column and by `SHEET` with its sheet.
#: A prime spreads the hashes.
ACROSS = 1_299_709
SHEET = ACROSS * (LAST_COLUMN + 1)

# A formula computes the cells that it reads by calling them. Beyond a depth, they wait in a list.
_WAITING_FROM, _DEEPEST = 20, 50
SMALL_RANGE = 64
_RANGES_BEFORE_A_SERIES = 8
_SPARSEST_SERIES = 4  # its cells for each one of the sheet that holds something
_KEPT_CELLS = 1_000_000
_CELLS_A_BLOCK = 100  # the memory that an empty one takes


class _TooDeep(Exception):
    """Leaves the formulas that are being computed, to be taken up again last first."""


def row_and_column(key: int) -> tuple[int, int]:
    """Where the cell with this key lies on its sheet."""
    column, row = divmod(key % SHEET, ACROSS)
    return row, column


@functools.cache
def offsets(height: int, width: int) -> list[int]:
    """The keys of a small range, row by row, less that of its first cell."""
    return [row + column * ACROSS for row in range(height) for column in range(width)]


def _stored(result: Value | Block) -> Value:
    """What a cell shows of its formula's result."""
    value: Value | Function = result.at(0, 0) if isinstance(result, Block) else result
    if value is NO_ARRAY or isinstance(value, Function):
        raise UnsupportedError("gives #CALC!, which cannot be stored")
    return 0.0 if value is None else value


class _Corners(dict[str, int]):
    """The key from which those of each sheet's cells count."""

    def __init__(self) -> None:
        self.sheets: list[str] = []

    def __missing__(self, sheet: str) -> int:
        self[sheet] = len(self.sheets) * SHEET
        self.sheets.append(sheet)
        return self[sheet]


class Cells(dict[int, Value]):
    """Values by key. `enter` gives the code of a cell's formula, or else stores its value.

    `faults` says why a cell could not be computed, `arrays` has the results of array formulas, and
    `targets` the areas where each cell's computed references point. Circular references are
    broken at the cells in `torn`. `doubts` says why Excel may give something else for a cell, and
    `guesses` has those of them that need a stored value to bear ours out.
    """

    def __init__(self, book: SavedWorkbook, enter: Callable[[int], Code | None]) -> None:
        self.book, self._enter = book, enter
        self.codes: dict[int, Code] = {}
        self.faults: dict[int, str] = {}
        self.doubts: dict[int, str] = {}
        self.guesses: dict[int, str] = {}
        self.arrays: dict[int, Block] = {}
        self.targets: dict[int, set[Area]] = {}
        self.torn: set[int] = set()
        self.blocks: dict[Area, Block] = {}
        #: By the fixed end of large ranges: how many have been read, and then their series.
        self.growing: dict[Hashable, int | Series] = {}
        self._kept_cells = 0
        self._new_areas: list[Area] = []
        self.corners = _Corners()
        self._occupied: dict[str, list[int]] = {}
        self._active: dict[int, tuple[int, Code]] = {}  # those under way: their place and code
        self._base = 0
        self._loop: Loop | None = None

    def key(self, sheet: str, row: int, column: int) -> int:
        """The number under which a cell's value is kept."""
        return self.corners[sheet] + column * ACROSS + row

    def cell(self, key: int) -> Cell:
        """The cell that has this key."""
        column, row = divmod(key % SHEET, ACROSS)
        return Cell(self.corners.sheets[key // SHEET], row, column)

    def __missing__(self, key: int) -> Value:
        code = self.codes.get(key) or self._enter(key)
        if code is None:
            return self[key]
        active = self._active
        if key in active:
            return self._circular(key)
        place = len(active)
        active[key] = place, code
        depth = place - self._base
        if depth == _WAITING_FROM:
            self._finish_from(place)
            return self[key]
        if depth > _DEEPEST:
            raise _TooDeep
        value = self.compute(key, code)
        if self._loop:
            return self._finished(key, code)
        active.popitem()
        return value

    def compute(self, key: int, code: Code) -> Value:
        """Run the formula of a cell once, and store its value."""
        try:
            value: Value = code([key, {}])
            if type(value) is not float:
                value = _stored(value)
        except (UnsupportedError, RecursionError) as error:
            self.faults[key] = reason(error)
            value = NOT_AVAILABLE
        self[key] = value
        return value

    def doubt(self, why: str, is_guess: bool) -> None:
        """Note that Excel may give something else for the cell that is being computed."""
        key = next(reversed(self._active))
        self.doubts[key] = why
        if is_guess:
            self.guesses[key] = why

    def abandon(self) -> None:
        """Forget what was under way when an exception ended the computing."""
        for key in self._loop.members if self._loop else ():
            self.pop(key, None)
        self._active.clear()
        self._base, self._loop = 0, None

    def _finished(self, key: int, code: Code) -> Value:
        """The value of the last cell under way, once its formula has run."""
        if loop := self._loop:
            loop.members[key] = code
            if loop.head == self._active[key][0]:
                loop.settle()
                # Iterating may have led to a cell that was under way before this one.
                self._loop = None if loop.head == self._active[key][0] else loop
        self._active.popitem()
        return self[key]

    def _finish_from(self, place: int) -> None:
        base = self._base
        while len(self._active) > place:
            key = next(reversed(self._active))
            self._base = len(self._active) - 1 - _WAITING_FROM
            code = self._active[key][1]
            try:
                self.compute(key, code)
                self._finished(key, code)
            except _TooDeep:
                pass
        self._base = base

    def _circular(self, key: int) -> Value:
        self.torn.add(key)
        if self.book.iteration_tolerance is None:
            self.faults[key] = "is part of a circular reference, and iteration is off"
            return NOT_AVAILABLE
        self._loop = self._loop or Loop(self, self.compute, self.faults, self._active[key][0])
        return self._loop.tear(key, self._active[key][0], self.book.stored(self.cell(key)))

    def occupied(self, sheet: str) -> list[int]:
        """The keys of a sheet's cells that hold something, in order."""
        if sheet not in self._occupied:
            corner = self.key(sheet, 0, 0)
            self._occupied[sheet] = sorted(
                corner + column * ACROSS + row
                for (row, column), saved in self.book.sheet(sheet).cells.items()
                if saved.formula or saved.value is not None
            )
        return self._occupied[sheet]

    def occupy(self, cell: Cell) -> None:
        """Have large ranges see a cell that is blank in the file."""
        keys, key = self.occupied(cell.sheet), self.key(*cell)
        at = bisect.bisect_left(keys, key)
        if keys[at : at + 1] != [key]:
            keys.insert(at, key)

    def runs(self, keys: list[int], area: Area) -> Iterator[slice]:
        """The parts of the ordered `keys` that lie in `area`, one for each column that has any."""
        first, height = self.key(area.sheet, area.top, area.left), area.bottom - area.top + 1
        last = first + (area.right - area.left) * ACROSS
        while first <= last and (start := bisect.bisect_left(keys, first)) < len(keys):
            if keys[start] < first + height:
                yield slice(start, bisect.bisect_left(keys, first + height, start))
                first += ACROSS
            else:
                first += max((keys[start] - first) // ACROSS, 1) * ACROSS

    def trimmed(self, area: Area) -> Area:
        """`area` without the empty columns at its end."""
        keys = self.occupied(area.sheet)
        used = [row_and_column(keys[run.start])[1] for run in self.runs(keys, area)]
        return area._replace(right=max(used, default=area.left))

    def block(self, area: Area) -> Block:
        """The values of a range."""
        block = self.blocks.get(area)
        if block is None:
            if area.bottom - area.top >= SMALL_RANGE and (
                block := self.grown(area, self.__getitem__)
            ):
                return block
            block = self._new_block(area)
            if self._loop is None:  # or else its values are only guesses
                if self._kept_cells > _KEPT_CELLS:
                    self.blocks, self._new_areas, self._kept_cells = {}, [], 0
                self._kept_cells += len(block.flat) + _CELLS_A_BLOCK
                self.blocks[area] = block
                self._new_areas.append(area)
        return block

    def grown(self, area: Area, get: Callable[[int], Value], way: Hashable = None) -> Block | None:
        """A range as the start of a series, once many have shared its top or its bottom.

        So a running total costs one more row in each cell, not all the rows above. `get` gives the
        value of a key, and `way` tells apart the series of different such functions.
        """
        sheet, top, left, bottom, right = area
        height, width = area.shape
        is_mostly_blank = height * width > _SPARSEST_SERIES * len(self.occupied(sheet))
        if is_mostly_blank or self._loop:  # in a loop, the values are only guesses
            return None
        for row, is_backwards in ((top, False), (bottom, True)):
            end = way, sheet, row, left, right, is_backwards
            series = self.growing.get(end, 0)
            if series == _RANGES_BEFORE_A_SERIES:
                series = self.growing[end] = Series([], is_backwards=is_backwards)
            if not isinstance(series, int):
                break
            self.growing[end] = series + 1
        else:
            return None
        known = len(series.flat)
        if known < height * width:
            within_limit(height, width)
            step, corner = (-1, (bottom, right)) if is_backwards else (1, (top, left))
            start, rows = self.key(sheet, *corner), range(known // width, height)
            new = [get(start + step * (i + j * ACROSS)) for i in rows for j in range(width)]
            if self._loop:
                return None
            # A cell among them may itself have read the series, and so have added some.
            series.extend(new[len(series.flat) - known :])
        last: Block | None = series.memo.get(Block)
        if not last or last.height != height:
            last = series.memo[Block] = Block.start_of(series, height, width)
        return last

    def forget_blocks(self, stale: Iterable[Area], followed: Container[Area]) -> None:
        """Drop the `stale` ranges, and those whose changes are not `followed`."""
        for area in [*stale, *[area for area in self._new_areas if area not in followed]]:
            if block := self.blocks.pop(area, None):
                self._kept_cells -= len(block.flat) + _CELLS_A_BLOCK
        self._new_areas.clear()
        self.growing.clear()

    def _new_block(self, area: Area) -> Block:
        sheet, top, left, bottom, right = area
        first, get = self.key(sheet, top, left), self.__getitem__
        height, width = bottom - top + 1, right - left + 1
        if height * width <= SMALL_RANGE:
            return Block([get(first + key) for key in offsets(height, width)], width)
        keys = self.occupied(sheet)
        runs = [keys[run] for run in self.runs(keys, area)]
        used = max([(run[-1] - first) % ACROSS + 1 for run in runs], default=1)
        flat: list[Value] = [None] * within_limit(used, width)
        for run in runs:
            column = (run[0] - first) // ACROSS
            if len(run) == used:
                flat[column::width] = map(get, run)
            else:
                for key in run:
                    flat[(key - first) % ACROSS * width + column] = get(key)
        return Block(flat, width, height)
