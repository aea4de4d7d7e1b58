"""The buried pipes' course, and the plant course's lab on economic insulation."""

import numpy as np
from scipy.optimize import minimize


def buried(v, _variant):
    """Equations (3.1) to (3.23): Solver's thicknesses, as they are or in whole millimetres."""
    depth, t0 = v["depth"], v["t_ground"]
    if depth <= 0.7:
        depth, t0 = depth + v["k_soil"] / v["alpha"], v["t_air"]
    bores = np.array([v["d_supply"], v["d_return"]])
    excess = np.array([v["t_supply"], v["t_return"]]) - t0
    norms = np.array([v["q_norm_supply"], v["q_norm_return"]])
    r0 = np.log(np.hypot(1, 2 * depth / v["spacing"])) / (2 * np.pi * v["k_soil"])

    def losses(thicknesses):
        outer = bores + 2 * thicknesses
        r = np.log(outer / bores) / v["k_insulation"] + np.log(4 * depth / outer) / v["k_soil"]
        r = r / (2 * np.pi)
        return (excess * r[::-1] - excess[::-1] * r0) / (r.prod() - r0**2)

    def squares(mm):
        return np.sum((losses(mm / 1000) - norms) ** 2)

    found = minimize(squares, [30, 30], bounds=[(0, None)] * 2, tol=1e-12).x / 1000
    bare = losses(np.zeros(2))
    for thicknesses in (found, np.round(found, 3), np.ceil(1000 * found) / 1000):
        q = losses(thicknesses)
        yield {
            "thickness_supply": thicknesses[0],
            "thickness_return": thicknesses[1],
            "q_supply": q[0],
            "q_return": q[1],
            "q_bare_supply": bare[0],
            "q_bare_return": bare[1],
            "q_saved": bare.sum() - q.sum(),
        }


def economic(v, _variant):
    """The thin wall of (2.5) to (2.13), on the bore or on the outer diameter, read off a chart."""
    bore, wall, k, alpha = v["d_inner"], v["thickness_wall"], v["k_insulation"], v["alpha"]
    for d, step in ((bore, 0.001), (bore + 2 * wall, 0.001), (bore, 0.005)):
        thickness = step * np.arange(1, 0.3 / step)
        bare = np.pi * d * alpha * v["dt"]
        loss = bare / (1 + alpha * thickness / k)
        capital = np.pi * d * thickness * v["price_insulation"] + v["price_installation"]
        profit = 3.6e-6 * (bare - loss) * v["price_heat"] * v["hours"]
        profit -= v["capital_rate"] * capital + v["price_upkeep"] * thickness * v["hours"]
        i = np.argmax(profit)
        outer = bore + 2 * wall
        logarithm = np.log(1 + 2 * thickness[i] / outer)
        r = logarithm / (2 * k) + 1 / (alpha * (outer + 2 * thickness[i]))
        yield {
            "thickness_best": thickness[i],
            "profit_best": profit[i],
            "q_insulated": loss[i],
            "q_saved": bare - loss[i],
            "saving_total": profit[i] * v["length"],
            "error_log_insulation": 2 * thickness[i] / bore / logarithm - 1,
            "error_loss": loss[i] * bore / d / (np.pi * v["dt"] / r) - 1,
        }
