"""One section: straight tubes, plain or with longitudinal fins, in a shell without baffles."""

import numpy as np

from xlthermo.assignments.exchanger._model import Bundle
from xlthermo.assignments.framework.variants import VariantRow
from xlthermo.core.arguments import Number
from xlthermo.layout import Given, Page
from xlthermo.physics.shared.quantities import conductivity, length
from xlthermo.recording.expr import Values, where

_DENSEST_PACKING = 0.9  # of equal circles in the plane


def declare(page: Page, row: VariantRow, steam: Values) -> Bundle:
    page.section("section.bundle")
    n = page.input("tubes", "n", Number("", at_least=1, whole=True), row["tubes"])
    d = page.input("d_outer", "d_{o}", length(), row["d_outer"])
    wall = page.input("wall_thickness", "δ", length(), row["wall_thickness"])
    page.require(2 * wall < d, "refusal.no_bore", wall=wall, d=d)
    k_wall = page.input("k_wall", "λ_{w}", conductivity(), row["k_wall"])
    roughness = page.input("roughness", "Δ", Number("m", at_least=0), Given(0.00005))
    roughness.digits = 6
    fins = page.input("fins", "z", Number("", at_least=0, whole=True), row["fins"])
    page.require(~steam | (fins == 0), "refusal.steam_fins")
    height = page.input("fin_height", "h", length(), 0.012)
    thickness = page.input("fin_thickness", "δ_{f}", length(), 0.001)
    page.require(fins * thickness < np.pi * d, "refusal.fins_crowd", fins=fins)
    shell = page.input("d_shell", "D", length(), row["d_shell"])
    filled = n * ((d + where(fins > 0, 2 * height, 0)) / shell) ** 2
    fits = filled < where(n == 1, 1, _DENSEST_PACKING)
    page.require(fits, "refusal.shell_too_small", n=n, shell=shell)
    section = page.input("section_length", "L", length(), row["section_length"])
    page.require(section >= shell, "refusal.too_short", length=section, shell=shell)

    page.section("section.geometry")
    bore = page.step("d_inner", "d_{i}", "m", d - 2 * wall)
    inside = page.step("flow_area_tubes", "f_{i}", "m²", n * np.pi * bore**2 / 4)
    outside = page.step(
        "flow_area_shell",
        "f_{o}",
        "m²",
        np.pi * (shell**2 - n * d**2) / 4 - n * fins * height * thickness,
    )
    # A fin's tip makes up for the surface that its foot covers.
    finning = page.step("finning", "ψ", "", 1 + 2 * fins * height / (np.pi * d))
    share = page.step("fin_share", "φ", "", fins * (2 * height + thickness) / (finning * np.pi * d))
    hydraulic = page.step(
        "d_hydraulic", "d_{h}", "m", 4 * outside / (np.pi * (shell + n * d * finning))
    )
    area = page.step("area_section", "F_{1}", "m²", n * np.pi * d * section)
    passages = (inside, bore), (outside, hydraulic)
    return Bundle(
        n,
        bore,
        d,
        section,
        k_wall,
        roughness,
        height,
        thickness,
        fins,
        share,
        finning,
        area,
        passages,
    )
