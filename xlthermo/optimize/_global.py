"""Global search: scattered samples, differential evolution, and annealing for orders."""

import itertools
import math
from typing import Any

import numpy as np
from scipy import optimize

from xlthermo.optimize._model import Model, Point
from xlthermo.optimize._problem import Vector

_INFEASIBLE = 1e3  # a merit above that of any feasible point
_MOST_LANDMARK_TRIALS = 1000
#: An open side of the box lies this many typical sizes away, and never further out than this.
_BOX_WIDTH, _FURTHEST = 10, 1e150
#: Bounds that are more than this many typical sizes apart stand for "no limit".
_NO_LIMIT = 1e15

#: Differential evolution: the members of a population, and of a greedy one for each variable.
_FEWEST_MEMBERS, _MOST_MEMBERS, _MEMBERS_PER_VARIABLE = 40, 100, 10
_GREEDY = {"strategy": "randtobest1bin", "recombination": 0.9, "mutation": (0.5, 1.0)}
_PATIENT = {"strategy": "rand1bin", "recombination": 0.2, "mutation": (0.3, 0.9)}
#: A run ends when the mean merit has gained this little in so many generations.
_IDLE_GAIN, _IDLE_GENERATIONS = 1e-9, 30
#: It also ends, after its first generations, when all the merits are this close.
_SAME_MERIT, _FEWEST_GENERATIONS = 1e-7, 10
#: A rough run ends when its best quarter lies within this share of the box.
_GATHERED = 0.01
#: The weighted excess that is forgiven for each equation while a population evolves.
_LOOSENING = 1e-3

#: The points of a sweep in all, and the limits on those along one variable.
_SWEEP_POINTS, _FEWEST_ALONG, _MOST_ALONG = 3000, 10, 300

#: Annealing cools between these temperatures, in units of a typical step's change of the cost.
_HOTTEST, _COLDEST, _TRIAL_STEPS = 0.4, 0.01, 30
#: The price of infeasibility changes by this share at each step, within these limits.
_ADAPTATION, _MILDEST, _STRICTEST = 0.005, 0.1, 1e3
#: The shares of the changes to an order that are swaps and reversals. The rest shift a stretch.
_SWAPS, _REVERSALS = 0.3, 0.4
_SHIFTS = (-3, -2, -1, -1, 1, 1, 2, 3)


def box(model: Model, centre: Vector, width: float) -> tuple[Vector, Vector]:
    """The bounds, with each missing one put `width` typical sizes away from `centre`."""
    reach = width * np.maximum(model.typical(centre), model.typical(model.start))
    reach = np.minimum(np.where(model.whole, np.ceil(reach), reach), _FURTHEST)
    centre = np.clip(centre, -_FURTHEST, _FURTHEST)
    bounded = model.upper - model.lower < _NO_LIMIT * model.typical(model.start)
    return (
        np.where(bounded, model.lower, np.maximum(model.lower, centre - reach)),
        np.where(bounded, model.upper, np.minimum(model.upper, centre + reach)),
    )


def scatter(model: Model, random: np.random.Generator, count: int, decades: float) -> list[Point]:
    """The valid ones of `count` random points: all over the bounds, and at many scales."""
    points = []
    for k in range(count):
        lower, upper = box(model, model.start, 10 ** random.uniform(0, decades))
        x = random.uniform(lower - model.whole / 2, upper + model.whole / 2)
        if k % 3 == 2:  # every third point is spread evenly over the decades instead
            factors = 10 ** random.uniform(-decades, decades, model.size)
            signs = np.where(model.start < 0, -1, 1)
            scaled = signs * model.typical(model.start) * factors
            x = np.where((model.lower <= scaled) & (scaled <= model.upper), scaled, x)
        points.append(model.at(model.snapped(x)))
    return [point for point in points if point.valid]


def merit(model: Model, point: Point, slack: float = 0.0) -> float:
    """One number that orders points as `Model.rank` does. An excess up to `slack` is forgiven."""
    excess, cost = model.rank(point)
    if not point.valid:
        return 3 * _INFEASIBLE
    # asinh is a logarithm that keeps the sign, so merits differ by shares of the cost at any size.
    return _INFEASIBLE + math.log1p(excess) if excess > slack else math.asinh(cost * 1e100)


def evolve(
    model: Model,
    centre: Point,
    random: np.random.Generator,
    budget: int,
    *,
    greedy: bool,
    rough: bool = False,
) -> Point:
    """The best point of one run of differential evolution, of at most `budget` evaluations.

    A greedy run moves all variables at once towards the best point, which suits variables that
    act together. The other kind moves a few at a time, which suits many separate dips.
    A `rough` run starts afresh, and ends as soon as its leaders have gathered in one place.
    """
    lower, upper = box(model, centre.x, _BOX_WIDTH)
    wanted = _MEMBERS_PER_VARIABLE * model.size if greedy else 0
    members = int(np.clip(wanted, _FEWEST_MEMBERS, _MOST_MEMBERS))
    population = random.uniform(lower, upper, (members, model.size))
    if not greedy and not rough:
        population[0] = centre.x
    # No random point meets an equality, so they are loosened here and restored afterwards.
    slack = _LOOSENING * model.equal.sum() if not model.whole.all() else 0.0
    history: list[float] = []

    def settled(intermediate_result: Any) -> bool:
        merits = intermediate_result.population_energies
        history.append(float(np.mean(merits)))
        earlier = history[-_IDLE_GENERATIONS - 1] if history[_IDLE_GENERATIONS:] else math.inf
        stalled = earlier - history[-1] < _IDLE_GAIN
        alike = len(history) > _FEWEST_GENERATIONS and np.ptp(merits) < _SAME_MERIT
        done = not model.sense and merits.min() < _INFEASIBLE
        if rough:
            leaders = intermediate_result.population[np.argsort(merits)[: members // 4]]
            done = done or np.all(np.ptp(leaders, axis=0) <= _GATHERED * (upper - lower))
        return bool(done or stalled or alike)

    # A whole number's range is widened by nearly a half, to make its ends as likely as the rest.
    result = optimize.differential_evolution(
        lambda xs: [merit(model, model.at(x), slack) for x in model.snapped(xs.T)],
        optimize.Bounds(lower - model.whole * 0.499, upper + model.whole * 0.499),
        **(_GREEDY if greedy else _PATIENT),
        maxiter=max(budget // members, _FEWEST_GENERATIONS),
        init=population,
        tol=0,
        atol=-1,
        rng=random,
        callback=settled,
        polish=False,
        updating="deferred",
        vectorized=True,
    )
    return model.at(model.snapped(result.x))


def sweep(model: Model, point: Point, random: np.random.Generator) -> Point:
    """Move each variable in turn to the best of many places across its range."""
    lower, upper = box(model, point.x, _BOX_WIDTH)
    count = int(np.clip(_SWEEP_POINTS // model.size, _FEWEST_ALONG, _MOST_ALONG))
    for j in np.flatnonzero(~model.permuted):
        inner = lower[j] + (upper[j] - lower[j]) * (np.arange(count) + random.random()) / count
        values = np.array([lower[j], *inner, upper[j]])
        values = np.unique(values.round() if model.whole[j] else values)
        line = np.where(np.arange(model.size) == j, values[:, None], point.x)
        point = min(point, *map(model.at, line), key=model.rank)
    return point


def try_landmarks(model: Model, point: Point) -> None:
    """Try each variable at each number in the model, which is where a narrow window would lie."""
    places = itertools.product(model.problem.landmarks, np.flatnonzero(~model.permuted))
    for number, j in itertools.islice(places, _MOST_LANDMARK_TRIALS):
        if model.lower[j] <= number <= model.upper[j]:
            model.at(model.snapped(np.where(np.arange(model.size) == j, number, point.x)))


def anneal(model: Model, point: Point, random: np.random.Generator, steps: int) -> Point:
    """The best point of one run of simulated annealing from `point`."""
    trials = [model.at(_neighbour(model, point.x, random)) for _ in range(_TRIAL_STEPS)]
    changes = [abs(trial.cost - point.cost) for trial in trials if trial.valid and point.valid]
    unit = float(np.median([change for change in changes if change] or [1.0]))
    excesses = [abs(model.rank(trial)[0] - model.rank(point)[0]) for trial in trials if trial.valid]
    excess_unit = float(np.median([change for change in excesses if 0 < change < math.inf] or [1]))

    def energy(point: Point, strictness: float) -> float:
        excess, cost = model.rank(point)
        return cost / unit + strictness * excess / excess_unit

    best, strictness = point, 1.0
    for step, temperature in enumerate(np.geomspace(_HOTTEST, _COLDEST, steps)):
        if step == steps // 10:  # a run must find its result, not inherit it
            best = point
        x = _neighbour(model, point.x, random)
        if np.count_nonzero((x < model.lower) | (x > model.upper)):
            continue
        trial = model.at(x)
        rise = energy(trial, strictness) - energy(point, strictness)
        if not point.valid or rise <= temperature * random.exponential():
            point = trial
            best = min(best, point, key=model.rank)
        if best.feasible and not model.sense:
            break
        # The price of infeasibility adapts, so that the walk stays near the boundary.
        strictness *= 1 - _ADAPTATION if point.feasible else 1 + _ADAPTATION
        strictness = min(max(strictness, _MILDEST), _STRICTEST)
    return best


def _neighbour(model: Model, x: Vector, random: np.random.Generator) -> Vector:
    """`x` with one order changed, or with up to three variables moved by steps of any size."""
    x = x.copy()
    j = int(random.integers(model.size))
    if model.permuted[j]:
        group = next(group for group in model.groups if j in group)
        x[group] = _reordered(x[group], random)
        return x
    others = random.integers(model.size, size=int(random.integers(3)))
    for k in (j, *others[~model.permuted[others]]):
        reach = min(model.upper[k] - model.lower[k], 3 * max(abs(x[k]), model.whole[k], 1e-3))
        step = reach * 10 ** random.uniform(-3, 0)
        step = math.ceil(step) if model.whole[k] else step
        upwards = x[k] == model.lower[k] or (x[k] < model.upper[k] and random.random() < 0.5)
        x[k] = min(x[k] + step, model.upper[k]) if upwards else max(x[k] - step, model.lower[k])
    return x


def _reordered(order: Vector, random: np.random.Generator) -> Vector:
    """A swap, a reversal or a move of a stretch.

    The cells may list items by place or places by item, so the move acts on either reading.
    """
    if len(order) < 2:
        return order
    inverted = random.random() < 0.25
    items = _inverse(order) if inverted else order.copy()
    i, j = sorted(random.permutation(len(order))[:2])
    kind = random.random()
    if kind < _SWAPS:
        items[[i, j]] = items[[j, i]]
    elif kind < _SWAPS + _REVERSALS:
        items[i : j + 1] = items[i : j + 1][::-1]
    else:
        items[i : j + 1] = np.roll(items[i : j + 1], _SHIFTS[random.integers(len(_SHIFTS))])
    return _inverse(items) if inverted else items


def _inverse(order: Vector) -> Vector:
    return np.asarray(np.argsort(order) + 1, dtype=float)
