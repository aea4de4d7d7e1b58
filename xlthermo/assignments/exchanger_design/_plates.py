"""The plate exchanger: its inputs, how a pack performs, and the search of its stock."""

import functools
import itertools
from collections.abc import Mapping, Sequence
from typing import ClassVar

import numpy as np

from xlthermo.assignments._plant.units import Units
from xlthermo.assignments.exchanger_design import _figures
from xlthermo.assignments.exchanger_design._exchanger import (
    PRICE,
    UNFIT,
    Exchanger,
    Geometry,
    Need,
    Rated,
    Stock,
)
from xlthermo.assignments.exchanger_design._service import Service, Streams
from xlthermo.assignments.exchanger_design._steps import Rows, Step, in_range, only, unchecked
from xlthermo.assignments.framework.case import Case
from xlthermo.core.arguments import Number
from xlthermo.layout import Cell, Page, Sketch, Verbatim
from xlthermo.physics import channels
from xlthermo.physics.exchangers import hx_effectiveness
from xlthermo.recording.evaluate import all_of
from xlthermo.recording.expr import Values, index, where

_SIZE = Number("mm", at_least=10, at_most=5000)
_PLATES = Number("", at_least=3, at_most=2000, whole=True)
_STOCK = {
    **dict.fromkeys(("plate_width", "plate_length", "d_port"), _SIZE),
    "plates_most": _PLATES,
    **dict.fromkeys(("price_frame", "price_plate"), PRICE),
}
#: What is tried for each plate in stock: a soft and a hard corrugation, and the passes.
_ANGLES, _PASSES = (30, 60), (1, 2, 3)
#: The search halves its step this often, and so reaches 256 channels in a pass.
_HALVINGS = 8
_HEADS_IN_PORTS = 1.5
#: Ports that take more of the allowed pressure drop than this share feed the channels unevenly.
_PORTS_SHARE = 0.3
#: Martin's correlation ends at this Reynolds number.
_RE_MOST = 10_000
#: Ranks an offer that is outside the correlation's range behind all that are inside.
_OUT_OF_RANGE = 1e12
#: What usual gaskets stand, in °C and MPa.
_GASKET_T, _GASKET_P = 160, 2.5


class PlatePack(Exchanger):
    """Chevron plates in counterflow. Both streams make the same number of passes."""

    DIMENSIONS: ClassVar = {
        "plates": ("n", _PLATES, 61),
        "plate_width": ("b", _SIZE, (330, 13)),
        "plate_length": ("L", _SIZE, (720, 28)),
        "d_port": ("d_{p}", _SIZE, (100, 4)),
        "angle": ("β", Number("", at_least=10, at_most=80), 60),
        "passes": ("z", Number("", at_least=1, at_most=8, whole=True), 1),
    }
    SHOWN = ("plate_size", "plates", "plate_width", "plate_length", "d_port", "angle", "passes")

    def __init__(self, case: Case, page: Page, units: Units, streams: Streams) -> None:
        super().__init__(case, page, units, streams, "stainless steel 316")
        enter = functools.partial(units.input, page)
        self._wall = enter("thickness", "δ", Number("mm", above=0, at_most=3), (0.5, 0.02))
        self._gap = enter("gap", "e", Number("mm", at_least=1, at_most=12), (2.5, 0.1))
        self._wave = enter("wavelength", "Λ", Number("mm", at_least=2, at_most=60), (9, 0.36))
        page.require(self._wave >= 2 * self._gap, "refusal.wave")

    def given(self, page: Page) -> Geometry:
        geometry = super().given(page)
        plates, passes = geometry["plates"], geometry["passes"]
        page.require((passes == 1) | ((plates - 1) % (2 * passes) == 0), "refusal.channels")
        return geometry

    def prepare(self, helper: Page, step: Step) -> None:
        enlargement, _ = channels.chevron_channel(self._gap / 1000, self._wave / 1000)
        self._enlargement = step("enlargement", enlargement)
        self._d = step("d_hydraulic", self._gap / (500 * self._enlargement))
        self._r_wall = step("r_wall", self._wall / (1000 * self.conductivity(helper, step)))
        self._r_fouling = step("r_fouling", self.streams.hot.fouling + self.streams.cold.fouling)

    def rate(self, step: Step, geometry: Geometry, service: Service) -> Rated:
        plates, passes, angle = (geometry[key] for key in ("plates", "passes", "angle"))
        width, length = geometry["plate_width"] / 1000, geometry["plate_length"] / 1000
        # The two end plates pass no heat. If the channels are odd, the hot stream has one more.
        area = step("area", (plates - 2) * width * length * self._enlargement)
        found: dict[str, Values] = {}
        calls = []
        for side, flow, spare in (("hot", service.hot, 0), ("cold", service.cold, 1)):
            count = step(f"channels_{side}", np.floor((plates - spare) / 2) / passes)
            velocity = 1000 * flow.flow / (flow.rho * count * self._gap * width)
            velocity = step(f"velocity_{side}", velocity)
            reynolds = step(f"reynolds_{side}", 1000 * velocity * self._d * flow.rho / flow.mu)
            calls.append(channels.chevron_nu(reynolds, flow.prandtl, angle))
            friction = step(
                f"friction_{side}", unchecked(channels.chevron_friction(reynolds, angle))
            )
            nusselt = channels.leveque(friction, reynolds, flow.prandtl, angle)
            alpha = step(f"alpha_{side}", nusselt * flow.mu_ratio ** (1 / 6) * flow.k / self._d)
            in_port = flow.flow / (np.pi / 4 * (geometry["d_port"] / 1000) ** 2)
            ports = passes * _HEADS_IN_PORTS * in_port**2 / (2000 * flow.rho)
            ports = step(f"dp_ports_{side}", ports)
            dp = passes * friction * length / self._d * flow.rho * velocity**2 / 2000 + ports
            values = {"velocity": velocity, "reynolds": reynolds, "alpha": alpha, "dp": dp}
            found |= {f"{name}_{side}": x for name, x in (values | {"dp_ports": ports}).items()}
        resistances = 1 / found["alpha_hot"], self._r_wall, self._r_fouling, 1 / found["alpha_cold"]
        return Rated(area, step("u", 1 / sum(resistances)), resistances, found, in_range(*calls))

    def correction(self, geometry: Geometry, ends: Sequence[Values]) -> Values:
        return 1

    def effectiveness(self, geometry: Geometry, ntu: Values, ratio: Values) -> Values:
        return hx_effectiveness(ntu, ratio)

    def judge(self, page: Page, cells: Mapping[str, Cell]) -> None:
        hot, cold = self.streams.hot, self.streams.cold
        holds = (hot.t_in <= _GASKET_T) & (np.maximum(hot.p, cold.p) <= _GASKET_P)
        page.verdict(holds, "good.gaskets", "bad.gaskets")

    def draw(self, sketch: Sketch) -> None:
        _figures.plate_pack(sketch)


def pick(kind: PlatePack, page: Page, helper: Page, step: Step, need: Need) -> Geometry:
    """The cheapest pack for `need`, of the stock that is listed on `page`.

    More channels give more area and less pressure drop, so bisection finds the fewest that do.
    """
    stock = Stock(kind.case, page, kind.units, "plates", _STOCK)
    limits = {"hot": kind.streams.hot.dp_max, "cold": kind.streams.cold.dp_max}
    rows = Rows(helper, "section.offers")
    for (number, size), angle, passes in itertools.product(
        enumerate(stock.sizes, 1), _ANGLES, _PASSES
    ):
        put = rows.row(Verbatim(f"{number}; β = {angle}; z = {passes}"))
        values = {"plate_size": number, **size, "angle": angle, "passes": passes}
        pack = {name: put(name, values[name]) for name in kind.SHOWN if name in values}
        brief = only(put, [f"{x}_{side}" for x in ("reynolds", "friction") for side in limits])

        def tried(
            plates: Values, pack: Geometry = pack, brief: Step = brief
        ) -> tuple[Rated, Values]:
            rated = kind.rate(brief, pack | {"plates": plates}, need.service)
            tests = [rated.u * rated.area >= need.ua]
            for side, dp_max in limits.items():
                tests.append(rated.streams[f"dp_{side}"] <= dp_max)
                tests.append(rated.streams[f"reynolds_{side}"] <= _RE_MOST)
            return rated, all_of(tests)

        # A channel more in each pass of both streams takes `least` plates.
        least = 2 * passes
        plates = put("plates", 1 + least * 2 ** (_HALVINGS - 1))
        for power in reversed(range(_HALVINGS - 1)):
            change = least * 2**power
            plates = put("plates", plates + where(tried(plates)[1], -change, change))
        plates = put("plates", plates + where(tried(plates)[1], 0, least))
        rated, does = tried(plates)
        ports = [rated.streams[f"dp_ports_{x}"] <= _PORTS_SHARE * dp for x, dp in limits.items()]
        fits = all_of([does, plates <= size["plates_most"], *ports])
        price = size["price_frame"] + size["price_plate"] * plates
        price = put("price", where(fits, price, UNFIT))
        behind = where(rated.in_range, 0, _OUT_OF_RANGE)
        put("rank", where(price == UNFIT, UNFIT, price + behind))

    place = stock.cheapest(rows["price"], rows["rank"], "refusal.no_plate")
    helper.section("section.chosen")
    place = helper.table(1).column("chosen_row", "", "", [place], digits=0)[0]
    return {name: step(name, index(rows[name], place)) for name in ("price", *kind.SHOWN)}
