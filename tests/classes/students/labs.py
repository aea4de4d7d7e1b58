"""The plant course's labs on the steam cycle, the gas turbine and the load of a power unit."""

import numpy as np

from tests.classes.students.tables import saturated


def steam_cycle(v, _variant):
    """Equations (4.1) to (4.13), swept over task 4.3.1's range or over the variant's own."""
    water, steam, s_water, s_steam = saturated(v["p_condenser"])
    x1, flow = v["x_inlet"], v["mass_flow"]
    for low, high, step in ((2, 20, 1), (2, 20, 0.25), (v["p_min"], v["p_max"], 0.5)):
        p = np.arange(low, high + step / 2, step)
        h_low, h_high, s_low, s_high = np.array([saturated(x) for x in p]).T
        h1, s1 = h_low + x1 * (h_high - h_low), s_low + x1 * (s_high - s_low)
        x2 = (s1 - s_water) / (s_steam - s_water)
        ideal = h1 - water - x2 * (steam - water)
        real = ideal * v["eta_turbine"] * (x1 + x2) / 2
        x = (h1 - real - water) / (steam - water)
        pump = p - v["p_condenser"]
        work = real - pump / v["eta_pump"]
        eta, thermal = (
            work / (h1 - water - pump / v["eta_pump"]),
            (ideal - pump) / (h1 - water - pump),
        )
        i, j, k = map(np.argmax, (work, eta, thermal))
        answers = {
            "p_best_power": p[i],
            "power_best": flow * work[i] / 1000,
            "x_exhaust_power": x[i],
            "p_best_efficiency": p[j],
            "efficiency_best": eta[j],
            "x_exhaust": x[j],
            "p_best_thermal": p[k],
            "efficiency_thermal_best": thermal[k],
            "x_exhaust_thermal": x[k],
        }
        allowed = dict.fromkeys(("p_best_allowed", "efficiency_allowed", "power_allowed"), "–")
        if x.max() >= v["x_limit"]:  # where the curve of the dryness crosses the limit
            at = min(np.interp(v["x_limit"], x[::-1], p[::-1]), p[j])
            values = at, np.interp(at, p, eta), np.interp(at, p, flow * work / 1000)
            allowed = dict(zip(allowed, values, strict=True))
        yield answers | allowed


def gas_turbine(v, _variant):
    """Task 5.2: pressures 0.05 MPa apart, while the compressed air is colder than the exhaust."""
    t1, t3, p1 = v["t_inlet"] + 273, v["t_turbine"] + 273, v["p_inlet"]
    p = p1 + 0.05 * np.arange(1, 80)
    x = (p / p1) ** (0.4 / 1.4)
    t2 = t1 * (1 + (x - 1) / v["eta_compressor"])
    t4 = t3 * (1 - v["eta_turbine"] * (1 - 1 / x))
    work = np.where(t2 < t4, (t3 - t4) - (t2 - t1), -1)
    simple, eta = work / (t3 - t2), work / (t3 - t2 - v["regeneration"] * (t4 - t2))
    i, j = np.argmax(np.where(work > 0, eta, 0)), np.argmax(work)
    yield {
        "ratio_best_efficiency": p[i] / p1,
        "p_best_efficiency": p[i],
        "efficiency_best": eta[i],
        "power": v["mass_flow"] * work[i],
        "efficiency_simple": simple[i],
        "regeneration_gain": eta[i] / simple[i] - 1,
        "ratio_best_work": p[j] / p1,
        "p_best_work": p[j],
        "work_best": work[j],
        "power_best": v["mass_flow"] * work[j],
        "efficiency_at_best_work": eta[j],
    }


def dispatch(v, _variant):
    """Equations (6.3) to (6.15), with the year's heat summed hour by hour and the loads tried."""
    least, mean, mu = v["load_min"], v["load_mean"], v["heat_rate_ratio"]
    time = (np.arange(8760) + 0.5) / 8760
    load = 1 - (1 - least) * time ** ((mean - least) / (1 - mean))

    def heat(economic, heat_economic, idle):
        return np.interp(load, [0, economic, 1 + 1e-12], [idle, heat_economic, 1]).mean()

    for step in (0.01, 0.05):
        tried = np.arange(1, least - 1e-9, -step)
        heats = np.array([heat(x, x * mu, v["heat_idle"]) for x in tried])
        fixed = [heat(x, v["heat_economic_fixed"], v["heat_idle_fixed"]) for x in tried]
        excess = heats.min() / (mean * mu) - 1
        yield {
            "load_best": tried[np.argmin(heats)],
            "heat_best": heats.min(),
            "overconsumption_best": excess,
            "fuel_best": v["fuel_economic"] * (1 + excess),
            "load_best_fixed": tried[np.argmin(fixed)],
        }
