"""The search for the cheapest shell-and-tube exchanger in stock, as formulas that stay live."""

import functools
import itertools
from typing import Any

import numpy as np

from xlthermo.assignments.exchanger_design._bundle import (
    Bundle,
    Crossflow,
    TubeFlow,
    flux_root,
)
from xlthermo.assignments.exchanger_design._exchanger import (
    PRICE,
    UNFIT,
    Geometry,
    Need,
    Stock,
)
from xlthermo.assignments.exchanger_design._shells import BORE, LENGTH, ShellAndTube
from xlthermo.assignments.exchanger_design._steps import Rows, Step, in_range, unchecked
from xlthermo.core.arguments import Number
from xlthermo.layout import Page, Verbatim
from xlthermo.physics.exchangers import lmtd_f
from xlthermo.recording.expr import Span, Values, index, lookup, where

#: What is tried for each shell in stock. The lengths are 6 to 20 ft, and the user may change them.
_LENGTHS = (1.8288, 3.048, 4.8768, 6.096)
_PASSES = (1, 2, 4)
_SPACINGS = (1, 0.5, 0.25)  # over the shell's bore
_MOST_SHELLS = 4
#: The closest baffles in mm, and the widest in tubes' diameters, beyond which the tubes sag.
_CLOSEST, _WIDEST = 50, 40
#: Below this factor on the mean difference, the duty falls steeply with a small error.
_LEAST_F = 0.75
#: A resistance, a pressure drop or a UA that no exchanger meets.
_NEVER = 1e30


def pick(kind: ShellAndTube, page: Page, helper: Page, step: Step, need: Need) -> Geometry:
    """The cheapest exchanger for `need`, of the stock that is listed on `page`."""
    stock = Stock(kind.case, page, kind.units, "shells", {"d_shell": BORE, "price_shell": PRICE})
    page.section("section.lengths")
    given = [float(f"{kind.units.shown('m', x):.6g}") for x in _LENGTHS]
    table = page.table(len(given), numbered=True, wrap=False)
    typed = table.inputs("stock_length", "L", kind.units.kind(LENGTH), given, span=3)
    per_area = kind.units.input(page, "price_area", "", Number("$/m²", at_least=0), 120)
    bores = [size["d_shell"] for size in stock.sizes]
    lengths = [kind.units.si("m", length) for length in typed]
    search = _Search(kind, helper, need, bores, lengths)
    offers = search.offers([size["price_shell"] for size in stock.sizes], per_area)
    return search.chosen(step, stock.cheapest(offers, offers, "refusal.no_shell"))


class _Search:
    """Every combination of a bore, passes, a length, a baffle spacing and shells in series.

    The two sides are rated apart. Of the spacings that keep the shell's pressure drop, only the
    one with the best film coefficient goes on to be combined with the passes.
    """

    def __init__(
        self,
        kind: ShellAndTube,
        helper: Page,
        need: Need,
        bores: list[Values],
        lengths: list[Values],
    ) -> None:
        self._kind, self._helper, self._need, self._lengths = kind, helper, need, lengths
        self._series = range(1, 2 if need.service.condensate else _MOST_SHELLS + 1)
        put = Rows(helper, "section.sides").row("")
        self._inside, self._outside = kind.flows(put, need.service)
        limits = kind.sides(kind.streams.hot.dp_max, kind.streams.cold.dp_max)
        self._dp_tube, self._dp_shell = map(put, ("dp_tube", "dp_shell"), limits)

        self._shells, self._bundles, self._films = Rows(helper, "section.bundles"), [], []
        for number, bore in enumerate(bores, 1):
            put = self._shells.row(number)
            bundle = Bundle(put, kind.build, put("d_shell", bore) / 1000)
            self._bundles.append(bundle)
            if need.service.condensate:
                self._films.append(bundle.condensing(put, need.service.condensate))
        self._best = self._shell_side()

    def _shell_side(self) -> dict[tuple[int, int], list[Values]]:
        """For each bore and length, the film's least resistance with one, two or more shells."""
        condenses, crossflows = bool(self._films), {}
        self._spacings = Rows(self._helper, "section.spacings")
        for (i, bundle), share in itertools.product(enumerate(self._bundles), _SPACINGS):
            put = self._spacings.row(_caption(i + 1, f"B/D = {share}"))
            nominal = np.minimum(share * self._shells["d_shell"][i], _WIDEST * self._kind.d_tube)
            spacing = put("baffle_spacing", np.maximum(10 * np.floor(nominal / 10), _CLOSEST))
            cross = Crossflow(put, bundle, spacing / 1000, self._outside, condenses=condenses)
            crossflows[i, share] = cross, spacing, put("in_range", where(cross.in_range, 1, 0))

        self._baffled, best = Rows(self._helper, "section.baffled"), {}
        options: dict[tuple[int, int], list[tuple[Values, Values]]] = {}
        sizes = list(itertools.product(range(len(self._bundles)), range(len(self._lengths))))
        for (i, j), share in itertools.product(sizes, _SPACINGS):
            put = self._baffled.row(_caption(i + 1, f"L{j + 1}", f"B/D = {share}"))
            (cross, spacing, holds), length = crossflows[i, share], self._lengths[j]
            baffles = cross.baffles(put, length)
            film = put("resistance", 0 if condenses else 1 / cross.alpha(baffles))
            is_usable = (holds == 1) & (500 * length >= spacing)
            dp = put("dp_unit", where(is_usable, cross.dp(baffles), _NEVER))
            options.setdefault((i, j), []).append((film, dp))

        rows = Rows(self._helper, "section.best")
        for i, j in sizes:
            put = rows.row(_caption(i + 1, f"L{j + 1}"))
            allowed = ([self._if_allowed(n, *x) for x in options[i, j]] for n in self._series)
            best[i, j] = [put("resistance", functools.reduce(np.minimum, x)) for x in allowed]
        return best

    def _if_allowed(self, shells: Values, film: Values, dp: Values) -> Values:
        return where(shells * dp <= self._dp_shell, film, _NEVER)

    def _required(self) -> list[Values]:
        """The UA that several passes need, with one, two or more shells."""
        if self._films:
            return [self._need.ua]
        rows = Rows(self._helper, "section.series")
        for shells in self._series:
            put, call = rows.row(shells), lmtd_f(*self._need.ends, shells)
            factor = put("f_correction", where(in_range(call), unchecked(call), 0))
            put("ua_required", where(factor >= _LEAST_F, self._need.ua / factor, _NEVER))
        return list(rows["ua_required"])

    def offers(self, prices: list[Values], per_area: Values) -> Span:
        """For each bore, passes and length, the price of the fewest shells that do the duty."""
        kind, required = self._kind, self._required()
        rows, flows = Rows(self._helper, "section.passes"), {}
        for (i, bundle), passes in itertools.product(enumerate(self._bundles), _PASSES):
            put = rows.row(_caption(i + 1, f"z = {passes}"))
            count = put("tubes", bundle.tubes(put("passes", passes)))
            flow = TubeFlow(put, kind.build, count, passes, self._inside)
            is_usable = kind.is_slow_enough(flow.velocity) & (count <= bundle.places)
            flows[i, passes] = count, flow, put("in_range", where(is_usable, 1, 0))
        self._passes = rows["passes"]

        self._offers = Rows(self._helper, "section.offers")
        for (i, passes), (j, length) in itertools.product(flows, enumerate(self._lengths)):
            put = self._offers.row(_caption(i + 1, f"z = {passes}", f"L{j + 1}"))
            count, flow, usable = flows[i, passes]
            area = kind.area(count, length)
            rest = kind.outer_to_inner / flow.alpha(length) + kind.r_wall + kind.r_fouling
            if self._films:
                rest = rest + flux_root(self._need.service.duty, area) / self._films[i]
            area, rest = put("area", area), put("resistance", rest)
            dp = put("dp_unit", where(usable == 1, flow.dp(length), _NEVER))
            fewest: Values = 0
            for n in reversed(self._series):
                ua = self._need.ua if passes == 1 else required[n - 1]
                is_enough = n * area >= ua * (rest + self._best[i, j][n - 1])
                fewest = where(is_enough & (n * dp <= self._dp_tube), n, fewest)
            shells = put("shells", fewest)
            put("price", where(shells > 0, shells * (prices[i] + per_area * area), UNFIT))
        return self._offers["price"]

    def chosen(self, step: Step, place: Values) -> Geometry:
        """The exchanger of the offer at `place`."""
        helper, count = self._helper, len(self._lengths)
        helper.section("section.chosen")
        place = helper.table(1).column("chosen_row", "", "", [place], digits=0)[0]
        size, length = np.floor((place - 1) / (count * len(_PASSES))), (place - 1) % count
        lengths = helper.table(count).column("stock_length", "L", "m", self._lengths)
        geometry = {
            "price": step("price", index(self._offers["price"], place)),
            "shells": step("shells", index(self._offers["shells"], place)),
            "d_shell": step("d_shell", index(self._shells["d_shell"], size + 1)),
            "length": step("length", index(lengths, length + 1)),
            "passes": step("passes", index(self._passes, np.floor((place - 1) / count) + 1)),
        }
        rows = Rows(helper, "section.spacings")
        for k, share in enumerate(_SPACINGS, 1):
            put, row = rows.row(f"B/D = {share}"), (size * count + length) * len(_SPACINGS) + k
            film, dp = (index(self._baffled[name], row) for name in ("resistance", "dp_unit"))
            put("resistance", self._if_allowed(geometry["shells"], film, dp))
            put(
                "baffle_spacing", index(self._spacings["baffle_spacing"], size * len(_SPACINGS) + k)
            )
        films = rows["resistance"]
        spacing = lookup(np.min(films), films, rows["baffle_spacing"])
        return geometry | {"baffle_spacing": step("baffle_spacing", spacing)}


def _caption(size: int, *parts: Any) -> Verbatim:
    return Verbatim("; ".join([f"D{size}", *parts]))
