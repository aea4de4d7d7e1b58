"""The exchangers' course, and the plant course's lab on the cheapest sectional exchanger."""

import math

from tests.classes.students.tables import read, saturated


def log_mean(first, second):
    return first if first == second else (first - second) / math.log(first / second)


def coordinate_descent(cost, start, steps, rounds=8):
    """Section 3.5: step along each variable while it helps, then divide the steps by −5."""
    point, best = list(start), cost(start)
    for _ in range(rounds):
        before = None
        while before != best:
            before = best
            for i, step in enumerate(steps):
                while (new := cost(trial := [*point[:i], point[i] + step, *point[i + 1 :]])) < best:
                    point, best = trial, new
        steps = [-step if isinstance(step, int) else step / -5 for step in steps]
    return point


def sectional(v, _variant):
    """Equations (3.5) to (3.26). The duty ties the velocity to the tubes' bore and number."""
    t_hot, t_cold = ((v[f"t_{x}_in"] + v[f"t_{x}_out"]) / 2 for x in ("hot", "cold"))
    keys = ("D", "C", "V", "L", "Prandtl")
    hot, cold = ([read("water", key, t) for key in keys] for t in (t_hot, t_cold))
    pr_wall = read("water", "Prandtl", (t_hot + t_cold) / 2)
    flows = [
        v["duty"] / water[1] / abs(v[f"t_{side}_in"] - v[f"t_{side}_out"])
        for side, water in (("hot", hot), ("cold", cold))
    ]
    dt = log_mean(v["t_hot_in"] - v["t_cold_out"], v["t_hot_out"] - v["t_cold_in"])

    def design(d, spread, n):
        """The shell is `spread` times the narrowest that holds the bundle."""
        outer = d + 2 * v["thickness_wall"]
        pitch = v["pitch_ratio"] * outer
        shell = spread * (1.05 * pitch * math.sqrt(n) + pitch)
        free = math.pi / 4 * (shell**2 - v["bundle_factor"] * n * outer**2)
        sizes = d, 4 * free / (math.pi * (n * outer + shell))
        speeds = flows[0] / hot[0] / (n * math.pi * d**2 / 4), flows[1] / cold[0] / free
        re = [
            w * x * water[0] / water[2]
            for w, x, water in zip(speeds, sizes, (hot, cold), strict=True)
        ]
        films = [
            0.021 * r**0.8 * water[4] ** 0.43 * (water[4] / pr_wall) ** 0.25 * water[3] / x
            for r, x, water in zip(re, sizes, (hot, cold), strict=True)
        ]
        area = v["duty"] / dt * (1 / films[0] + v["thickness_wall"] / v["k_wall"] + 1 / films[1])
        length = area / (n * math.pi * (d + outer) / 2)
        sections = length / v["section_length"]
        power = sum(
            flow
            * (length / x / (1.82 * math.log10(r) - 1.64) ** 2 + v["zeta"] * sections)
            * w**2
            / 2
            for flow, x, r, w in zip(flows, sizes, re, speeds, strict=True)
        )
        capital = (v["capital_rate"] + v["depreciation_rate"]) * v["price_area"] * area
        running = v["price_electricity"] * power / v["eta_pump"] * v["hours"] / 1000
        is_feasible = (
            min(re) >= 1e4 and v["velocity_min"] <= min(speeds) <= max(speeds) <= v["velocity_max"]
        )
        return is_feasible, {
            "d_tube": d,
            "d_shell": shell,
            "velocity": speeds[0],
            "tubes": n,
            "velocity_shell": speeds[1],
            "area": area,
            "sections": sections,
            "cost_capital": capital,
            "cost_running": running,
            "cost_best": capital + running,
        }

    def cost(point):
        if not (v["d_min"] <= point[0] <= v["d_max"] and point[1] >= 1 and point[2] >= 1):
            return math.inf
        is_feasible, found = design(*point)
        return found["cost_best"] if is_feasible else math.inf

    starts = ([d, 1.0, n] for d in (0.016, 0.02, 0.025) for n in range(1000, 0, -1))
    start = next(point for point in starts if cost(point) < math.inf)
    yield design(*coordinate_descent(cost, start, [0.002, 0.05, 1]))[1]


def sizing_and_rating(v, _variant):
    """Chapter 2: the balance, the mean difference and (2.31) to (2.36), in two approximations.

    The course takes the overall coefficient as known, so `v` has it.
    """

    def cp(side, t):
        fluid = v[f"{side}_fluid"].lower()
        if "flue" in fluid:  # the plant course's table; it gives mean values from 0 °C
            shares = (v["share_co2"], v["share_h2o"], 1 - v["share_co2"] - v["share_h2o"])
            gases = ((44, 872.5, 0.24), (18, 1833, 0.311), (28, 1032, 0.08955))
            masses = [share * gas[0] for share, gas in zip(shares, gases, strict=True)]
            return sum(
                m * (a + 2 * b * t) for m, (_, a, b) in zip(masses, gases, strict=True)
            ) / sum(masses)
        return read(next(name for name in ("water", "air", "oil") if name in fluid), "C", t)

    is_steam = "steam" in v["hot_fluid"].lower()
    t1, t2, rise = v["t_hot_in"], v["t_cold_in"], v["t_cold_out"] - v["t_cold_in"]
    duty = v["mass_flow_cold"] * cp("cold", t2 + rise / 2) * rise
    if is_steam:
        water, steam, *_ = saturated(v["p_hot"])
        flow, drop = duty / (steam - water) / 1000, 0
    else:
        drop = t1 - v["t_hot_out"]
        flow = duty / cp("hot", t1 - drop / 2) / drop
    dt = log_mean(t1 - t2 - rise, t1 - drop - t2)
    answers = {
        "duty": duty,
        "mass_flow_hot": flow,
        "dt_mean": dt,
        "area_required": duty / v["u"] / dt,
    }
    for _ in range(2):
        cold = v["mass_flow_cold"] * cp("cold", t2 + rise / 2)
        hot = math.inf if is_steam else flow * cp("hot", t1 - drop / 2)
        decay = math.exp(-v["rating_u"] * v["rating_area"] * (1 / cold - 1 / hot))
        units = v["rating_u"] * v["rating_area"] / cold
        share = units / (1 + units) if cold == hot else (1 - decay) / (1 - cold / hot * decay)
        rise = (t1 - t2) * share
        drop = rise * cold / hot
    yield answers | {
        "rating_duty": cold * rise,
        "rating_t_hot_out": t1 - drop,
        "rating_t_cold_out": t2 + rise,
        "rating_effectiveness": max(rise, drop) / (t1 - t2),
    }


def rig(v, _variant):
    """Chapter 3, with ρ and c from a table at each stream's mean temperature."""
    answers = {}
    for run in (n for n in range(1, 100) if f"area_{n}" in v):
        t = {k: v[f"t_{k}_{run}"] for k in ("hot_in", "hot_out", "cold_in", "cold_out")}
        heats = {}
        for side, fluid in (("hot", "water"), ("cold", v[f"cold_fluid_{run}"].lower())):
            ends = t[f"{side}_in"], t[f"{side}_out"]
            metered = min(ends) if fluid == "air" else sum(ends) / 2
            flow = v[f"volume_flow_{side}_{run}"] / 3600 * read(fluid, "D", metered)
            heats[side] = flow * read(fluid, "C", sum(ends) / 2) * abs(ends[0] - ends[1])
        found = {
            "duty": heats["cold"],
            "loss_exchanger": heats["hot"] - heats["cold"],
            "loss": v[f"power_{run}"] - heats["cold"],
        }
        if v[f"arrangement_{run}"] == "Counterflow":  # the course has no factor for crossflow
            dt = log_mean(t["hot_in"] - t["cold_out"], t["hot_out"] - t["cold_in"])
            found |= {
                "dt_mean": dt,
                "ua": heats["cold"] / dt,
                "u": heats["cold"] / dt / v[f"area_{run}"],
            }
        answers |= {f"{name}_{run}": value for name, value in found.items()}
    yield answers
