"""Each named LAMBDA, present and future, against its relation's NumPy body, in three engines."""

import random
import re
from pathlib import Path

import pytest

from tests.support import lambdas
from tests.support.engines import ENGINES, in_formulon, in_our_engine
from tests.support.flowing import RELATIONS
from tests.support.lambdas import disagreements
from tests.support.numpy_body import as_cells, at_the_ends, seeded
from xlthermo.core.arguments import Number
from xlthermo.core.units import spellings
from xlthermo.functions import OMITTED, CellError, all_functions, cell_parameters, describe, find
from xlthermo.functions.lambdas import MOST_ITEMS, as_lambda, is_unedited
from xlthermo.functions.names import defined_names
from xlthermo.functions.results import result_units
from xlthermo.recording.helpers import stored, with_helpers
from xlthermo.xlsx import SavedWorkbook

NA = CellError("#N/A")

each_engine = pytest.mark.parametrize("engine", ENGINES, ids=lambda engine: engine.__name__)


@pytest.fixture(scope="module")
def functions():
    return list(filter(as_lambda, all_functions(optional=True)))


def named(*calls):
    return [(find(name), list(args)) for name, *args in calls]


def test_every_function_has_one_unless_it_says_otherwise():
    for function in all_functions(optional=True):
        assert (as_lambda(function) is None) == function.python_only


def varied(function, rng):
    """Near the example, and now and then out of range."""
    args = as_cells(seeded(function, rng))
    if function.name == "FLUID":  # Python hands other pairs of properties to CoolProp
        args[2::2] = as_cells(describe.example(function).args)[2::2]
    return args


def over_a_range(function, rng):
    """One number becomes a row or a column: something odd, itself, and itself with a unit."""
    given = dict(zip(function.parameters, as_cells(describe.example(function).args), strict=False))
    numbers = [p for p in given if type(p.kind) is Number and not isinstance(given[p], str)]
    if numbers:
        parameter = rng.choice(numbers)
        value, known = given[parameter], spellings(parameter.kind.unit)
        if known and not parameter.kind.unit_by:
            how = rng.choice(known)
            value = f"{(value - how.offset) / how.factor:.9g} {how.text}"
        odd = [rng.choice([None, "text", NA, True, -1e6]), value]
        given[parameter] = rng.choice([[odd], [[x] for x in odd]])
    return list(given.values())


def in_a_unit(function, rng):
    args = as_cells(describe.example(function).args)
    given = {p.name: x for p, x in zip(function.parameters, args, strict=False)}
    unit = result_units(function, given)[0]
    if unit is None or cell_parameters(function) == function.parameters:
        return args
    skipped = [OMITTED] * (len(function.parameters) - len(args))
    return [*args, *skipped, rng.choice(spellings(unit)).text]


@pytest.mark.slow
@each_engine
def test_each_ones_values_checks_ranges_and_units(functions, engine):
    calls = []
    for function in functions:
        rng = random.Random(function.name)
        forms = [in_a_unit] if function.optional else [in_a_unit, varied, over_a_range]
        chosen = forms[-2:-1] if engine is in_formulon else forms
        calls += [(function, form(function, rng)) for form in chosen]
    assert disagreements(engine, calls) == []


@pytest.mark.slow
@each_engine
def test_the_ends_of_each_ones_ranges(functions, engine):
    """Each engine takes its own sample of the cases."""
    own = slice(ENGINES.index(engine), None, 2 * len(ENGINES) + 1)
    cases = [(f, as_cells(args)) for f in functions if not f.optional for args in at_the_ends(f)]
    assert disagreements(engine, cases[own], rel=1e-8, abs=1e-11) == []


@pytest.mark.slow
@each_engine
def test_arguments_that_are_typed_into_the_formula_or_left_out(engine):
    calls = named(
        ("STEAM_H_PT", "30 bar", 400),
        ("STEAM_H_PT", [[1], [2]], [[300, 400]], "Btu/lb"),
        ("STEAM_H_PT", 3, OMITTED),
        ("LMTD", 90, 60, 20, 40, OMITTED, "°F"),
        ("PLANE_WALL_R", [[0.5, 0.1]], [[0.8], [0.05]]),
        ("PLANE_WALL_R", "50 cm", 0.8),
        ("PLANE_WALL_R", OMITTED, 0.8),
        ("FORCHHEIMER_R", 1.5, 0.3, 1.75, True),
        ("STACK_LOSS", "natural gas", 0.04, 145, 20),
        ("PIPE_SIZE", 1.5, 80),
    )
    assert disagreements(engine, calls, typed=True) == []


@pytest.mark.slow
@each_engine
def test_a_year_of_months(engine):
    t, humid = [[-6, -4, 0, 8, 15, 18, 20, 19, 14, 8, 2, -3]], [[0.8] * 12]
    wall = [[0.1, 0.4]], [[0.05, 0.8]], [[0.5, 0.1]]
    calls = named(
        ("WALL_CONDENSATE", 11, [[20 + i / 4 for i in range(12)]], 0.55, t, humid, *wall),
        ("WALL_CONDENSATE", 1, 20, 0.55, [t[0][:11]], [humid[0][:11]], *wall),
        ("HEATING_SEASON", [t[0][:11]]),
    )
    assert disagreements(engine, calls) == []


@pytest.mark.slow
@each_engine
def test_spills(engine):
    column, row = [[1.5], [0.01], [2]], [[0.5, "60 cm"]]
    waves = [[[0.2, 1]], [[8, 0.7]]]
    calls = named(
        ("SHUBIN_R", column, row, 1.75),
        ("SHUBIN_R", column, [[0.5], [0.6]], 1.75),
        ("SHUBIN_R", [[1, 2], [3, NA]], row, [[1], [None]]),
        ("SHUBIN_R", "text", NA, 1.75),
        ("LMTD", 90, 60, 20, 40, [["Counter", " cocurrent ", "x", None]], [["°F"], ["m"], [None]]),
        ("FORCHHEIMER_R", 1.5, 0.3, 1.75, [[True, False, 1, 0, "yes", "ні", 2, None]]),
        ("SUMMER_DAMPING_EXACT", *waves, [[8.7], [-1], [7]]),
        ("SUMMER_DAMPING_EXACT", *waves, [[8.7, -1, 7]]),
        ("SUMMER_DAMPING_EXACT", *waves, [[8, 9], [7, 6]]),
        ("SUMMER_DAMPING_EXACT", *waves, -1),
        ("SUMMER_DAMPING_EXACT", *waves, 8, 20, [["min"], [";s"], ["m"], ["m;s"], [";;s"]]),
    )
    assert disagreements(engine, calls) == []


@pytest.mark.slow
@each_engine
def test_layers(engine):
    layers = [
        [0.5, 0.8],
        ["50 cm", 0.8],
        [[[0.5], ["10 cm"], [None]], [[0.8, 0.05]]],
        [[[0.5, None, 0.1]], [[0.8, 0.05]]],
        [[[0.5, 0.1]], [[0.8, 0.05, 1]]],
        [[[0.5, 0.1], [0.5, 0.1]], [[1, 1, 1, 1]]],
        [[[-0.5, 0.1]], [[0.8, 0.05]]],
        [[[0.5, NA]], [[0.8, 0.05]]],
        [None, None],
        *([[[0.1 * i for i in range(1, n + 1)]], [[2] * n]] for n in range(1, MOST_ITEMS + 1)),
    ]
    assert disagreements(engine, named(*(("PLANE_WALL_R", *args) for args in layers))) == []
    too_many = named(("PLANE_WALL_R", [[0.1] * 13], [[1] * 13]))
    assert disagreements(engine, too_many)[0][2] == ["#VALUE!"]


@pytest.mark.slow
@each_engine
def test_typed_numbers(engine):
    texts = ["1.5", "1,5", "150cm", " 150  CM ", "+1.5e3 mm", "15E-1", ".5 m", "2. m", "−1 m"]
    texts += ["1,500", "1,500 mm", "0,500", "1-2", "1.2.3", "m", "1e", "5 kg", "5 c*", "5 ?", "-"]
    calls = named(*(("SHUBIN_R", text, 0.65, 1.75) for text in texts))
    calls += named(("FLUE_GAS_H", "32 °F"), ("FLUE_GAS_H", "273.15 K"), ("AIR_MU", 0, "MPa·s"))
    calls += named(("AIR_MU", 0, "mPa·s"), ("AIR_H", 0, 5), ("PLATE_EIGENVALUE", "inf"))
    found = [fault for fault in disagreements(engine, calls) if fault[1][-1] != "MPa·s"]
    assert found == []
    assert disagreements(engine, named(("AIR_MU", 0, "MPa·s")))[0][2] == ["#VALUE!"]


@pytest.mark.slow
@each_engine
def test_to_unit(engine):
    rng = random.Random(4)
    pairs = [
        (rng.choice(known).text, rng.choice(known).text)
        for unit in ("°C", "MPa", "m", "kJ/kg", "W/(m·K)", "kg/s", "W", "", "m³/h", "Pa·s")
        for known in [[x for x in spellings(unit) if x.text != "с"]] * 8
    ]
    pairs += [
        ("m", "kg"),
        ("Δ°F", "K"),
        ("°C", "delta °F"),
        ("Δpsig", "bar"),
        ("%", "1"),
        ("x", "m"),
    ]
    calls = [("TO_UNIT", 12.5, *pair) for pair in pairs]
    calls += [
        ("TO_UNIT", -300, "°C", "K"),
        ("TO_UNIT", -2, "barg", "Pa"),
        ("TO_UNIT", 32, "F", "C"),
    ]
    assert disagreements(engine, named(*calls)) == []


@pytest.mark.slow
@each_engine
def test_branches_loops_and_roots(engine):
    x = [[-1, 0.3, 1, 2.5, 3.9, 7, 13, 40]]
    calls = [(function, [x]) for function in RELATIONS.values()]
    assert disagreements(engine, [*calls, (RELATIONS["pieces"], [1e4])]) == []


#: As a spreadsheet may compute them: from their definitions.
ROUGH = {
    "ATANH": "LAMBDA(z,LN((1+z)/(1-z))/2)",
    "TANH": "LAMBDA(z,(EXP(z)-EXP(-z))/(EXP(z)+EXP(-z)))",
    "SINH": "LAMBDA(z,(EXP(z)-EXP(-z))/2)",
}


def test_they_bear_functions_that_lose_digits(monkeypatch):
    def roughly(formulas):
        return {
            name: re.sub(rf"\b({'|'.join(ROUGH)})\b", lambda x: stored(ROUGH[x[0]]), formula)
            for name, formula in with_helpers(formulas).items()
        }

    monkeypatch.setattr(lambdas, "with_helpers", roughly)
    ratios = [[1e-14, 1e-9, 0.0019, 0.5, 1 - 1e-9, 1 - 1e-14, 1]]
    flows = [[x] for x in find("HX_NTU").parameters[2].kind.options]
    calls = named(
        ("HX_NTU", 0.3, ratios, flows),
        ("HX_EFFECTIVENESS", 2, ratios, flows),
        ("HX_EFFECTIVENESS", 5000, 0.5),
    )
    assert disagreements(in_our_engine, calls) == []


def test_none_calls_excels_bessel_functions(functions):
    assert [x.name for x in defined_names(functions) if re.search(r"BESSEL.\(", x.formula)] == []


@pytest.mark.slow
@each_engine
def test_those_that_need_bessel_functions_have_all_their_digits(engine):
    """The bodies call SciPy's. Formulon has Excel's own, so it would show a call of one."""
    calls = named(
        ("CYLINDER_FOURIER", 1000, 0.9999),
        ("CYLINDER_THETA", [[1e-9, 1, 1e9, "inf"]], [[0.006], [0.3]], 0.5),
        ("CYLINDER_EIGENVALUE", [[1e-12, 3, 1e4]], [[1], [3], [13], [14], [100]]),
        ("ANNULAR_FIN_EFFICIENCY", 0.025, [[0.0251, 0.06, 0.5]], 4e-4, 20, [[1e-3], [60], [2e4]]),
    )
    assert disagreements(engine, calls, rel=1e-10) == []


def test_an_edit_shows_but_excels_own_spelling_does_not():
    names = {x.name.lower(): x.formula for x in defined_names([find("LMTD"), find("SHUBIN_R")])}
    resaved = {name: text.replace("1E-05", "0.00001") for name, text in names.items()}
    assert resaved != names
    assert is_unedited("LMTD", names) and is_unedited("lmtd", resaved)
    edited = {name: text.replace("1E-05", "1E-04") for name, text in names.items()}
    assert not is_unedited("LMTD", edited) and is_unedited("SHUBIN_R", edited)
    assert not is_unedited("LMTD", names | {"lmtd": names["lmtd"].replace("counter", "parallel")})
    assert not is_unedited("LMTD", names | {"lmtd": names["shubin_r"]})
    assert not is_unedited("LMTD", {"lmtd": names["lmtd"]})
    assert not is_unedited("MINE", names | {"mine": names["lmtd"]})


def test_the_lambdas_of_an_earlier_release_are_unedited_too():
    shared = Path(__file__).parents[1] / "formats" / "2" / "shared.xlsx"
    names = SavedWorkbook.open(shared.read_bytes()).names_of(None)
    ours = [f.name for f in all_functions(optional=True) if f.name.lower() in names]
    assert any(name.startswith("STEAM") for name in ours)
    assert [name for name in ours if not is_unedited(name, names)] == []
    edited = {name: text.replace("ISNUMBER(", "ISTEXT(") for name, text in names.items()}
    assert [name for name in ours if is_unedited(name, edited)] == []
    assert not is_unedited(ours[0], names | {ours[0].lower(): names[ours[1].lower()]})
