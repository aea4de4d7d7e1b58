import re
import subprocess
import sys

import openpyxl
import pytest
from pyXSteam.XSteam import XSteam

from xlthermo.errors import OutOfRangeError
from xlthermo.functions import all_functions, call, find
from xlthermo.physics import xsteam

PEER = XSteam(XSteam.UNIT_SYSTEM_MKS)
METHODS = {name.lower(): name for name in dir(PEER) if re.fullmatch("[A-Za-z]+_[a-z]+", name)}
del METHODS["pmelt_t"], METHODS["psubl_t"]  # not in the Excel add-in
STATES = {
    "p": [(0.05,), (100,)],
    "t": [(20,), (310,)],
    "s": [(2,), (8,)],
    "pt": [(5, 60), (40, 450)],
    "ph": [(5, 300), (40, 3300)],
    "ps": [(5, 1), (40, 7)],
    "hs": [(3300, 7)],
    "px": [(0.05, 0.8)],
    "tx": [(310, 0.2)],
    "prho": [(40, 12), (40, 100), (40, 950)],
    "hrho": [(3300, 12), (2000, 1)],
}


@pytest.mark.parametrize("name", METHODS)
def test_each_name_gives_what_xsteam_gives(name):
    """XSteam stops at the backward equations, and has the transport equations of 1985."""
    stem, ending = name.split("_")
    tolerance = 0.05 if stem.startswith(("my", "tc", "pr")) else 4e-3
    for arguments in [(5, 1500 if ending == "ph" else 4)] if "x" in stem else STATES[ending]:
        expected = getattr(PEER, METHODS[name])(*arguments)
        assert call(find(name), arguments) == pytest.approx(expected, rel=tolerance)


def test_the_names_are_xsteams_and_join_the_addin_only_on_request():
    optional = set(all_functions(optional=True)) - set(all_functions())
    assert {f.name.lower() for f in optional} == {*METHODS, "kappa_pt", "kappa_ph"}
    assert {"h_pT", "T_ph", "Tsat_p", "hL_p", "Cp_pT", "my_pT"} <= {f.name for f in optional}


def test_pressures_are_in_bar_in_values_and_in_messages():
    assert xsteam.h_pT(30, 26.85) == xsteam.h_pT(t="300 K", p="3 MPa") == pytest.approx(115.331273)
    assert xsteam.psat_T(226.85) == pytest.approx(26.3889776)
    assert xsteam.Tsat_p(220.64) == 373.946
    with pytest.raises(OutOfRangeError, match=r"p = 221 bar .* at most 220\.64 bar"):
        xsteam.hL_p(221)
    with pytest.raises(OutOfRangeError, match="p = 10 bar with h = 1500 kJ/kg is wet steam"):
        xsteam.tc_ph(10, 1500)


def test_fractions_are_0_for_water_and_1_for_steam():
    for function in (xsteam.x_ph, xsteam.vx_ph):
        assert function(10, [100, 3000]).tolist() == [0, 1]
        assert function(10, [3100, 3000]).tolist() == [1, 1]


def test_saturation_from_entropy_covers_the_whole_line():
    t = [0.001, 100, 349, 360, 373.9]
    for entropy in (xsteam.sL_T, xsteam.sV_T):
        assert xsteam.Tsat_s(entropy(t)) == pytest.approx(t, abs=1e-8)
    with pytest.raises(OutOfRangeError, match="no saturated state"):
        xsteam.psat_s(9.2)


@pytest.mark.slow
def test_a_sheet_written_for_xsteam_works_in_goal_seek(tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active.append([30, 100, "=h_pT(A1,B1)", "=Tsat_p(psat_T(B1))", "=[1]!T_ph(A1,C1)"])
    book, out = tmp_path / "xsteam.xlsx", tmp_path / "out.xlsx"
    workbook.save(book)
    seek = ["seek", book, "--cell", "C1", "--to", "975.542239", "--by", "B1", "-o", out]
    subprocess.run([sys.executable, "-m", "xlthermo", *seek], check=True, capture_output=True)
    (row,) = openpyxl.load_workbook(out, data_only=True).active.values
    assert row == pytest.approx((30, 226.85, 975.542239, 226.85, 226.85))
