"""FLUID's built-in fluids: one call against CoolProp's, the first call, and the LAMBDA's speed."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import ironcalc
import numpy as np
from CoolProp.CoolProp import PropsSI

from benchmarks.steam import states
from benchmarks.steam_lambdas import kilobytes, model, workbook
from benchmarks.timing import best_times, process, report
from xlthermo.functions import find
from xlthermo.physics.fluids import fluid
from xlthermo.physics.fluids.refrigerants import refrigerants

CALLS, CELLS = 200, 200
#: CoolProp's name for each quantity, the size of our unit, and its zero.
SI = {"p": ("P", 1e6, 0), "t": ("T", 1, 273.15), "h": ("H", 1e3, 0), "s": ("S", 1e3, 0)}
SI |= {"x": ("Q", 1, 0), "mu": ("V", 1, 0)}


def cycle_states(name, count):
    """A third each of liquid, wet and superheated states, boiling from -30 to 25 °C."""
    rng = np.random.default_rng(1)
    boiling, x = rng.uniform(-30, 25, count), rng.uniform(0, 1, count)
    p, kind = fluid(name, "p", "t", boiling, "x", 1), np.arange(count) % 3
    t = boiling + np.where(kind, rng.uniform(1, 70, count), -rng.uniform(1, 20, count))
    found = {
        key: np.where(kind == 1, fluid(name, key, "p", p, "x", x), fluid(name, key, "p", p, "t", t))
        for key in "hs"
    }
    return {"p": p, "t": t, "x": x, "boiling": boiling, **found}


def against_coolprop(name, code, wanted, **known):
    """Our time over that of PropsSI."""
    (first, a), (second, b) = known.items()
    ours = [(name, wanted, first, x, second, y) for x, y in np.c_[a, b].tolist()]
    (key1, a), (key2, b) = ((SI[k][0], x * SI[k][1] + SI[k][2]) for k, x in known.items())
    theirs = [(SI[wanted][0], key1, x, key2, y, code) for x, y in np.c_[a, b].tolist()]
    own, peer = best_times(
        lambda: [fluid(*args) for args in ours],
        lambda: [PropsSI(*args) for args in theirs],
        clock=time.process_time,
    )
    return own / peer


def single_calls():
    for name in (one.name for one in refrigerants()):
        at = cycle_states(name, CALLS)
        ratios = {
            "h(p, t)": against_coolprop(name, name, "h", p=at["p"], t=at["t"]),
            "t(p, h)": against_coolprop(name, name, "t", p=at["p"], h=at["h"]),
            "h(p, s)": against_coolprop(name, name, "h", p=at["p"], s=at["s"]),
            "h(p, x)": against_coolprop(name, name, "h", p=at["p"], x=at["x"]),
            "p(t, x)": against_coolprop(name, name, "p", t=at["boiling"], x=at["x"].round()),
        }
        print("    ", name, ", ".join(f"{call} {ratio:.2f}" for call, ratio in ratios.items()))
        yield report(f"{name}, the slowest of these over PropsSI", max(ratios.values()), at_most=1)
    t = np.linspace(0, 90, CALLS)
    for name, code in (("ethylene glycol 30%", "MEG[0.3]"), ("Therminol 66", "T66")):
        ratio = max(against_coolprop(name, f"INCOMP::{code}", x, p=t**0, t=t) for x in ("h", "mu"))
        yield report(f"{name}, h or mu over PropsSI", ratio, at_most=1)


def first_call():
    """Each in a fresh process, imports included."""

    def seconds(code):
        timed = f"import time; t = time.process_time(); {code}; print(time.process_time() - t)"
        runs = (subprocess.check_output([sys.executable, "-c", timed]) for _ in range(3))
        return min(map(float, runs))

    process()  # compiles the package, as installing it does
    peer = seconds("import CoolProp.CoolProp")
    for name in ("R134a", "CO2"):
        call = f"fluid({name!r}, 't', 'p', 1, 'h', 470)"
        own = seconds(f"from xlthermo.physics.fluids import fluid; {call}")
        print(f"     import and first call {own:.2f} s, CoolProp's import {peer:.2f} s")
        yield report(f"{name}, first t(p, h) over CoolProp's import", own / peer, at_most=0.1)


def in_ironcalc():
    """With all thirteen fluids in the workbook."""
    p, _, h = states(CELLS)
    steam = model("STEAM_T_PH", p, h)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "fluid.xlsx")
        path.write_bytes(workbook([find("FLUID")]))
        ours = ironcalc.load_from_xlsx(str(path), "en", "UTC", "en")
    for name in ("R134a", "ammonia", "CO2", "R410A"):
        at = cycle_states(name, CELLS)
        for row, (p, h) in enumerate(zip(at["p"], at["h"], strict=True), 1):
            ours.set_user_input(0, row, 1, f'=FLUID("{name}","t","p",{p},"h",{h})')
        own, peer = best_times(ours.evaluate, steam.evaluate, repeats=5, clock=time.process_time)
        found = [ours.get_cell_value(0, row + 1, 1) for row in range(CELLS)]
        assert np.allclose(found, fluid(name, "t", "p", at["p"], "h", at["h"]), rtol=0, atol=1e-7)
        yield report(f"{name} in IronCalc, t(p, h) over STEAM_T_PH", own / peer, at_most=5)


def main():
    whole = find("FLUID")
    sizes = kilobytes([whole.narrowed(["R290"])]), kilobytes([whole])
    print("     a file gains {:.0f} kB with R290 alone, and {:.0f} kB with all".format(*sizes))
    return all([*single_calls(), *first_call(), *in_ironcalc()])


if __name__ == "__main__":
    sys.exit(not main())
