"""Each assignment, present and future, through the engine that runs users' workbooks."""

import pytest

from tests.support.made import assert_same, bare, every_assignment, made, stored
from xlthermo import solving
from xlthermo.engine import Engine
from xlthermo.engine.recalc import recalculate, with_changes
from xlthermo.xlsx import SavedWorkbook

pytestmark = pytest.mark.slow


def arrival(best):
    return lambda now: now.stage == "global" and now.best == pytest.approx(best, rel=1e-6)


@pytest.mark.parametrize("form", ["plain", "template", "addin"])
@every_assignment
def test_recalc_reproduces_every_stored_value(name, form):
    content = made(name, form).content
    result = recalculate(SavedWorkbook.open(bare(content)))
    assert result.computed and not result.warnings()
    assert_same(stored(result.content), stored(content))


@pytest.mark.parametrize("form", ["plain", "addin"])
@every_assignment
def test_each_model_solves_again_to_its_own_optimum(name, form):
    content = made(name, form).content
    book = SavedWorkbook.open(content)
    for sheet in (sheet for sheet in book.sheet_names if "solver_adj" in book.names_of(sheet)):
        _, model = solving.saved_model(book, sheet)
        engine = Engine(book, sheet)
        cells = [cell for area in engine.areas(model.changing[0]) for cell in area.cells()]
        reset = with_changes(engine, dict.fromkeys(cells, 0.0))
        assert not reset.warnings()

        engine = Engine.open(reset.content, sheet)
        best = book.stored(engine.cell(model.objective)) if model.objective else None
        # The add-in's functions are slow, so that form may stop once it has arrived.
        progress = arrival(best) if form == "addin" and best else None
        result = solving.solve(solving.EngineSheet(engine), model, progress=progress)
        assert result.solution.found, result.headline
        if model.objective:
            assert result.solution.objective == pytest.approx(best, rel=1e-6, abs=1e-6)
        # Near a flat optimum the objective fixes few digits of its position.
        optimum = {cell: book.stored(cell) for cell in cells}
        assert result.values == pytest.approx(optimum, rel=1e-2, abs=1e-6)
        assert engine.value("status")[0] in "✓!"
