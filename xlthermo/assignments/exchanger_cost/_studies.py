"""Other designs than the optimum: its neighbours, other velocities, and the descent's answer."""

import math

import numpy as np

from xlthermo.layout import Axis, Book, Cell, Chart, Line, Page
from xlthermo.layout.optima import no_better
from xlthermo.layout.sweeps import Steps, Sweep, evenly, marker, study_page
from xlthermo.physics.exchanger_costs.search import Search
from xlthermo.physics.exchanger_costs.sectional import RE_LEAST, Design, Exchanger, Flow
from xlthermo.recording.evaluate import all_of
from xlthermo.recording.expr import Values, where

#: The relative step of a diameter in the optimality check.
_STEP = 0.01
#: Solver keeps a limit to within this share.
PRECISION = 1e-5
_SHOWN = (
    "d_shell_least",
    "d_hydraulic",
    "velocity_shell",
    "reynolds_hot",
    "reynolds_cold",
    "u_overall",
    "area",
    "length",
    "power_pumps",
    "cost_capital",
    "cost_running",
    "cost_best",
)
_HISTORY_POINTS = 20
#: The share of the velocity that the chart of the minimum reaches to either side.
_NEAR = 0.3


class Studies:
    """`best` is the changing cells, and `step` the working that follows from them."""

    def __init__(self, book: Book, exchanger: Exchanger, best: Design, step: Steps) -> None:
        self.book, self.exchanger, self.best, self.step = book, exchanger, best, step
        self.flow = Flow(*(step[name] for name in Flow._fields))
        self._roominess = best.d_shell / step["d_shell_least"]

    def allowed(self) -> Values:
        """The condition that the design keeps its limits."""
        terms, best = self.exchanger.terms, self.best
        ratios = [
            best.d_tube / terms.d_min,
            terms.d_max / best.d_tube,
            self._roominess,
            *self.exchanger.margins(best, self.flow),
        ]
        return all_of([ratio >= 1 - PRECISION for ratio in ratios])

    def no_better_neighbour(self) -> Values:
        """The optimality condition. A neighbour that breaks a limit does not count."""
        designs = [*self._neighbours(-1), *self._neighbours(1)]
        page = study_page(self.book, "optimality", last=True)
        sweep, cost = self._sweep(page, designs), self.step["cost_best"]
        costs = sweep.column(cost, sweep.each(self._cost_if_allowed()), "cost_allowed")
        return no_better(np.min(costs), cost, "min", 1e-6)

    def velocity_charts(self) -> tuple[Chart, Chart, Chart]:
        """The course's figure: the costs against the velocity, as far down as turbulence lasts."""
        d, _, velocity, n = self.best
        turbulent = RE_LEAST / np.minimum(self.flow.reynolds_hot, self.flow.reynolds_cold)
        shares = evenly(np.clip(turbulent, 0.4, 1), np.clip(n, 1, 2), 25)
        designs = [self.exchanger.design(d, n / share, self._roominess) for share in shares]
        sweep = self._sweep(study_page(self.book, "curves"), designs)
        costs = [self.step[f"cost_{part}"] for part in ("best", "capital", "running")]
        cost, area, say = costs[0], self.step["area"], self.book.say
        says = say("says.costs", w=velocity, capital=costs[1], running=costs[2])
        axis, more = Axis("axis.cost", cost.unit), [marker(velocity, cost)]
        return (
            sweep.chart("chart.costs", *costs, y=axis, more=more, says=says),
            self._near(sweep.page, turbulent),
            sweep.chart("chart.area", area, more=[marker(velocity, area)]),
        )

    def _near(self, page: Page, turbulent: Values) -> Chart:
        """The cost as an excess over the least, on which scale even a flat minimum shows."""
        (d, _, _, n), cost = self.best, self.step["cost_best"]
        velocity = self.book.names["velocity"]
        page.section("chart.near")
        low = np.clip(turbulent, 1 - _NEAR, 1)
        shares = evenly(low, np.clip(n, 1, 1 + _NEAR), 13)
        sweep = self._sweep(
            page, [self.exchanger.design(d, n / s, self._roominess) for s in shares]
        )
        page.row += 1
        table = page.table(len(shares))
        excess = table.column("axis.excess", "", "%", [100 * (z / cost - 1) for z in sweep[cost]])
        page.row += 1
        table = page.table(2)
        ends = table.column(velocity.label, "", velocity.unit, [velocity * low] * 2)
        heights = table.column(
            "axis.excess", "", "%", [0, where(low > 1 - _NEAR, np.max(excess), 0)]
        )
        lines = [
            Line("", sweep[velocity], excess),
            Line("", ends, heights, style="dashed", colour=1),
            marker(velocity, heights[0]),
        ]
        fields = {
            "w": velocity,
            "cost": cost,
            "top": sweep[velocity][-1],
            "more": np.round(excess[-1], 1),
        }
        limit = where(low > 1 - _NEAR, self.book.text("says.limit"), "")
        says = self.book.say("says.near", limit=limit, **fields)
        return Chart("chart.near", sweep.axis, Axis("axis.excess", "%"), lines, says=says)

    def comparison(self, front: Page, scipy: Search, found: Design) -> None:
        """Both methods' evaluations, and the descent's cost. A sheet can only record these."""
        descent = Search(scipy.exchanger)
        ended = descent.by_descent()
        page = study_page(self.book, "methods")
        names = ("method.start", "method.descent", "method.scipy")
        designs = [Design(*map(float, design)) for design in (scipy.start, ended, found)]
        sweep = self._sweep(page, designs, names)
        front.section("section.methods")
        searches = {"descent": descent, "scipy": scipy}
        counts = [
            _record(front, f"evaluations_{name}", "", "", len(search.history), 0)
            for name, search in searches.items()
        ]
        cost = self.step["cost_best"]
        recorded = _record(front, "cost_descent", "Z", cost.unit, descent.cost(ended), 2)
        same = abs(sweep[cost][1] / recorded - 1) < PRECISION
        if not descent.keeps_limits(ended):
            front.verdict(False, "", "verdict.descent_outside")
        gap = np.round(100 * (recorded / sweep[cost][2] - 1), 2)
        text = self.book.text
        dearer, cheaper = (text(f"verdict.{way}", gap=abs(gap)) for way in ("dearer", "cheaper"))
        outcome = where(gap == 0, text("verdict.same_cost"), where(gap > 0, dearer, cheaper))
        fields = {"descent": counts[0], "scipy": counts[1], "outcome": outcome}
        front.verdict(same, self.book.text("verdict.methods", **fields), "verdict.old_record")
        page.section("chart.history")
        lines = [_history(page, name, search) for name, search in searches.items()]
        for cell in page.cells:
            cell.role = "recorded" if cell.role == "given" else cell.role
        axes = Axis("evaluations"), Axis("axis.cost", cost.unit)
        says = self.book.say("says.history", **fields)
        front.chart(Chart("chart.history", *axes, [line for line in lines if line], says=says))
        self.book.conclude("verdict.methods", **fields)

    def _neighbours(self, sign: int) -> list[Design]:
        """A step in each variable alone, and steps in the tubes' number along each limit."""
        exchanger, terms, roominess = self.exchanger, self.exchanger.terms, self._roominess
        d, shell, _, n = self.best
        tubes, change, outer = np.maximum(n + sign, 1), 1 + sign * _STEP, self.step["d_outer"]
        wetted = (shell + n * outer) / (roominess * exchanger.least_shell(d, tubes) + tubes * outer)
        bores = (
            d,
            d * np.sqrt(n / tubes),  # keeps the velocity
            d * n / tubes,  # keeps the Reynolds number in the tubes
            d + (wetted - 1) * outer,  # keeps that in the shell
        )
        points = [
            (d * change, n, roominess),
            (d, n, np.maximum(roominess * change, 1)),
            *((bore, tubes, roominess) for bore in bores),
        ]
        return [
            exchanger.design(np.clip(bore, terms.d_min, terms.d_max), count, room)
            for bore, count, room in points
        ]

    def _cost_if_allowed(self) -> Values:
        return where(self.allowed(), self.step["cost_best"], 2 * self.step["cost_best"])

    def _sweep(self, page: Page, designs: list[Design], names: tuple[str, ...] = ()) -> Sweep:
        cells, columns = self.book.names, Design(*zip(*designs, strict=True))
        sweep = Sweep(page, cells["velocity"], list(columns.velocity), names=names)
        for name in ("d_tube", "d_shell", "tubes"):
            sweep.vary(cells[name], getattr(columns, name))
        return sweep.show(*(self.step[name] for name in _SHOWN))


def _record(page: Page, name: str, symbol: str, unit: str, value: float, digits: int) -> Cell:
    origin = page.book.text("origin.recorded")
    cell = page.step(name, symbol, unit, value, equation=origin, digits=digits)
    cell.role = "recorded"
    return cell


def _history(page: Page, name: str, search: Search) -> Line | None:
    """The best cost that could be built, against the evaluations made."""
    known = [i for i, cost in enumerate(search.history) if math.isfinite(cost)]
    if not known:
        return None
    picked = np.unique(np.geomspace(known[0] + 1, known[-1] + 1, _HISTORY_POINTS).round()).astype(
        int
    )
    table = page.table(len(picked))
    counts = table.column("evaluations", "", "", picked.tolist(), span=2)
    costs = [round(search.history[count - 1], 2) for count in picked]
    page.row += 1
    column = table.column(f"method.{name}", "Z", "UAH/year", costs, digits=2, span=2)
    return Line(f"method.{name}", counts, column, style="marked")
