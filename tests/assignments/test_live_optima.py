"""`--live`: a template's optimum follows its picker, to what `make` optimises for that variant."""

from pathlib import Path

import pytest

from tests.support.live import ENGINES, computed
from tests.support.schemas import violations
from xlthermo import assignments
from xlthermo.engine import Engine

pytestmark = pytest.mark.slow

#: Each with its changing cells, a variant, and the share within which two optima agree.
CASES = {
    "buried-pipes": (["thickness_supply", "thickness_return"], "67", 1e-7),
    "economic-insulation": (["thickness_best"], "35", 1e-5),
    "gas-turbine": (["ratio_best_efficiency", "ratio_best_work"], "72", 1e-5),
    "load-dispatch": (["load_best"], "14", 1e-4),
    "steam-cycle": (["p_best_efficiency", "p_best_power", "p_best_thermal"], "58", 1e-3),
}


def picked(engine, content, names, variant):
    saved = Engine.open(content)
    picker, *cells = (f"{x.sheet}!{x.address}" for x in map(saved.cell, ["variant", *names]))
    return computed(engine, content, cells, {picker: variant})


@pytest.mark.parametrize("name", CASES)
def test_the_optimum_follows_the_picker(name):
    names, variant, share = CASES[name]
    content = assignments.template(name, live=True).to_bytes()
    made = Engine.open(assignments.make(name, variant).to_bytes())
    expected = pytest.approx([made.value(x) for x in names], rel=share)
    # Formulon does not order its cells by the defined names that a LAMBDA in a LET reads.
    for engine in ENGINES[:2] if name == "buried-pipes" else ENGINES[:1]:
        assert picked(engine, content, names, variant) == expected


def test_the_printed_example_and_a_pipe_that_needs_no_insulation(run):
    assert run("make", "buried-pipes", "--live", "-o", "live.xlsx")[0] == 0
    assert violations(Path("live.xlsx")) == []
    engine = Engine.open("live.xlsx")
    assert engine.value("thickness_supply") == pytest.approx(0.04076, abs=5e-6)
    engine.set("q_norm_return", 500)
    assert engine.value("thickness_return") == pytest.approx(0, abs=1e-15)
    assert engine.value("q_supply") == pytest.approx(73)


def test_an_optimum_in_several_variables_is_refused(run):
    status, _, error = run("make", "exchanger-cost", "--live", "-o", "live.xlsx")
    assert status == 2 and "several variables" in error and not Path("live.xlsx").exists()
