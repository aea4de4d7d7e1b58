"""FLUID in a shared workbook: only the fluids that it names, and never a value that is lost."""

import pytest
from CoolProp.CoolProp import PropsSI

from tests.sharing.test_share import ADDIN, linked, value
from tests.support.saved import workbook
from xlthermo.engine import Engine
from xlthermo.functions import find
from xlthermo.sharing import copies, share, with_library
from xlthermo.xlsx import SavedWorkbook
from xlthermo.xlsx.editor import Editor

pytestmark = pytest.mark.slow

PROPANE = '[1]!FLUID("propane","p","t",0,"x",1)'


def shared(cells):
    return share(linked(workbook(cells), ADDIN)).content


def has(content, name):
    """Whether a formula that someone adds later, without the add-in, has that fluid."""
    found = Engine.open(content).compute(f'FLUID("{name}","rho","p",0.1,"t",20)')
    return isinstance(found[0], float)


@pytest.fixture
def only_fluid(monkeypatch):
    monkeypatch.setattr(copies, "all_functions", lambda **_: [find("FLUID")])


def test_typed_names_bring_only_their_fluids(only_fluid):
    copy = shared({"A1": f"={PROPANE}", "A2": '=[1]!fluid( "MEG-30%" ,"t_freeze")'})
    assert value(copy, "A1") == pytest.approx(PropsSI("P", "T", 273.15, "Q", 1, "R290") / 1e6)
    assert [has(copy, name) for name in ("R290", "MEG 50%", "R32", "T66")] == [1, 1, 0, 0]
    (comment,) = (x.comment for x in Editor(SavedWorkbook.open(copy)).names() if not x.hidden)
    assert "This copy has only R290, ethylene glycol." in comment
    whole = with_library(copy)
    assert whole.notes[0] == "Updated as LAMBDAs: FLUID." and has(whole.content, "R32")
    assert len(copy) < 0.65 * len(whole.content)


@pytest.mark.parametrize("name", ["B1", '"R"&32'])
def test_a_name_that_is_computed_brings_them_all(name):
    copy = shared({"A1": f"={PROPANE}", "B1": "R32", "A2": f'=[1]!FLUID({name},"p","t",0,"x",1)'})
    assert len(copy) > 1.6 * len(shared({"A1": f"={PROPANE}"}))
    assert value(copy, "A2") == pytest.approx(PropsSI("P", "T", 273.15, "Q", 1, "R32") / 1e6)


def test_the_library_does_not_hide_the_add_in_from_a_call_that_needs_it(only_fluid):
    cells, mu = (
        {"A1": '=[1]!FLUID("R32","mu","t",0,"x",1)'},
        PropsSI("V", "T", 273.15, "Q", 1, "R32"),
    )
    added = with_library(linked(workbook(cells, stored={"A1": mu}), ADDIN))
    assert "Left to the add-in: FLUID, whose LAMBDA lacks what a cell asks." in added.notes
    assert not SavedWorkbook.open(added.content).names
