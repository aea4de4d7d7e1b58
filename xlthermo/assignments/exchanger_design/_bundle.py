"""One baffled shell and its tubes, in stages: each depends on one more of its dimensions.

The shell side is the Bell–Delaware method, as SHELL_BELL has it in one call. Laid out in stages,
each part is worked out once for all the exchangers in stock that share it.
"""

from typing import NamedTuple

import numpy as np

from xlthermo.assignments.exchanger_design._service import Flow
from xlthermo.assignments.exchanger_design._steps import Step, in_range, unchecked
from xlthermo.physics import shell_side, tubes
from xlthermo.recording.expr import Values, where

#: The gaps round a baffle and round a tube in its hole, as differences of diameters in m.
_GAP_BAFFLE, _GAP_TUBE = 0.004, 0.0008
#: Kern's allowance for a pass's entry, exit and turn, in velocity heads.
_HEADS_PER_PASS = 4


class Build(NamedTuple):
    """What all sizes have in common. Lengths are in m, and `gap` is that round the bundle."""

    d_tube: Values
    d_inner: Values
    pitch: Values
    layout: str
    cut: Values
    gap: Values
    strips: Values


class Baffles(NamedTuple):
    """Their number, and the width of an end space over that of the others."""

    number: Values
    ends: Values


class Bundle:
    """The geometry of a shell of bore `d_shell`, in m.

    For the shell side, each of its `places` holds a tube: rods fill the lanes between the passes.
    """

    def __init__(self, step: Step, build: Build, d_shell: Values) -> None:
        self.build = build
        d, pitch, cut = build.d_tube, build.pitch, build.cut
        along = shell_side.PITCHES[build.layout][0] * pitch
        cell = pitch**2 * (0.866 if build.layout == "triangular" else 1)
        self.centres = centres = step("d_centres", np.maximum(d_shell - build.gap - d, d))
        self.places = places = step("places", np.floor(0.78 * centres**2 / cell))
        share = unchecked(shell_side.shell_window_share(d_shell, centres, cut))
        self.in_window = share = step("in_window", share)
        self.rows = step("rows_crossed", d_shell * (1 - 2 * cut) / along)
        depth = np.maximum(d_shell * cut - (d_shell - centres) / 2, 0)
        self.rows_window = step("rows_window", 0.8 * depth / along)
        window = unchecked(shell_side.shell_window_share(1, 1, cut)) * d_shell**2
        self.window = step("area_window", np.pi / 4 * (window - places * share * d**2))
        arc = np.arccos(1 - 2 * cut)
        wetted = np.pi * d * places * share + d_shell * arc
        self.d_window = step("d_window", 4 * self.window / wetted)
        holes = np.pi / 4 * _GAP_TUBE * (2 * d + _GAP_TUBE) * places * (1 - share)
        self.leaks = (
            step("leak_shell", d_shell * _GAP_BAFFLE / 2 * (np.pi - arc)),
            step("leak_tubes", holes),
        )

    def tubes(self, passes: Values) -> Values:
        """Equally many in each pass. Every two passes have a lane, which takes a row of tubes."""
        lanes = np.floor(passes / 2) * self.centres / self.build.pitch
        return passes * np.maximum(np.floor((self.places - lanes) / passes), 1)

    def condensing(self, step: Step, condensate: tuple[Values, ...]) -> Values:
        """C of α = C/∛q. It is Nusselt's law, with the heat flux for the drop across the film."""
        rho, mu, k, latent = condensate
        rows = np.maximum(2 / 3 * self.centres / self.build.pitch, 1)  # the mean of its columns
        at_one_kelvin = tubes.tube_condensation_alpha(
            self.build.d_tube, 1, rho, mu, k, latent, rows
        )
        return step("condensing", unchecked(at_one_kelvin) ** (4 / 3))


class Crossflow:
    """The stream `flow` between two baffles that are `spacing` apart, in m."""

    def __init__(
        self, step: Step, bundle: Bundle, spacing: Values, flow: Flow, *, condenses: bool
    ) -> None:
        self._bundle, self._spacing, self._condenses = bundle, spacing, condenses
        build = bundle.build
        d, pitch, mu = build.d_tube, build.pitch, flow.mu / 1000
        gaps = bundle.centres * (1 - d / pitch) / shell_side.PITCHES[build.layout][1]
        area = step("area_cross", spacing * (build.gap + gaps))
        flux = flow.flow / area
        self.velocity = flux / flow.rho
        self.reynolds = reynolds = step("reynolds_shell", flux * d / mu)
        self._laminar = reynolds < shell_side.LAMINAR_BELOW
        bank = shell_side.shell_ideal_bank(reynolds, pitch / d, build.layout)
        leakage = shell_side.shell_leakage(*bundle.leaks, area)
        beside = spacing * build.gap / area
        bypass = shell_side.shell_bypass(beside, reynolds, build.strips / bundle.rows)
        (j, f), (j_leak, r_leak), (j_bypass, r_bypass) = (
            map(unchecked, calls) for calls in (bank, leakage, bypass)
        )
        self.in_range = in_range(bank[0], leakage[0], bypass[0])
        wall = flow.mu_ratio**0.14
        if not condenses:
            ideal = step("colburn", j) * 1000 * flow.cp * flux / flow.prandtl ** (2 / 3) * wall
            factors = step("j_leak", j_leak) * step("j_bypass", j_bypass)
            self._alpha = step("alpha_cross", ideal * (1.27 - 1.44 * bundle.in_window) * factors)
        self._r_leak = step("r_leak", r_leak)
        row = 2 * step("friction_shell", f) * flux**2 / flow.rho * r_bypass / wall
        self._dp_row = step("dp_row", row / 1000)
        through = flow.flow / np.sqrt(area * bundle.window)
        viscous = 26 * mu * (bundle.rows_window / (pitch - d) + spacing / bundle.d_window**2)
        turn = where(self._laminar, viscous + through, (1 + 0.3 * bundle.rows_window) * through)
        self._dp_window = step("dp_window", turn * through / flow.rho * self._r_leak / 1000)

    def baffles(self, step: Step, length: Values) -> Baffles:
        """As many as leave the two end spaces no narrower than the others."""
        spaces = length / self._spacing
        count = step("baffles", np.maximum(np.floor(spaces + 1e-6) - 1, 1))
        return Baffles(count, step("end_ratio", (spaces - count + 1) / 2))

    def alpha(self, baffled: Baffles) -> Values:
        """The film coefficient in one phase."""
        (baffles, ends), bundle = baffled, self._bundle
        j_ends = baffles - 1 + 2 * ends ** where(self._laminar, 2 / 3, 0.4)
        creeping = (10 / ((bundle.rows + bundle.rows_window) * (baffles + 1))) ** 0.18
        j_laminar = 1 + (creeping - 1) * np.clip((100 - self.reynolds) / 80, 0, 1)
        return self._alpha * j_ends / (baffles - 1 + 2 * ends) * np.maximum(j_laminar, 0.4)

    def dp(self, baffled: Baffles) -> Values:
        """Of one shell, in kPa. A vapour that condenses loses half as much as one that does not."""
        (baffles, ends), bundle = baffled, self._bundle
        wider = ends ** where(self._laminar, 1, 1.8)
        rows = (baffles - 1) * bundle.rows * self._r_leak
        rows = rows + 2 * (bundle.rows + bundle.rows_window) / wider
        dp = rows * self._dp_row + baffles * self._dp_window
        return dp / 2 if self._condenses else dp


class TubeFlow:
    """The stream `flow` in `count` smooth tubes, which make `passes`."""

    def __init__(self, step: Step, build: Build, count: Values, passes: Values, flow: Flow) -> None:
        self._d, self._passes, self._flow = build.d_inner, passes, flow
        section = count / passes * np.pi / 4 * self._d**2
        self.velocity = step("velocity_tube", flow.flow / (flow.rho * section))
        self.reynolds = step("reynolds_tube", 1000 * self.velocity * self._d * flow.rho / flow.mu)
        turbulent = tubes.filonenko_friction(np.maximum(self.reynolds, tubes.TURBULENT_FROM))
        friction = where(
            self.reynolds <= tubes.LAMINAR_UP_TO,
            64 / self.reynolds / flow.mu_ratio**0.25,
            unchecked(turbulent) / flow.mu_ratio**0.14,
        )
        self._friction = step("friction_tube", friction)
        slow, fast = tubes.LAMINAR_UP_TO, tubes.TURBULENT_FROM
        long_tube = tubes.tube_nu(np.maximum(self.reynolds, fast), flow.prandtl)
        self._turbulent = step("nusselt", unchecked(long_tube))
        self._graetz = step("graetz", np.minimum(self.reynolds, slow) * flow.prandtl * self._d)
        self._share = step("turbulence", np.clip((self.reynolds - slow) / (fast - slow), 0, 1))
        self._per_nusselt = step("per_nusselt", flow.mu_ratio**0.11 * flow.k / self._d)

    def in_range(self, length: Values) -> Values:
        """Whether TUBE_NU holds."""
        return in_range(tubes.tube_nu(self.reynolds, self._flow.prandtl, None, self._d / length))

    def alpha(self, length: Values) -> Values:
        """The film coefficient on the inner surface. It is TUBE_NU's, from the parts above."""
        graetz = self._graetz / length
        laminar = 3.66 + 0.0668 * graetz / (1 + 0.04 * graetz ** (2 / 3))
        turbulent = self._turbulent * (1 + (self._d / length) ** (2 / 3))
        return ((1 - self._share) * laminar + self._share * turbulent) * self._per_nusselt

    def dp(self, length: Values) -> Values:
        """Of one shell, in kPa."""
        heads = self._friction * length / self._d + _HEADS_PER_PASS
        return self._passes * heads * self._flow.rho * self.velocity**2 / 2000


def flux_root(duty: Values, area: Values) -> Values:
    """The ∛q of `Bundle.condensing`, for a duty in kW."""
    return (1000 * duty / area) ** (1 / 3)
