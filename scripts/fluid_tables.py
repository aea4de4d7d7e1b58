"""Writes the tables in xlthermo/data/fluids from the coefficients that CoolProp holds.

To add a refrigerant or a liquid, name it below and run `python -m scripts.fluid_tables`.
"""

import csv
import io
import json
import re
from pathlib import Path

import numpy as np
from CoolProp import CoolProp
from numpy.polynomial import Chebyshev, Polynomial

from xlthermo import data

#: Our name, CoolProp's, and the paper as CoolProp's list of references gives it.
REFRIGERANTS = [
    ("R134a", "R134a", "Tillner-Roth and Baehr, J. Phys. Chem. Ref. Data 23, 657, 1994"),
    ("R32", "R32", "Tillner-Roth and Yokozeki, J. Phys. Chem. Ref. Data 26, 1273, 1997"),
    ("R290", "n-Propane", "Lemmon, McLinden and Wagner, J. Chem. Eng. Data 54, 3141, 2009"),
    ("R600a", "IsoButane", "Bücker and Wagner, J. Phys. Chem. Ref. Data 35, 929, 2006"),
    (
        "ammonia",
        "Ammonia",
        "Gao, Wu, Bell, Harvey and Lemmon, J. Phys. Chem. Ref. Data 52, 013102, 2023",
    ),
    ("CO2", "CarbonDioxide", "Span and Wagner, J. Phys. Chem. Ref. Data 25, 1509, 1996"),
    ("R1234yf", "R1234yf", "Lemmon and Akasaka, Int. J. Thermophys. 43, 119, 2022"),
    ("R1234ze(E)", "R1234ze(E)", "Thol and Lemmon, Int. J. Thermophys. 37 (3), 2016"),
    ("R410A", "R410A", "Lemmon, Int. J. Thermophys. 24, 991, 2003"),
]
MELINDER = "Melinder, Properties of Secondary Working Fluids for Indirect Systems, 2010"
EASTMAN = "CoolProp's fit to Eastman's Therminol Heat Transfer Reference Disk 5.1"
LIQUIDS = [
    ("ethylene glycol", "MEG", MELINDER),
    ("propylene glycol", "MPG", MELINDER),
    ("Therminol 66", "T66", EASTMAN),
    ("Therminol VP-1", "TVP1", EASTMAN),
]
CREDIT = """\
Written by `python -m scripts.fluid_tables` from CoolProp 8.1 (Bell, Wronski, Quoilin and Lemort;
MIT licence). The works are cited from CoolProp's list of references, and were not opened."""
ABOUT = {
    "refrigerants": """\
The constants of each equation, in K, MPa, kg/m³ and kJ/(kg·K). `log_tau` is the factor of ln τ.
A blend boils by its `bubble` and `dew` terms, and not by phase equilibrium. The melting pressure is
melt_p + melt_a·((T/t_min)^melt_c − 1) + melt_b·(T/t_min − 1).""",
    "terms": """\
The terms of the Helmholtz energy, the ideal gas's among them, with CoolProp's reference state.
xlthermo/physics/fluids/_helmholtz.py has the formula of each kind.""",
    "curves": """\
Polynomials that the script has fitted to the saturation line. They only start the search for the
phase equilibrium; xlthermo/physics/fluids/_saturation.py says what each gives.""",
    "liquids": """\
The ranges, in K, and the middle of the polynomials in liquid_terms.csv. An oil's viscosity in Pa·s
and its vapour pressure in Pa are exp(a/(T + b) − c).""",
    "liquid_terms": """\
Terms n·((T − t_base)/100 K)^i·(x − x_base)^j, where x is the share by mass. They add up to rho in
kg/m³, cp in J/(kg·K), k in W/(m·K), the logarithm of mu in Pa·s, and t_freeze in K.""",
}
#: The columns of terms.csv that CoolProp's kinds of term fill, with CoolProp's name for each.
KINDS = {
    "ResidualHelmholtzPower": ("power", "n d t l"),
    "ResidualHelmholtzGaussian": ("gaussian", "n d t eta epsilon beta gamma"),
    "ResidualHelmholtzGaoB": ("associating", "n d t eta epsilon beta gamma b"),
    "ResidualHelmholtzNonAnalytic": ("critical", "n beta b a A B C D"),
    "IdealGasHelmholtzPlanckEinstein": ("einstein", "n t"),
}
CURVE_DEGREE = 13
TOP = 0.9995  # the curves reach up to this share of the reducing temperature


def refrigerant(name, known_as, paper):
    """Its row, its terms and its curves."""
    (whole,) = json.loads(CoolProp.get_fluid_param_string(known_as, "JSON"))
    equation, ancillaries = whole["EOS"][0], whole["ANCILLARIES"]
    reducing, mass = equation["STATES"]["reducing"], equation["molar_mass"]
    t_min, t_max, p_max, t_critical, p_critical = (
        CoolProp.PropsSI(key, known_as) for key in ("Tmin", "Tmax", "pmax", "Tcrit", "pcrit")
    )
    t_top = TOP * reducing["T"]
    row = {
        "fluid": name,
        "coolprop": known_as,
        "also": " ".join(CoolProp.get_aliases(known_as)),
        "r": equation["gas_constant"] / mass / 1000,
        "t_reducing": reducing["T"],
        "rho_reducing": reducing["rhomolar"] * mass,
        "t_critical": t_critical,
        "p_critical": p_critical / 1e6,
        "t_min": t_min,
        "t_max": t_max,
        "p_min": CoolProp.PropsSI("P", "T", t_min, "Q", 1, known_as) / 1e6,
        "p_top": CoolProp.PropsSI("P", "T", t_top, "Q", 1, known_as) / 1e6,
        "p_max": p_max / 1e6,
        "log_tau": next(x["a"] for x in equation["alpha0"] if x["type"].endswith("LogTau")),
        **melting(ancillaries),
        "paper": paper,
    }
    found = list(terms(equation))
    if equation["pseudo_pure"]:
        for kind, key in (("bubble", "pL"), ("dew", "pV")):
            pairs = zip(ancillaries[key]["n"], ancillaries[key]["t"], strict=True)
            found += [{"kind": kind, "n": n, "t": t} for n, t in pairs]
    parts = found, starting_curves(row, t_top)
    return [row], *([{"fluid": name, **item} for item in part] for part in parts)


def terms(equation):
    """The ideal gas's constant, linear and power terms are power terms without δ."""
    ideal = {0: 0.0, 1: 0.0}
    for part in [*equation["alphar"], *equation["alpha0"]]:
        if part["type"] in KINDS:
            kind, columns = KINDS[part["type"]]
            for values in zip(*(part[column] for column in columns.split()), strict=True):
                yield {"kind": kind, **dict(zip(columns.split(), values, strict=True))}
        elif part["type"] == "IdealGasHelmholtzPower":
            ideal |= zip(part["t"], part["n"], strict=True)
        elif not part["type"].endswith("LogTau"):
            ideal[0] += part["a1"]
            ideal[1] += part["a2"]
    for t, n in ideal.items():
        yield {"kind": "power", "n": n, "d": 0, "t": t, "l": 0}


def melting(ancillaries):
    """CoolProp's three forms of the melting line as one."""
    if "melting_line" not in ancillaries:
        return {}
    line = ancillaries["melting_line"]
    (part,) = line["parts"]
    p = part["p_0"]
    if line["type"] == "Simon":
        a, b, c = part["a"], 0, part["c"]
    elif line["type"] == "polynomial_in_Tr":
        a, b, c = p * part["a"][0], 0, part["t"][0]
    else:  # a₁·θ + a₂·θ², where θ = T/t_min − 1
        first, second = part["a"]
        a, b, c = p * second, p * (first - 2 * second), 2
    return {"melt_p": p / 1e6, "melt_a": a / 1e6, "melt_b": b / 1e6, "melt_c": c}


def starting_curves(row, t_top):
    """Least squares on points that crowd towards both ends of the saturation line."""
    t_critical = row["t_critical"]
    ends = np.cbrt(1 - np.array([t_top, row["t_min"]]) / t_critical)
    u = ends.mean() + np.diff(ends) / 2 * np.cos(np.linspace(0.001, np.pi, 400))
    t = t_critical * (1 - u**3)

    def saturated(key, dryness):
        return CoolProp.PropsSI(key, "T", t, "Q", dryness, row["coolprop"])

    fall = -np.log(saturated("P", 1) / 1e6 / row["p_critical"])
    liquid, vapour = (saturated("D", dryness) / row["rho_reducing"] for dryness in (0, 1))
    for curve, x, y in [
        ("p", u, -fall * t / t_critical),
        ("t", np.cbrt(fall / 30), t_critical / t),
        ("liquid", u, liquid),
        ("vapour", u, np.log(vapour) * t / t_critical),
    ]:
        known = np.isfinite(x * y)  # CoolProp misses a few states of a blend
        found = np.polynomial.polynomial.polyfit(2 * x[known] - 1, y[known], CURVE_DEGREE)
        yield {"curve": curve, **{f"c{i}": round(c, 7) for i, c in enumerate(found)}}


def coolprops_liquids():
    """CoolProp has no call that gives these. They stand as one JSON text in its library file."""
    content = Path(CoolProp.__file__).read_bytes()
    text = re.search(rb'\[\{"T_freeze"[^\0]*', content)[0].decode()
    return {liquid["name"]: liquid for liquid in json.loads(text)}


def liquid(name, source, work):
    """Its row and its terms."""
    t_base = source["Tbase"]
    row = {
        "fluid": name,
        "coolprop": source["name"],
        "t_min": source["Tmin"],
        "t_max": source["Tmax"],
        "t_base": t_base,
        "x_base": source["xbase"],
        "x_max": source["xmax"] if source["xid"] == "mass" else 0,
        "work": work,
    }
    if source["saturation_pressure"]["type"] == "exponential":
        row["t_boiling"] = source["TminPsat"]
    found = []
    for quantity, key in [
        ("rho", "density_cheb"),
        ("cp", "specific_heat_cheb"),
        ("k", "conductivity"),
        ("mu", "viscosity"),
        ("t_freeze", "T_freeze"),
        ("p", "saturation_pressure"),
    ]:
        fit = source[key]
        if fit["type"] == "exponential":
            row |= {f"{quantity}_{x}": n for x, n in zip("abc", fit["coeffs"], strict=True)}
        elif fit["type"] != "notdefined":
            if fit.get("fit_source") == "basis_conversion":  # the same curve, in shorter numbers
                fit = source[key.removesuffix("_cheb")]
            for j, column in enumerate(np.transpose(fit["coeffs"])):
                if fit["type"] == "chebyshev":
                    column = Chebyshev(column, fit["Trange"])(Polynomial([t_base, 1])).coef
                found += [
                    {"fluid": name, "quantity": quantity, "i": i, "j": j, "n": n * 100.0**i}
                    for i, n in enumerate(column)
                    if n
                ]
    return [row], found


def text(name, rows):
    def shown(value):
        return f"{value:.15g}" if isinstance(value, float) else value

    file = io.StringIO()
    file.writelines(f"# {line}\n" for line in f"{ABOUT[name]}\n{CREDIT}".splitlines())
    columns = list({column: None for row in rows for column in row})
    writer = csv.DictWriter(file, columns, lineterminator="\n")
    writer.writeheader()
    writer.writerows({column: shown(value) for column, value in row.items()} for row in rows)
    return re.sub(r",+$", "", file.getvalue(), flags=re.MULTILINE)


def main():
    sources = coolprops_liquids()
    tables = [
        *zip(*(refrigerant(*names) for names in REFRIGERANTS), strict=True),
        *zip(*(liquid(name, sources[code], work) for name, code, work in LIQUIDS), strict=True),
    ]
    for name, parts in zip(ABOUT, tables, strict=True):
        rows = [row for part in parts for row in part]
        data.file_of(f"fluids/{name}").write_text(text(name, rows), encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
