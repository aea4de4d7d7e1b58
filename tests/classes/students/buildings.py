"""The building-physics course, which rounds each resistance to two decimals."""

import math

import numpy as np

from tests.classes.students.tables import dew_point, vapour_pressure
from xlthermo import data

_AIR_CP = 1005


def _row(table, name):
    return next(row for row in data.load(f"buildings/{table}").rows if row["name_en"] == name)


def _filled(v, stem):
    return [n for n in range(1, 61) if v.get(f"{stem}_{n}")]


def _density(t):
    return 353 / (273 + t)


def _pressure(height, inside, outside, wind):
    """Stack and wind together, Pa. The wind counts as 5 m/s at least."""
    return 5.5 * height * (_density(outside) - _density(inside)) + 0.3 * max(
        wind, 5
    ) ** 2 * _density(outside)


def wall(v, _variant):
    """Sections 1.2, 2.7 to 2.13 and 3. The heating season is read off the year's curve."""
    months = [v[f"t_month_{n}"] for n in range(1, 13)]
    days = np.interp(np.arange(365) + 0.5, (np.arange(12) + 0.5) * 365 / 12, months, period=365)
    degree_days = np.sum(18 - days[days < 8])
    zone = 1 + sum(degree_days <= border for border in (3500, 3000, 2500))
    required = _row("required", v["construction"])[f"zone_{zone}"] * (
        1 + 0.05 * (v["t_inside"] - 18)
    )

    numbers, inside = _filled(v, "material"), v["t_inside"]
    materials = [_row("materials", v[f"material_{n}"]) for n in numbers]
    r = [round(v[f"thickness_{n}"] / x["k_b"], 2) for n, x in zip(numbers, materials, strict=True)]
    s = [material["s_b"] for material in materials]
    total = round(0.115 + sum(r) + 0.043, 2)
    inertia = np.dot(r, s)
    frosts = v["t_day_98"], v["t_day_92"], (v["t_day_92"] + v["t_five_days"]) / 2, v["t_five_days"]
    outside = frosts[sum(inertia > border for border in (1.5, 4, 7))]
    q = (inside - outside) / total
    surface = inside - 0.115 * q
    without = total - r[int(v["insulation_layer"]) - 1]
    least = max(required - without, 0) * v["k_insulation"]
    stock = min(x for n in _filled(v, "stock") if (x := v[f"stock_{n}"]) >= least)

    alpha = 1.16 * (5 + 10 * math.sqrt(max(v["wind_july"], 1)))
    damping, y = 0.9 * math.exp(inertia / math.sqrt(2)), v["alpha_inside"]
    for r_layer, s_layer in zip(r, s, strict=True):
        outer = (
            s_layer if r_layer * s_layer >= 1 else (r_layer * s_layer**2 + y) / (1 + r_layer * y)
        )
        damping, y = damping * (s_layer + y) / (s_layer + outer), outer
    damping *= (alpha + y) / alpha
    amplitude = v["dt_daily"] / 2 + v["absorptance"] * (v["sun_max"] - v["sun_mean"]) / alpha
    dp = _pressure(v["building_height"], inside, v["t_five_days"], v["wind_january"])
    yield {
        "heating_degree_days": degree_days,
        "zone": zone,
        "r_total": total,
        "u_value": 1 / total,
        "u_allowed": 1 / required,
        "r_margin": total - required,
        "insulation_min": least,
        "insulation_stock": stock,
        "r_stock": without + stock / v["k_insulation"],
        "inertia": inertia,
        "t_outside": outside,
        "q_wall": q,
        "t_surface": surface,
        "t_corner": surface - 0.18 * (1 - 0.23 * total) * (inside - outside),
        "t_dew": dew_point(v["humidity"] * vapour_pressure(inside)),
        "damping": damping,
        "amplitude_inside": amplitude / damping,
        "amplitude_allowed": 2.5 - 0.1 * (v["t_month_7"] - 21),
        "r_air_required": dp / v["air_flow_allowed"],
    }


def room(v, _variant):
    """Equations (5.6) to (5.10) and (2.86), with the handout's tables of elements and facings."""
    inside, outside = v["t_inside"], v["t_outside"]
    dt, envelope, glazed, uptake = inside - outside, 0, 0, 0
    for n in _filled(v, "element"):
        kind, area, r = _row("elements", v[f"element_{n}"]), v[f"area_{n}"], v[f"r_total_{n}"]
        addition = _row("facings", v[f"facing_{n}"])["addition"] if v[f"facing_{n}"] else 0
        envelope += area * dt / r * kind["exposure"] * (1 + addition) if r else 0
        glazed += 0 if kind["y"] else area
        uptake += area / (1 / v["alpha_inside"] + 1 / kind["y"]) if kind["y"] else area / r / 1.08
    dp = _pressure(v["building_height"], inside, outside, v["wind_january"])
    leak = glazed * (dp / 10) ** (2 / 3) / v["r_air_window"]
    volume = v["floor_area"] * v["room_height"]
    infiltration = 0.28 * leak * _AIR_CP / 1000 * dt * v["counterflow"]
    ventilation = 0.28 * v["air_changes"] * volume * _density(inside) * _AIR_CP / 1000 * dt
    gains = v["q_household"] * v["floor_area"] + v["q_other"]
    load = envelope + max(infiltration, ventilation) - gains
    excess = (v["t_supply"] + v["t_return"]) / 2 - inside
    section = v["q_rated"] * (excess / v["dt_rated"]) ** v["exponent"]
    yield {
        "q_envelope": envelope,
        "q_infiltration": infiltration,
        "q_ventilation": ventilation,
        "q_gains": gains,
        "q_load": load,
        "characteristic": (load + gains) / volume / dt,
        "heating_area": load / section * v["section_area"],
        "sections": math.ceil(load / section),
        "q_installed": math.ceil(load / section) * section,
        "swing": v["unevenness"] * load / uptake,
    }


def examples(v, _variant):
    """The block of 2.11.1 as printed, the floor of (2.92), the survey and the building of 5.7."""
    y = 2 * v["floor_s_4"]
    for n in (3, 2, 1):
        r, s = v[f"floor_thickness_{n}"] / v[f"floor_k_{n}"], v[f"floor_s_{n}"]
        y = (
            (2 * r * s**2 + y / 2) / (0.5 + r * y / 2)
            if n == 3
            else (4 * r * s**2 + y) / (1 + r * y)
        )
    areas, fluxes = (np.array([v[f"zone_{x}_{n}"] for n in (1, 2, 3)]) for x in ("area", "flux"))
    r_zones = np.round((v["t_survey_inside"] - v["t_survey_outside"]) / fluxes, 2)
    plan, volume = v["building_width"] * v["building_length"], v["building_volume"]
    walls = 2 * (v["building_width"] + v["building_length"]) * volume / plan
    u = (1 - v["glazing"]) / v["r_wall"] + v["glazing"] * v["u_window"]
    g = round((u * walls + v["u_plan"] * plan) / volume, 3)
    yield {
        "r_along": 0.47,
        "r_across": 0.39,
        "r_block": 0.42,
        "k_equivalent": v["block_thickness"] / 0.42,
        "y_floor": y,
        "r_measured": areas.sum() / np.sum(areas / r_zones),
        "t_dew": dew_point(v["humidity"] * vapour_pressure(v["t_wet_room"])),
        "characteristic": g,
        "q_building": g * volume * (v["t_building"] - v["t_design"]),
    }
