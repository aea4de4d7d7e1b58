"""How many times SEEK and its kin evaluate f in IronCalc.

A formula cannot count its own calls. So f is given a heavy ballast, and the count is the time that
the ballast adds to the search over the time that it takes once.
"""

import sys
import time

from benchmarks.timing import best_times, report
from tests.support import seek_formulas as cases
from tests.support.engines import ironcalc_model
from tests.support.saved import workbook
from xlthermo.engine import Engine
from xlthermo.sharing.live import interval
from xlthermo.solving.sheet import number

BALLAST = "0*SUM(SIN(SEQUENCE(20000)))"
CALIBRATION = 20  # calls
STATE_CHECK = 2  # evaluations by which a live seek shows that it is current


def evaluations(library, call):
    """`call(extra)` is the formula of a search whose f has `extra` added to it."""
    formulas = [
        call(f"+{BALLAST}"),
        call(""),
        f"REDUCE(0,SEQUENCE({CALIBRATION}),LAMBDA(a,i,a+{BALLAST}))",
    ]
    models = [ironcalc_model(library) for _ in formulas]
    for model, formula in zip(models, formulas, strict=True):
        model.set_user_input(0, 1, 1, f"={formula}")
    jobs = (model.evaluate for model in models)
    heavy, light, calibration = best_times(*jobs, repeats=3, clock=time.process_time)
    return (heavy - light) / calibration * CALIBRATION


def with_ballast(formula, extra):
    """The ballast comes first, so that it is paid for also where the formula gives an error."""
    return f"0{extra}+({formula})"


def chosen_interval(formula, root):
    """The bounds that `seek --live` takes when it is given none."""
    engine = Engine.open(workbook({"A1": root, "A2": f"={formula}"}, names={"x": "S!$A$1"}))

    def function(x):
        engine.set("A1", x)
        return number(engine.value("A2"))

    return interval.around(function, root, 100)


def main():
    library, results = cases.library(), []

    def seek(formula, *rest):
        call = lambda extra: cases.seek_call(with_ballast(formula, extra), *rest)  # noqa: E731
        return call("").replace("0+(", "(", 1), round(evaluations(library, call))

    for *case, _ in cases.ORDINARY:
        results.append(report(*seek(*case), at_most=25))
    for formula, goal, _, _, root in cases.ORDINARY:
        ends = chosen_interval(formula, root)
        results.append(report(*seek(formula, goal, *ends), at_most=25 - STATE_CHECK))
    for *case, _ in cases.HARD:
        print("     hard: {}: {}".format(*seek(*case)))
    for formula, lower, upper, _ in cases.OPTIMA[:3]:
        count = evaluations(
            library,
            lambda extra, f=formula, ends=(lower, upper): cases.optimum_call(
                with_ballast(f, extra), *ends
            ),
        )
        print(f"     {cases.optimum_call(formula, lower, upper)}: {count:.0f}")
    residuals, start, _ = cases.SYSTEMS[0]
    count = evaluations(library, lambda extra: cases.system_call(f"0{extra}+{residuals}", start))
    print(f"     SEEK_SYSTEM of {residuals}: {count:.0f}")
    return all(results)


if __name__ == "__main__":
    sys.exit(not main())
