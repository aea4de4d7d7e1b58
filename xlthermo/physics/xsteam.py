"""XSteam's functions under its own names and in its units (bar and °C), on this package's IF97.

A name is a property, L or V for the boiling liquid or the dry vapour, and the known quantities:
`hL_p`, `T_ph`.
"""

import inspect
import re
from typing import Annotated

from xlthermo.core.arguments import Number
from xlthermo.core.relation import Topic
from xlthermo.physics.shared import works
from xlthermo.physics.steam.if97.lookup import PROPERTIES, Tables
from xlthermo.recording.expr import Values

relation = Topic("XSteam", optional=True, source=works.IAPWS_IF97, checked=works.XSTEAM)

_TABLES = Tables("bar", per_mpa=10)

#: XSteam's spellings of properties, where lower case alone does not give ours.
_PROPERTIES = {"my": "mu", "tc": "k", "Kappa": "cp/cv", "st": "sigma", "vx": "void"}
#: The dryness and the words that go with a mark.
_PHASES = {"L": (0.0, "boiling water"), "V": (1.0, "dry saturated steam"), "": (0.0, "saturation")}

#: For each ending of a name, the arguments of its examples.
_EXAMPLES = {
    "p": (10,), "t": (150,), "s": (6.5,), "pt": (10, 300), "ph": (10, 3000), "ps": (10, 7),
    "hs": (3000, 7), "px": (10, 0.9), "tx": (150, 0.9), "prho": (10, 4), "hrho": (3000, 4),
}  # fmt: skip
_WET_EXAMPLES = {"ph": (10, 1000), "ps": (10, 3)}

#: Every function, with the result of its example by CoolProp's IF97.
_FUNCTIONS = {
    "Tsat_p": 179.886, "Tsat_s": 190.782, "T_ph": 275.972, "T_ps": 267.798, "T_hs": 277.039,
    "psat_T": 4.76101, "psat_s": 12.7669, "p_hs": 10.7547, "p_hrho": 9.83925,
    "hV_p": 2777.12, "hL_p": 762.683, "hV_T": 2745.92, "hL_T": 632.252, "h_pT": 3051.7,
    "h_ps": 2982.26, "h_px": 2575.68, "h_Tx": 2534.55, "h_prho": 3017.32,
    "vV_p": 0.194349, "vL_p": 0.00112723, "vV_T": 0.392502, "vL_T": 0.0010905, "v_pT": 0.257979,
    "v_ph": 0.245971, "v_ps": 0.24184,
    "rhoV_p": 5.14539, "rhoL_p": 887.127, "rhoV_T": 2.54776, "rhoL_T": 917.007, "rho_pT": 3.87628,
    "rho_ph": 4.06552, "rho_ps": 4.13497,
    "sV_p": 6.58498, "sL_p": 2.13843, "sV_T": 6.83703, "sL_T": 1.84195, "s_pT": 7.12471,
    "s_ph": 7.03255,
    "uV_p": 2582.77, "uL_p": 761.556, "uV_T": 2559.05, "uL_T": 631.732, "u_pT": 2793.72,
    "u_ph": 2754.03, "u_ps": 2740.42,
    "CpV_p": 2.71498, "CpL_p": 4.40511, "CpV_T": 2.39588, "CpL_T": 4.31027, "Cp_pT": 2.14083,
    "Cp_ph": 2.16506, "Cp_ps": 2.17695,
    "CvV_p": 1.93034, "CvL_p": 3.39675, "CvV_T": 1.75122, "CvL_T": 3.52644, "Cv_pT": 1.60814,
    "Cv_ph": 1.61564, "Cv_ps": 1.62043,
    "wV_p": 500.894, "wL_p": 1391.64, "wV_T": 493.216, "wL_T": 1465.98, "w_pT": 578.514,
    "w_ph": 565.26, "w_ps": 560.594,
    "my_pT": 2.02055e-05, "my_ph": 1.91769e-05, "my_ps": 1.88257e-05,
    "Pr_pT": 0.958651, "Pr_ph": 0.969477, "Kappa_pT": 1.33125, "Kappa_ph": 1.34006,
    "st_T": 0.0487413, "st_p": 0.0422157,
    "tcV_p": 0.0348125, "tcL_p": 0.671338, "tcV_T": 0.0303213, "tcL_T": 0.681015,
    "tc_pT": 0.0451223, "tc_ph": 0.0428263, "tc_hs": 0.0430859,
    "x_ph": 0.117808, "x_ps": 0.193761, "vx_ph": 0.958375, "vx_ps": 0.976435,
}  # fmt: skip


def _declare(name: str, result: float) -> None:
    head, ending = name.split("_")
    stem = head.rstrip("LV").removesuffix("sat")
    wanted = _PROPERTIES.get(stem, stem.lower())
    known = re.findall("rho|.", ending.lower())
    dryness, phase = _PHASES[head[-1] if head[-1] in "LV" else ""]
    implied = {"x": dryness} if known in (["p"], ["t"]) else {}

    def function(**arguments: Values) -> Values:
        return _TABLES.find(wanted, **arguments, **implied)

    examples = _WET_EXAMPLES if wanted in ("x", "void") else _EXAMPLES
    decimals = len(f"{result:.12f}".rstrip("0").partition(".")[2])
    words = PROPERTIES[wanted].words
    where = "" if len(known) == 2 else f" at {phase}" if phase == "saturation" else f" of {phase}"
    function.__doc__ = (
        f"{words[0].upper()}{words[1:]}{where} from "
        f"{' and '.join(PROPERTIES[quantity].words for quantity in known)}.\n\n"
        f">>> round({name}({', '.join(map(str, examples[ending.lower()]))}), {decimals})\n{result}"
    )
    function.__name__ = function.__qualname__ = name
    kinds = {n: _TABLES.kind(n, saturated=len(known) == 1 or "x" in known) for n in known}
    vars(function)["__signature__"] = _signature(kinds)
    globals()[name] = relation(_TABLES.unit(wanted), closed_form=False, name=name)(function)


def _signature(kinds: dict[str, Number]) -> inspect.Signature:
    either_way = inspect.Parameter.POSITIONAL_OR_KEYWORD
    return inspect.Signature(
        [
            inspect.Parameter(name, either_way, annotation=Annotated[Values, kind])
            for name, kind in kinds.items()
        ]
    )


for _name, _result in _FUNCTIONS.items():
    _declare(_name, _result)
