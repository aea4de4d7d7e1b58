"""Which methods a nonlinear model gets, and what may be claimed for their answer."""

from collections.abc import Iterator

import numpy as np

from xlthermo.errors import NoSolutionError
from xlthermo.optimize import _discrete as discrete
from xlthermo.optimize._global import anneal, evolve, scatter, sweep, try_landmarks
from xlthermo.optimize._local import descend, improves, simplex_search
from xlthermo.optimize._model import Model, Outcome, Point
from xlthermo.optimize._optimality import Optima, bowl_at, is_stationary
from xlthermo.optimize._problem import Method
from xlthermo.optimize._region import Region
from xlthermo.optimize._runaway import pole, runaway, underflows
from xlthermo.optimize._seek import goal_seek
from xlthermo.optimize._squares import fit_squares, has_squares

_MOST_ENUMERATED = 50_000
_MOST_ENUMERATED_WITH_CONTINUOUS = 32
_MOST_GLOBAL_RUNS = 10
_LEAD = 3  # of the global runs that find the best point, over those that do not
_RESTART_BUDGET = 20_000  # evaluations
#: The evaluations that one global method may take: so many for each variable, within limits.
_BUDGET_PER_VARIABLE, _LEAST_BUDGET, _MOST_BUDGET = 2500, 7500, 60_000
#: A search ends once its best point has stood for this much effort (a second or two), for so many
#: evaluations a variable, and for so many times as long as it took to find.
_IDLE_EFFORT, _IDLE_PER_VARIABLE, _IDLE_TIMES = 5e6, 200, 2
#: Whoever asks for the global search waits this many times as long.
_GLOBAL_PATIENCE = 4
#: A start that is this many times the answer has given every method the wrong scales.
_OVERSIZED = 1e6
#: The first restarts are from the best samples and from random ones. Later ones may follow.
_BEST_RESTARTS, _RANDOM_RESTARTS, _LATER_RESTARTS = 3, 4, 12
#: The most rounds of a descent: from the user's start, from a first restart, from a later one or
#: a global run's result, and from the best point at the end.
_FIRST_ROUNDS, _RESTART_ROUNDS, _LATER_ROUNDS, _FINAL_ROUNDS = 8, 4, 3, 20
#: If this share of the descents ends at worse optima, there are many. Below the other, few.
_MANY_RIVALS, _FEW_RIVALS = 3 / 4, 1 / 3
#: Least squares: the steps that a restart gets, and the fits that may fail before any succeeds.
_RIVAL_FIT_STEPS, _MOST_FAILED_FITS = 30, 2
#: Costs that differ by less than this share are equally good.
_TIE = 1e-9
#: The most variables for Nelder-Mead, at a smooth optimum and at a kink.
_MOST_SIMPLEX_SMOOTH, _MOST_SIMPLEX_KINKED = 6, 20
#: The survey goes this many decades around the start, and wider while it has too few valid points.
_SURVEY_DECADES, _WIDER_DECADES, _FEWEST_SAMPLES, _WIDER_SAMPLES = 1.5, (3, 6, 12), 5, 1000


def search(model: Model, method: Method, random: np.random.Generator) -> Outcome:
    """The start sets the scales. If it proves to be far too large, the search runs again."""
    outcome = _Search(model, method, random).run()
    end = outcome.point.x
    oversized = abs(model.start) > _OVERSIZED * np.maximum(abs(end), 1)
    if not oversized.any():
        return outcome
    model.start = model.snapped(np.where(oversized, end, model.start))
    return _Search(model, method, random).run()


class _Search:
    """Every method reports to the model, which keeps the best point of them all."""

    def __init__(self, model: Model, method: Method, random: np.random.Generator) -> None:
        self.model, self.method, self.random = model, method, random
        self.used = "local"
        self._budget = int(np.clip(_BUDGET_PER_VARIABLE * model.size, _LEAST_BUDGET, _MOST_BUDGET))
        self._patience = max(_IDLE_EFFORT / model.problem.effort, _IDLE_PER_VARIABLE * model.size)
        self._patience *= _GLOBAL_PATIENCE if method == "global" else 1

    @property
    def best(self) -> Point:
        return self.model.best or self.model.at(self.model.start)

    @property
    def finished(self) -> bool:
        """With nothing to optimise, any feasible point will do."""
        return not self.model.sense and self.best.feasible

    def run(self) -> Outcome:
        model = self.model
        start = model.at(model.start)
        if model.whole.all() and discrete.combinations(model) <= _MOST_ENUMERATED:
            return self._enumerate()
        one_equation = model.size == 1 and not model.sense and model.equal.any()
        if one_equation and not model.whole.any() and (failure := self._seek(start)):
            return failure
        samples = self._survey(start)
        if not samples:
            return Outcome("infeasible", start, self.used)
        if self.method == "global":
            try_landmarks(model, self.best)
        if self._fit_squares(start, samples):
            return self._verdict(start, stationary=True)
        stationary = None
        with model.until_stalled(self._patience, _IDLE_TIMES):
            if model.whole.any():
                self._search_whole_numbers(samples)
                stationary = False
            else:
                stationary = self._search_continuous(start, samples)
        if stationary is None:
            stationary = self._conclude()
        return self._verdict(start, stationary)

    def _fit_squares(self, start: Point, samples: list[Point]) -> bool:
        """Minimise a sum of squares as such, from a few starts. Returns whether that settles it.

        If it does not, the general methods go on from its best point.
        """
        model = self.model
        if not has_squares(model) or model.whole.any() or np.all(model.lower == model.upper):
            return False
        self._enter("least squares")
        minima: list[Point] = []
        for count, point in enumerate([start] * start.valid + self._restarts(samples)):
            if minima and model.idle_trials > self._patience:
                break
            if not minima and count == _MOST_FAILED_FITS:  # what is squared is not smooth
                break
            # Once a minimum is known, a restart gets only a few steps in which to beat it.
            steps = _RIVAL_FIT_STEPS * (2 * model.size + 1)
            with model.until_stalled(steps if minima else self._patience):
                end, is_minimum = fit_squares(model, point, int(self.random.integers(2**31)))
                end = end if end.feasible else model.measured(end)
                if self.finished or not end.feasible:
                    return self.finished
                minima += [end] if is_minimum else []
        # Of equally good points, the one reached from the user's start is the one to keep.
        margin = _TIE * abs(self.best.cost) + _TIE**2 * abs(samples[0].cost)
        ties = [end for end in minima if end.cost <= self.best.cost + margin]
        if ties:
            model.prefer(ties[0])
        # Where the fits disagree there are many dips, as in a sum of sines.
        has_many_dips = len(ties) < _FEW_RIVALS * len(minima)
        return bool(ties) and (
            self.method == "local" or (self.method == "auto" and not has_many_dips)
        )

    def _restarts(self, samples: list[Point]) -> list[Point]:
        """The first points to start again from."""
        spread = self.random.permutation(len(samples))[:_RANDOM_RESTARTS]
        return [*samples[:_BEST_RESTARTS], *(samples[i] for i in spread)]

    def _conclude(self) -> bool:
        """Refine the best point of a search that has stalled, and say if it is a local optimum."""
        model = self.model
        if model.whole.any():
            with model.until_stalled(self._patience):
                discrete.step_down(model, self.best, self._budget)
            return False
        with model.until_stalled(self._patience / 2):
            return self._settle([])
        return is_stationary(Region.around(model, self.best.x), self.best)

    def _enter(self, stage: str) -> None:
        self.model.watch.stage = self.used = stage

    def _survey(self, start: Point) -> list[Point]:
        """Valid points to start from, best first. They also show how large each residual runs."""
        model = self.model
        self._enter("local")
        samples = scatter(model, self.random, min(30 + 10 * model.size, 200), _SURVEY_DECADES)
        for decades in _WIDER_DECADES:
            if len(samples) < _FEWEST_SAMPLES:
                samples += scatter(model, self.random, _WIDER_SAMPLES, decades)
        samples += [start] if start.valid else []
        if samples and model.relations:
            model.reweigh(np.quantile([abs(point.residuals) for point in samples], 0.3, axis=0))
        return sorted(samples, key=model.rank)

    def _enumerate(self) -> Outcome:
        self._survey(self.best)
        self._enter("enumeration")
        for x in discrete.every_combination(self.model):
            discrete.completed(self.model, x)
            if self.finished:
                break
        if self.best.feasible:
            return Outcome("optimal", self.best, self.used)
        return Outcome("infeasible", self.best, self.used)

    def _search_continuous(self, start: Point, samples: list[Point]) -> bool:
        """Returns whether the best point is shown to be a local optimum."""
        model = self.model
        last = model.trials + _RESTART_BUDGET
        optima = Optima(Region.around(model, model.start), samples)
        found = optima.ends
        self._enter("local")
        if not self.finished:
            optima.descend(start, _FIRST_ROUNDS)
        for sample in self._restarts(samples):
            if self.finished or (len(found) > 1 and model.trials > last):
                break
            optima.descend(sample, _RESTART_ROUNDS)
        if self.finished:
            return True
        stationary = self._settle(found)
        rivals = sum(map(optima.is_rival, found)) / len(found)
        if self.method == "local" or (self.method == "auto" and stationary and not rivals):
            return stationary
        if runaway(model, self.best):
            return False
        self._enter("global")
        leader, last = self.best, model.trials + self._budget
        # Among many dips a restart is a blind guess. With constraints, evolution is no better.
        is_rugged = stationary and rivals >= _MANY_RIVALS and not model.relations
        if not (self.method == "auto" and is_rugged):
            next_best = samples[_BEST_RESTARTS:][:_LATER_RESTARTS]
            for sample in [*next_best, *scatter(model, self.random, _LATER_RESTARTS, decades=4)]:
                if not self.finished and model.trials < last:
                    optima.descend(sample, _LATER_ROUNDS)
        dominant = (
            stationary and rivals < _FEW_RIVALS and not improves(model, self.best, leader, 1e-6)
        )
        if self.method == "global" or not dominant:
            self._evolve_and_descend(optima)
        if not stationary and model.sense:
            self._try_on_bounds()
        return self.finished or self._settle(found)

    def _try_on_bounds(self) -> None:
        """Descend with some variables held on their lower bounds.

        A fixed cost such as IF(x>0, …) vanishes only there, and no slope leads to it.
        """
        model = self.model
        bounded = np.isfinite(model.lower)
        last = model.trials + self._budget
        for _ in range(min(8 * bounded.sum(), 100)):
            flipped = self.random.random(model.size) < 1.5 / model.size
            held = ((self.best.x == model.lower) ^ flipped) & bounded
            region = Region(model, model.lower, np.where(held, model.lower, model.upper))
            inside = np.where(self.best.x == model.lower, model.typical(model.start), 0)
            if model.trials < last:
                descend(region, region.at(self.best.x + inside), rounds=2)

    def _evolved(self) -> Iterator[Point]:
        """The results of global runs of each kind in turn, while the budget lasts."""
        model = self.model
        last = model.trials + 2 * self._budget
        for run in range(_MOST_GLOBAL_RUNS):
            if self.finished or (run > 1 and model.trials > last):
                break
            yield evolve(model, self.best, self.random, self._budget, greedy=run % 2 == 0)
        if not self.finished:
            yield sweep(model, self.best, self.random)

    def _evolve_and_descend(self, optima: Optima) -> None:
        """Global runs, until enough of them have found the same clear optimum on their own.

        While the best point is such an optimum, a run need only find a basin, and a descent does
        the rest. At a kink or an edge it must go all the way.
        """
        model = self.model
        before = self.best
        swept = optima.descend(sweep(model, before, self.random), _LATER_ROUNDS)
        # A sweep that beats the old best point has found the new one on its own, as a run would.
        ends = [swept] if optima.is_rival(before) else []
        last = model.trials + 2 * self._budget
        for run in range(_MOST_GLOBAL_RUNS):
            smooth = optima.is_clear(self.best)
            lead = sum(1 if end.feasible and not optima.is_rival(end) else -1 for end in ends)
            agreed = smooth and lead >= _LEAD
            if self.finished or agreed or (run > 1 and model.trials > last):
                break
            greedy = run % 2 == 0
            rough = smooth and (greedy or lead > 0)
            point = evolve(model, self.best, self.random, self._budget, greedy=greedy, rough=rough)
            ends.append(optima.descend(point, _LATER_ROUNDS))
        if not self.finished and not agreed:
            optima.descend(sweep(model, self.best, self.random), _LATER_ROUNDS)

    def _settle(self, found: list[Point]) -> bool:
        """Refine the best point, and say whether it is a smooth local optimum."""
        model = self.model
        region = Region.around(model, self.best.x)
        found.append(descend(region, self.best, rounds=_FINAL_ROUNDS))
        if not self.best.feasible:
            return False
        smooth = is_stationary(region, self.best)
        if smooth and (bowl := bowl_at(region, self.best)):
            bowl.bottom()
        # In a very narrow valley, differences mislead even on a smooth model.
        elif region.free.sum() <= (_MOST_SIMPLEX_SMOOTH if smooth else _MOST_SIMPLEX_KINKED):
            before = self.best
            if improves(model, simplex_search(region, before), before):
                found.append(descend(region, self.best))
                smooth = is_stationary(region, self.best)
        if not smooth:
            return False
        # Of equally good points, the one reached from the user's start is the one to keep.
        ties = (p for p in found if p.feasible and not improves(model, self.best, p, share=_TIE))
        model.prefer(next(ties, self.best))
        return True

    def _seek(self, start: Point) -> Outcome | None:
        """One equation in one variable: goal seek is surer than any descent."""
        model = self.model
        row = np.flatnonzero(model.equal)[-1]
        try:
            root = goal_seek(
                lambda x: model.at(np.array([x])).residuals[row],
                start=model.start[0],
                lower=model.lower[0],
                upper=model.upper[0],
            )
        except NoSolutionError:
            model.watch.check()
            point = start if self.best.feasible else self.best  # feasible by rounding alone
            return Outcome("infeasible", point, self.used, conflicts=(model.names[row],))
        model.prefer(model.measured(model.at(np.array([root.x]))))
        return None

    def _search_whole_numbers(self, samples: list[Point]) -> None:
        model, budget = self.model, self._budget
        self._enter("global")
        if discrete.combinations(model) <= _MOST_ENUMERATED_WITH_CONTINUOUS:
            for x in discrete.every_combination(model):
                discrete.completed(model, x)
        elif not model.groups:
            discrete.branch_and_bound(model, self.best, budget)
            if runaway(model, self.best):
                return
        if not model.permuted.all():
            for point in self._evolved():
                discrete.completed(model, point.x)
        self._anneal()
        if not self.finished:
            discrete.step_down(model, self.best, budget)
        if not model.whole.all() and not self.finished:
            self._settle([])

    def _anneal(self) -> None:
        """Ever longer runs, until three have ended at the best point or the budget is spent."""
        model, ends = self.model, []
        last = model.trials + self._budget * (3 if model.groups else 0.5)
        steps = min(500 + 10 * model.size**2, self._budget // 2)
        while not self.finished and model.trials < last and steps <= 4 * self._budget:
            ends.append(discrete.completed(model, anneal(model, self.best, self.random, steps).x))
            if sum(not improves(model, self.best, end) for end in ends) >= 3:
                break
            steps += steps // 3

    def _verdict(self, start: Point, stationary: bool) -> Outcome:
        model, best = self.model, self.best
        if not best.feasible:
            return Outcome("infeasible", best, self.used)
        if not model.sense:
            if tails := underflows(model, start, best):
                return Outcome("infeasible", start, self.used, conflicts=tails)
            return Outcome("optimal", best, self.used)
        if escape := runaway(model, best):
            return Outcome(escape[0], self.best, self.used, escape[1])
        if not stationary and (reason := pole(model, best)):
            return Outcome("unbounded", best, self.used, reason)
        claimed = stationary and self.method != "global"
        return Outcome("locally optimal" if claimed else "best found", best, self.used)
