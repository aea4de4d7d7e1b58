"""The conduction course: (1.1) to (1.16), and the transient problem by nomogram or by one term."""

import functools
import itertools
import math

import numpy as np
from scipy.optimize import brentq
from scipy.special import j0, j1, jn_zeros

_BY_NOMOGRAM, _IN_HOURS = (1, 3, 4, 5, 6, 11, 13), (3, 10, 14)
#: The layer that is left out to find the saving.
_REMOVED = {5: 2, 13: 3, 14: 2, 15: 2}


def both_problems(v, variant):
    task = 1 if variant == "example" else int(variant.partition(".")[0])
    yield _steady(v, task) | _transient(v, task)


def _numbered(v, stem):
    return [
        v[f"{stem}_{n}"]
        for n in itertools.takewhile(lambda n: f"{stem}_{n}" in v, itertools.count(1))
    ]


def _steady(v, task):
    if "t_surface" in v:
        half = v["thickness_1"] / 2
        source = v.get("q_volume") or v["q_flux"] / half
        t_axis = v["t_surface"] + source * half**2 / (2 * v["k_1"])
        return {"t_axis": t_axis, "q_volume": source, "q_flux": source * half}
    ks, diameters = _numbered(v, "k"), _numbered(v, "d")
    while diameters and len(diameters) <= len(ks):
        diameters.append(diameters[-1] + 2 * v[f"thickness_{len(diameters)}"])
    shapes = [math.log(b / a) / (2 * math.pi) for a, b in itertools.pairwise(diameters)]
    shapes = shapes or _numbered(v, "thickness")
    layers = [
        (x, k, v.get(f"b_{n}", 0)) for n, (x, k) in enumerate(zip(shapes, ks, strict=True), 1)
    ]
    flux, size = "q_linear" if diameters else "q_flux", v.get("area") or v.get("height") or 1

    def wall(layers, end=""):
        t = np.linspace(v["t_inner"], v["t_outer"], len(layers) + 1)
        for _ in range(4):  # λ at each layer's mean temperature, by successive approximation
            r = [x / (k * (1 + b * (t[i] + t[i + 1]) / 2)) for i, (x, k, b) in enumerate(layers)]
            q = (t[0] - t[-1]) / sum(r)
            t = t[0] - q * np.cumsum([0, *r])
        faces = {f"t_interface_{i}{end}": t[i] for i in range(1, len(layers))}
        return {flux + end: q, f"q_total{end}": q * size, **faces}

    answers = wall(layers)
    if task in _REMOVED:
        answers |= wall([x for n, x in enumerate(layers, 1) if n != _REMOVED[task]], "_without")
        saved = answers["q_total_without"] - answers["q_total"]
        answers |= {"q_saved": saved, "saving": 100 * saved / answers["q_total_without"]}
        if "heating_value" in v:
            fuel = 3.6 * saved * v["working_time"] / v["heating_value"] / v["efficiency"]
            answers |= {"coal_saved": fuel, "gas_saved": fuel}
    return answers


@functools.cache
def _terms(biot, is_round):
    """The roots μ, with each term's weight and its profile."""
    if is_round:
        edges = zip([1e-9, *jn_zeros(1, 59)], jn_zeros(0, 60), strict=True)
        mu = np.array([brentq(lambda x: x * j1(x) - biot * j0(x), *ends) for ends in edges])
        return mu, 2 * j1(mu) / (mu * (j0(mu) ** 2 + j1(mu) ** 2)), j0
    edges = ((n * np.pi, (n + 0.5) * np.pi) for n in range(60))
    mu = np.array([brentq(lambda x: x * np.sin(x) - biot * np.cos(x), *ends) for ends in edges])
    return mu, 2 * np.sin(mu) / (mu + np.sin(mu) * np.cos(mu)), np.cos


def _transient(v, task):
    unit = 3600 if task in _IN_HOURS else 60

    def theta(half, time, x, *, is_round=False):
        """At the share `x` of the half-size; with None, the mean of a plate."""
        biot, fourier = v["alpha"] * half / v["k"], v["diffusivity"] * time * unit / half**2
        if not time:
            return 1.0
        mu, weights, profile = _terms(biot, is_round)
        if task not in _BY_NOMOGRAM and biot < 0.1 and x is not None:
            mu, weights = np.sqrt([biot]), 1  # (2.4)
        elif task not in _BY_NOMOGRAM and fourier >= 0.3:
            mu, weights = mu[:1].round(4), weights[:1].round(3)  # (2.3)
        shape = np.sin(mu) / mu if x is None else profile(mu * x)
        value = np.sum(weights * shape * np.exp(-(mu**2) * fourier))
        return round(value, 2) if task in _BY_NOMOGRAM else value

    def celsius(value):
        return v["t_fluid"] + value * (v["t_initial"] - v["t_fluid"])

    def time_to(target, at):
        return brentq(lambda time: celsius(at(time)) - target, 1e-3, 1e5)

    half = v.get("half_thickness") or v.get("thickness", 0) / 2
    if task == 7:
        target = v["t_fluid"] + math.copysign(v["margin"], v["t_initial"] - v["t_fluid"])
        return {"time_end": time_to(target, lambda time: theta(half, time, 0))}
    if task == 9:
        target = v["share"] * v["t_fluid"]
        return {"time_end": time_to(target, lambda time: theta(v["side"] / 2, time, 0) ** 2)}
    targets = enumerate(_numbered(v, "t_target"), 1)
    answers = {f"time_to_target_{n}": time_to(t, lambda x: theta(half, x, 0)) for n, t in targets}

    # Each point lies in the middle (0) or on the surface (1) of each of the body's directions.
    if "diameter" in v:
        directions = [
            (v["diameter"] / 2, True),
            *[(v.get("length", 0) / 2, False)] * ("length" in v),
        ]
        points = {"centre": (0, 0), "surface": (1, 0), "side": (1, 0), "end": (0, 1)}
    else:
        directions = [(v[key] / 2, False) for key in ("size_x", "size_y", "size_z") if key in v]
        directions = directions or [(half, False)]
        points = {"centre": (0, 0, 0), "surface": (1, 0, 0), "edge": (1, 1, 0)}
        points |= {"face_x": (1, 0, 0), "face_y": (0, 1, 0), "face_z": (0, 0, 1)}
    for n, time in enumerate(_numbered(v, "time"), 1):
        for name, places in points.items():
            factors = zip(directions, places, strict=False)
            value = math.prod(theta(size, time, x, is_round=bent) for (size, bent), x in factors)
            answers[f"t_{name}_{n}"] = celsius(value)
        for m, x in enumerate(_numbered(v, "x"), 1):
            answers[f"t_moment_{n}_point_{m}"] = celsius(theta(half, time, x / half))
        if "rho" in v:
            mean, excess = theta(half, time, None), abs(v["t_initial"] - v["t_fluid"])
            heat = v["area_faces"] * half * excess * (1 - mean) / 1e6
            answers[f"heat_table_{n}"] = heat * v["rho"] * v["cp"] * 1000
            answers[f"heat_{n}"] = heat * v["k"] / v["diffusivity"]
            answers[f"q_surface_{n}"] = v["alpha"] * excess * theta(half, time, 1)
            answers[f"t_mean_{n}"] = celsius(mean)
    return answers
