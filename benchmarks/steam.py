"""Steam against CoolProp: one state at a time, and 100,000 at once. Memory up to a million."""

import functools
import logging
import math
import subprocess
import sys
import time
import tracemalloc

import numpy as np
from CoolProp.CoolProp import PropsSI
from pyXSteam.XSteam import XSteam

from benchmarks.timing import best_times, report
from xlthermo.physics.buried_pipes import forchheimer_r
from xlthermo.physics.exchangers import lmtd
from xlthermo.physics.steam import (
    steam_h_ps,
    steam_h_pt,
    steam_h_px,
    steam_p_hs,
    steam_s_pt,
    steam_s_px,
    steam_t_ph,
    steam_tsat,
)

WATER = "IF97::Water"
CALLS = 400
FIRST_CALL = """
import time
start = time.process_time()
from xlthermo.physics.steam import *
ready = time.process_time()
{call}
print(f"     the first {call}: {{(time.process_time() - ready) * 1e3:.0f}} ms,", end=" ")
print(f"after {{(ready - start) * 1e3:.0f}} ms of imports")
"""

cpu_times = functools.partial(best_times, clock=time.process_time)


def states(count):
    """A power plant's range: water, steam and supercritical fluid, in no order."""
    random = np.random.default_rng(97)
    p, t = random.uniform(0.005, 30, count), random.uniform(5, 650, count)
    return p, t, steam_h_pt(p, t)


def each(function, *columns):
    """A job that calls `function` on each row, with plain floats."""
    rows = list(zip(*(np.broadcast_to(x, CALLS).tolist() for x in columns), strict=True))
    return lambda: [function(*row) for row in rows]


def single_calls():
    p, t, h = states(CALLS)
    s, random = steam_s_pt(p, t), np.random.default_rng(4)
    low, x = np.geomspace(0.003, 15, CALLS), random.uniform(0.6, 0.99, CALLS)
    h_wet, s_wet = steam_h_px(low, x), steam_s_px(low, x)
    hot_p, hot_t = random.uniform(0.1, 12, CALLS), random.uniform(340, 600, CALLS)
    hot_h, hot_s = steam_h_pt(hot_p, hot_t), steam_s_pt(hot_p, hot_t)
    rows = [
        ("h(p, t)", (steam_h_pt, p, t), ("H", "P", p * 1e6, "T", t + 273.15), 2.5),
        ("t(p, h)", (steam_t_ph, p, h), ("T", "P", p * 1e6, "H", h * 1e3), 2.5),
        ("h(p, s)", (steam_h_ps, p, s), ("H", "P", p * 1e6, "S", s * 1e3), 2.5),
        ("h(p, s), wet", (steam_h_ps, low, s_wet), ("H", "P", low * 1e6, "S", s_wet * 1e3), 2.5),
        ("p(h, s)", (steam_p_hs, h, s), ("P", "H", h * 1e3, "S", s * 1e3), 5),
        ("p(h, s), wet", (steam_p_hs, h_wet, s_wet), ("P", "H", h_wet * 1e3, "S", s_wet * 1e3), 5),
        (
            "t(p, h), superheated",
            (steam_t_ph, hot_p, hot_h),
            ("T", "P", hot_p * 1e6, "H", hot_h * 1e3),
            1.5,
        ),
        (
            "p(h, s), superheated",
            (steam_p_hs, hot_h, hot_s),
            ("P", "H", hot_h * 1e3, "S", hot_s * 1e3),
            1.5,
        ),
        ("tsat(p)", (steam_tsat, low), ("T", "P", low * 1e6, "Q", 0.0), 2.5),
    ]
    for name, ours, peer, limit in rows:
        times = cpu_times(each(*ours), each(PropsSI, *peer, WATER), repeats=15)
        own, theirs = (seconds / CALLS * 1e6 for seconds in times)
        title = f"one {name}, {own:.1f} µs, over PropsSI's {theirs:.1f}"
        yield report(title, own / theirs, at_most=limit)


def first_calls():
    """In a fresh process, a function's first call records it and compiles it."""
    for call in ("steam_h_pt(3, 400)", "steam_t_ph(3, 3000)", "steam_p_hs(3000, 7)"):
        subprocess.run([sys.executable, "-c", FIRST_CALL.format(call=call)], check=True)


def closed_forms():
    def bare_lmtd(a, b, c, d):
        return (a - d - b + c) / math.log((a - d) / (b - c))

    def bare_forchheimer(depth, diameter, k):
        return math.acosh(2 * depth / diameter) / (2 * math.pi * k)

    for ours, bare, args in [
        (lmtd, bare_lmtd, (90.0, 60.0, 20.0, 40.0)),
        (forchheimer_r, bare_forchheimer, (1.5, 0.4, 1.75)),
    ]:
        assert math.isclose(ours(*args), bare(*args))
        own, least = cpu_times(each(ours, *args), each(bare, *args), repeats=15)
        title = f"one {ours.__name__.upper()}, µs more than its arithmetic"
        yield report(title, (own - least) / CALLS * 1e6, at_most=3)


def speed(name, ours, coolprop, xsteam, p, value, lead):
    pairs = list(zip(p.tolist(), value.tolist(), strict=True))
    in_bar = [(10 * p, value) for p, value in pairs]
    own, peer, slow = cpu_times(
        lambda: ours(p, value), coolprop, lambda: [xsteam(*pair) for pair in in_bar]
    )
    print(f"     {name}: {own * 1e3:.0f} ms in all")
    return [
        report(f"{name}, times as fast as CoolProp", peer / own, at_least=lead),
        report(f"{name}, times as fast as pyXSteam", slow / own, at_least=10),
    ]


def bytes_per_state(count):
    p, _, h = states(count)
    tracemalloc.start()
    steam_t_ph(p, h)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    print(f"     t(p, h): a peak of {peak / 1e6:.0f} MB for {count:,} states")
    return peak / count


def main():
    p, t, h = states(100_000)
    pascals, kelvins, joules = p * 1e6, t + 273.15, h * 1e3
    logging.disable()  # pyXSteam warns of its own iterations
    xsteam = XSteam(XSteam.UNIT_SYSTEM_MKS)
    first_calls()
    results = [*single_calls(), *closed_forms()]
    results += speed(
        "h(p, t)",
        steam_h_pt,
        lambda: PropsSI("H", "P", pascals, "T", kelvins, WATER),
        xsteam.h_pt,
        p,
        t,
        5,
    )
    results += speed(
        "t(p, h)",
        steam_t_ph,
        lambda: PropsSI("T", "P", pascals, "H", joules, WATER),
        xsteam.t_ph,
        p,
        h,
        8,
    )
    growth = bytes_per_state(1_000_000) / bytes_per_state(100_000)
    return all([*results, report("memory per state, a million to 100,000", growth, at_most=1.1)])


if __name__ == "__main__":
    sys.exit(not main())
