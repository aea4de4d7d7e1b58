"""Direct contact: the deaerator's jets in steam, and the tower of wetted rings in flue gas."""

import numpy as np

from xlthermo.assignments.exchanger_types._sheet import Sheet, section_of
from xlthermo.assignments.exchanger_types._streams import Balance, wet_enthalpy
from xlthermo.physics import packed_beds
from xlthermo.physics.shared.constants import GRAVITY
from xlthermo.recording.expr import Values

#: A cylinder's mean excess temperature falls as exp(−0.368 − 5.783·Fo), from Fo = 0.05 on.
_FIRST_TERM, _DECAY, _LEAST_FOURIER = 0.368, 5.783, 0.05
#: Kutateladze's eddy diffusivity of a jet, over its velocity and radius.
_EDDIES = 5e-4
#: Of a hole in a tray.
_DISCHARGE = 0.75
#: Of dumped ceramic Raschig rings: the area per volume and the packing factor, times the size.
_RING_AREA, _RING_FACTOR, _RING_VOIDAGE = 4.7, 11.8, 0.74
_WATER_TENSION = 0.07  # N/m
#: Chebyshev's points for the mean of a function, as cooling towers are rated.
_POINTS = (0.1, 0.4, 0.6, 0.9)


def deaerator(s: Sheet) -> Values:
    """The area is that of the jets. The water mixes on each tray and falls again."""
    balance = Balance(s)
    steam, water = balance.hot, balance.cold
    dt, trays = balance.counterflow(), s["trays"]
    units = s.step("ntu_tray", (water["t_out"] - water["t_in"]) / (dt * trays))
    fourier = s.step("fourier", (units - _FIRST_TERM) / _DECAY)
    s.page.require(fourier >= _LEAST_FOURIER, "refusal.trays", value=trays)
    still = s.step("diffusivity", water["mu"] / (water["rho"] * water["pr"]))

    w, d = s.choose("velocity_cold", "d_hole")
    holes = s.step("holes", water["mass_flow"] / (water["rho"] * w * section_of(d)))
    eddies = s.constant("eddies", _EDDIES)
    fall = s.step("fall", fourier * w * d**2 / (4 * (still + eddies * w * d / 2)))
    area = s.step("area", trays * holes * np.pi * d * fall)
    s.step("u", s["duty"] / (area * dt))
    level = s.step("level", (w / s.constant("discharge", _DISCHARGE)) ** 2 / (2 * GRAVITY))
    height = s.step("height", trays * (fall + level))
    face = s.step("face", holes * 0.866 * (s["hole_pitch"] * d) ** 2 / s["face_share"])
    shell = s.step("d_shell", np.sqrt(4 * face / np.pi))
    # All the steam crosses the lowest curtain of jets, which is as wide as the column.
    gaps = shell * fall * (1 - 1 / s["hole_pitch"])
    speed = steam.step("velocity", steam["mass_flow"] / (steam["rho_vapour"] * gaps))
    steam.lose(trays * steam["zeta"] * steam["rho_vapour"] * speed**2 / 2)
    water.lose(water["rho"] * GRAVITY * height)
    return s["price_shell"] * np.pi * shell * height + s["price_face"] * trays * face


def tower(s: Sheet) -> Values:
    """Merkel's method, in which enthalpy drives both heat and vapour. The area is the wetted."""
    balance = Balance(s)
    gas, water = balance.hot, balance.cold
    dt = balance.counterflow()
    s.page.require(water["t_out"] <= 90, "refusal.pinch")
    leaving = s.step("h_out", wet_enthalpy(gas["t_out"], s["moisture_out"]))
    drives = []
    for i, share in enumerate(_POINTS, 1):
        t = s.step(f"t_point_{i}", water["t_in"] + share * (water["t_out"] - water["t_in"]))
        surface = s.step(f"h_point_{i}", wet_enthalpy(t, balance.saturated_moisture(t)))
        drives.append(leaving + share * gas["dh"] - surface)
        s.page.require(drives[-1] > 0, "refusal.pinch")
    end = wet_enthalpy(water["t_out"], balance.saturated_moisture(water["t_out"]))
    s.page.require(leaving + gas["dh"] > end, "refusal.pinch")
    drive = s.step("dh_mean", len(drives) / sum(1 / x for x in drives))
    moisture = (s["moisture"] + s["moisture_out"]) / 2
    wet_flow = s.step("wet_flow", gas["mass_flow"] * (1 + moisture))
    heat = s.step("cp_wet", 1 + 1.88 * moisture)

    w, size = s.choose("velocity_hot", "ring")
    density = s.step("specific_area", s.constant("ring_area", _RING_AREA) / size)
    flux = gas.step("mass_flux", gas["rho"] * w)
    face = s.step("face", wet_flow / flux)
    rain = water.step("mass_flux", water["mass_flow"] / face)
    fluids = gas["rho"], water["rho"], water["mu"]
    flooding = packed_beds.packed_tower_flooding(
        rain / flux, density, s.constant("voidage", _RING_VOIDAGE), *fluids
    )
    s.step("load", w / s.step("flooding", flooding))
    reynolds = gas.step("reynolds", flux / (density * gas["mu"]))
    nusselt = gas.step("nusselt", packed_beds.packed_tower_nu(reynolds, gas["pr"], size, density))
    alpha = gas.step("alpha", nusselt * gas["k"] * density)
    area = s.step("area", s["duty"] * heat / (s["utilisation"] * alpha * drive))
    s.step("u", s["duty"] / (area * dt))
    wetting = packed_beds.packed_tower_wetting(
        rain, density, *fluids[1:], s.constant("tension", _WATER_TENSION)
    )
    height = s.step("height", area / (s.step("wetted", wetting) * density * face))
    shell = s.step("d_shell", np.sqrt(4 * face / np.pi))
    drop = packed_beds.packed_tower_dp(
        flux, rain, height, s.constant("ring_factor", _RING_FACTOR) / size, *fluids
    )
    gas.lose(drop, wet_flow / gas["rho"], numbers=False)
    water.lose(water["rho"] * GRAVITY * height + s["dp_spray"])
    rings = s["price_area"] * area / s["wetted"]
    return rings + s["price_shell"] * np.pi * shell * height + s["price_face"] * face
