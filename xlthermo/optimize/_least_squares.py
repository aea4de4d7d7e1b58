"""Fitting a model's parameters to data by least squares."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from xlthermo.errors import InputError, NoSolutionError
from xlthermo.optimize._slopes import Slopes, Vector
from xlthermo.optimize._values import means_no_value
from xlthermo.optimize._watch import OnProgress, Stop, Watch

Loss = Literal["linear", "huber", "soft_l1", "cauchy"]

#: Where each robust loss stops being a square, in standard deviations. With these it is 95 % as
#: efficient as plain least squares if the errors are normal after all.
_KNEES = {"huber": 1.345, "soft_l1": 1.287, "cauchy": 2.385}
#: The median size of a normal error, in standard deviations.
_MEDIAN_ERROR = 0.6744897501960817
_MOST_RESCALINGS = 30

_STEPS_PER_PARAMETER = 400
_RESTARTS = 8
_RESTART_STEPS = 100
#: A restart must lower the sum by this share, so that it cannot just swap two like terms.
_REAL_GAIN = 1e-6
#: A fit that leaves more of the data's variance than this may sit in the wrong dip.
_POOR_FIT = 0.5
#: After each round of this many careful steps, a few bold ones are tried.
_ROUND, _BOLD_STEPS = 50, 6
_POLISHING_STEPS = 20
#: The minimum is reached if no more than this share of the sum could still be removed.
_STATIONARY = 1e-8
#: Of the scaled Jacobian's largest singular value; differences cannot resolve a smaller one.
_RESOLVED = 1e-9


@dataclass(frozen=True)
class LeastSquares:
    """The best parameters `x`, and the model's `fitted` values there.

    `residuals` are (data − fitted) / sigma. `jacobian` has the derivatives of fitted / sigma, and
    `jacobian_error` an estimate of their error. `scale` is where a robust loss stops being a
    square. `on_bound` marks the parameters that a bound holds back. Unless the fit has `settled`,
    it is only the best point that was found.
    """

    x: Vector
    fitted: Vector
    residuals: Vector
    jacobian: Vector
    jacobian_error: Vector
    on_bound: tuple[bool, ...]
    loss: Loss
    scale: float
    settled: bool
    stopped: Literal["time limit", "cancelled"] | None
    evaluations: int
    seconds: float

    @property
    def rss(self) -> float:
        """The sum of the squared residuals."""
        return float(self.residuals @ self.residuals)


def least_squares(
    model: Callable[[Vector], ArrayLike],
    data: ArrayLike,
    start: ArrayLike,
    *,
    sigma: ArrayLike = 1.0,
    lower: ArrayLike = -math.inf,
    upper: ArrayLike = math.inf,
    loss: Loss = "linear",
    time_limit: float | None = None,
    progress: OnProgress | None = None,
    seed: int = 0,
) -> LeastSquares:
    """The parameters at which `model(x)` comes closest to `data`, whose errors are `sigma`.

    The model may give NaN where it has no value. SciPy's trust-region method descends from `start`,
    and Gauss–Newton steps then add the last digits. If that ends badly, seeded restarts follow.

    >>> fit = least_squares(lambda b: b[0] * np.array([1, 2, 3]) ** b[1], [2, 8, 18], [1, 1])
    >>> fit.x.round(9).tolist()
    [2.0, 2.0]
    """
    if loss not in get_args(Loss):
        raise InputError(f"the loss must be one of {', '.join(get_args(Loss))}, not {loss!r}")
    first, measured = np.array(start, float, ndmin=1), np.array(data, float, ndmin=1)
    lower, upper = (
        np.broadcast_to(np.asarray(side, float), first.shape) for side in (lower, upper)
    )
    search = _Search(model, measured, sigma, lower, upper, Watch(time_limit, progress))
    with np.errstate(all="ignore"):
        try:
            search.run(first, loss, np.random.default_rng(seed))
        except Stop:
            if search.best is None:
                raise NoSolutionError("the fit was stopped before it had begun") from None
        with search.watch.overtime():
            return search.result()


def weights(residuals: Vector, loss: Loss, scale: float) -> tuple[Vector, Vector]:
    """How much a robust loss trusts each point, and the slope of each point's influence.

    The influence of a point is its weight times its residual.
    """
    z = (residuals / scale) ** 2
    if loss == "huber":
        return 1 / np.sqrt(np.maximum(z, 1)), (z <= 1).astype(float)
    if loss == "soft_l1":
        return (1 + z) ** -0.5, (1 + z) ** -1.5
    if loss == "cauchy":
        return 1 / (1 + z), (1 - z) / (1 + z) ** 2
    return np.ones_like(z), np.ones_like(z)


def unit_columns(jacobian: Vector) -> tuple[Vector, Vector]:
    """The matrix with columns of length 1, so that units do not count; and their lengths."""
    lengths = np.linalg.norm(jacobian, axis=0)
    lengths = np.where(lengths > 0, lengths, 1.0)
    return jacobian / lengths, lengths


class _Search:
    """One fit. It works on the model and the data divided by sigma."""

    def __init__(
        self,
        model: Callable[[Vector], ArrayLike],
        data: Vector,
        sigma: ArrayLike,
        lower: Vector,
        upper: Vector,
        watch: Watch,
    ) -> None:
        self.model, self.lower, self.upper, self.watch = model, lower, upper, watch
        self.sigma = np.broadcast_to(np.asarray(sigma, float), data.shape)
        if not (np.isfinite(self.sigma) & (self.sigma > 0)).all():
            raise InputError("each sigma must be a number above 0")
        if not np.isfinite(data).all():
            raise InputError("the data must be finite numbers")
        if not (lower < upper).all():
            raise InputError("each lower bound must lie below its upper bound")
        self.data = data / self.sigma
        self.slopes = Slopes(self.value, lower, upper)
        self.loss: Loss = "linear"
        self.scale = 1.0
        self.best: Vector | None = None
        self._last: tuple[bytes, Vector] = (b"", data)

    def value(self, x: Vector) -> Vector:
        if x.tobytes() != self._last[0]:
            self.watch.tick()
            try:
                value = np.asarray(self.model(x.copy()), float) / self.sigma
            except Exception as error:
                if not means_no_value(error):
                    raise
                value = np.full_like(self.data, math.nan)
            self._last = x.tobytes(), value
        return self._last[1]

    def residuals(self, x: Vector) -> Vector:
        residuals: Vector = self.data - self.value(x)
        return residuals

    def cost(self, x: Vector) -> float:
        residuals = self.residuals(x)
        cost = float(residuals @ residuals)
        return cost if math.isfinite(cost) else math.inf

    def run(self, start: Vector, loss: Loss, random: np.random.Generator) -> None:
        """Leaves the answer in `best`, which is always a point where the model has values."""
        start = np.clip(start, self.lower, self.upper)
        self.watch.stage = "fit"
        points = self._around(start, random)
        usable = next((x for x in (start, *points) if self.cost(x) < math.inf), None)
        if usable is None:
            raise NoSolutionError("the model gives an error at the start, and all around it")
        self.best, steps = usable, _STEPS_PER_PARAMETER * len(start)
        self.best = self._polished(self._descended(usable, steps))
        for point in self._around(start, random):
            if not self._is_doubtful(self.best):
                break
            self.watch.stage = "restarts"
            if self.cost(point) < math.inf:
                held = self.best
                try:
                    found = self._descended(point, _RESTART_STEPS)
                finally:
                    self.best = held
                if self.cost(found) < (1 - _REAL_GAIN) * self.cost(held):
                    self.best = self._polished(self._descended(found, steps))
        if loss != "linear":
            self._make_robust(self.best, loss, steps)

    def result(self) -> LeastSquares:
        assert self.best is not None
        x, watch = self.best, self.watch
        value = self.value(x)
        jacobian, error = self.slopes.refined(x, value)
        return LeastSquares(
            x=x,
            fitted=value * self.sigma,
            residuals=self.data - value,
            jacobian=jacobian,
            jacobian_error=error,
            on_bound=tuple(self._held(x, jacobian).tolist()),
            loss=self.loss,
            scale=self.scale,
            settled=not watch.stopped and self._is_stationary(x, jacobian),
            stopped=watch.stopped,
            evaluations=watch.evaluations,
            seconds=watch.seconds,
        )

    def _descended(self, x: Vector, steps: int) -> Vector:
        for _ in range(0, steps, _ROUND):
            x, has_ended = self._round(x)
            if has_ended:
                break
            x = self._across_the_valley(x)
        return x

    def _across_the_valley(self, start: Vector) -> Vector:
        """Full Gauss–Newton steps may rise at first, and so cut the bends of a narrow valley."""
        best = x = start
        for _ in range(_BOLD_STEPS if self.loss == "linear" else 0):
            step, _ = self._gauss_newton(x, self.slopes.at(x, self.value(x)))
            x = np.clip(x + step, self.lower, self.upper)
            if self.cost(x) == math.inf or np.any(np.abs(x - start) > np.abs(start)):
                break  # it has left for another dip, or would change a sign
            best = min(best, x, key=self.cost)
        return best

    def _round(self, start: Vector) -> tuple[Vector, bool]:
        """Some steps of SciPy's method, and whether it has come to its end."""
        from scipy import optimize  # Goal Seek imports this package, and must not wait for SciPy

        # SciPy's first step and its tolerances go by the size of x, so each parameter starts at 1.
        sizes = np.where(start == 0, 1.0, np.abs(start))
        origin = np.where(start == 0, -1.0, 0.0)

        def point(u: Vector) -> Vector:
            return np.clip(origin + u * sizes, self.lower, self.upper)

        def jacobian(u: Vector) -> Vector:
            self.best = x = point(u)  # it is asked for only where a step has gained
            self.watch.best = self.cost(x)
            return -self.slopes.at(x, self.value(x)) * sizes

        try:
            found = optimize.least_squares(
                lambda u: self.residuals(point(u)),
                (start - origin) / sizes,
                jacobian,
                bounds=((self.lower - origin) / sizes, (self.upper - origin) / sizes),
                loss=self.loss,
                f_scale=self.scale,
                ftol=1e-12,
                xtol=1e-12,
                gtol=None,
                max_nfev=_ROUND,
            )
        except (ValueError, np.linalg.LinAlgError):  # the slopes overflowed
            return start, True
        return point(found.x), found.status != 0

    def _polished(self, x: Vector) -> Vector:
        """Near the minimum the sum is flat to rounding, so steps are judged by their shrinking."""
        # SciPy keeps a hair's breadth inside the bounds.
        for bound in (self.lower, self.upper):
            near = np.where(np.abs(x - bound) <= 1e-8 * np.maximum(np.abs(x), 1e-2), bound, x)
            x = near if self._is_no_worse(near, x) else x
        before = math.inf
        for _ in range(_POLISHING_STEPS):
            step, gain = self._gauss_newton(x, self.slopes.at(x, self.value(x)))
            trial = np.clip(x + step, self.lower, self.upper)
            if not gain < 0.8 * before or not self._is_no_worse(trial, x):
                break
            x, before = trial, gain
        return x

    def _is_no_worse(self, new: Vector, old: Vector) -> bool:
        trust = weights(self.residuals(old), self.loss, self.scale)[0]
        was, now = (math.sqrt(trust @ self.residuals(x) ** 2) for x in (old, new))
        return now <= was * (1 + 1e-12) + self._rounding()

    def _rounding(self) -> float:
        """How far rounding alone may move the length of the residuals."""
        return 1e-14 * float(np.linalg.norm(self.data))

    def _held(self, x: Vector, jacobian: Vector) -> NDArray[np.bool_]:
        residuals = self.residuals(x)
        downhill = jacobian.T @ (weights(residuals, self.loss, self.scale)[0] * residuals)
        return ((x <= self.lower) & (downhill < 0)) | ((x >= self.upper) & (downhill > 0))

    def _gauss_newton(self, x: Vector, jacobian: Vector) -> tuple[Vector, float]:
        """The step to the minimum of the linearised model, and how much of the sum it removes."""
        if not np.isfinite(jacobian).all():
            return np.zeros_like(x), math.inf
        residuals = self.residuals(x)
        root = np.sqrt(weights(residuals, self.loss, self.scale)[0])
        scaled, lengths = unit_columns(root[:, None] * jacobian * ~self._held(x, jacobian))
        step = np.linalg.lstsq(scaled, root * residuals, rcond=_RESOLVED)[0]
        return step / lengths, float(np.sum((scaled @ step) ** 2))

    def _is_stationary(self, x: Vector, jacobian: Vector) -> bool:
        # Data of 0, as for a sum of squared cells, leave the terms' size as the only measure.
        rounding = self._rounding() + 1e-14 * float(np.linalg.norm(jacobian * x))
        return self._gauss_newton(x, jacobian)[1] <= _STATIONARY * self.cost(x) + rounding**2

    def _is_doubtful(self, x: Vector) -> bool:
        jacobian = self.slopes.at(x, self.value(x))
        if not self._is_stationary(x, jacobian):
            return True
        variance = float(np.sum((self.data - self.data.mean()) ** 2))
        if self.cost(x) <= self._rounding() ** 2:
            return False
        rank = np.linalg.matrix_rank(unit_columns(jacobian)[0], rtol=100 * _RESOLVED)
        return bool(rank < len(x)) or self.cost(x) > _POOR_FIT * variance > 0

    def _around(self, start: Vector, random: np.random.Generator) -> Iterator[Vector]:
        """Other starts: within the bounds where there are two, or else up to 100 times off."""
        width = self.upper - self.lower
        for number in range(_RESTARTS):
            decades = 2 * (number + 1) / _RESTARTS
            size = np.where(start == 0, random.choice([-1.0, 1.0], len(start)), start)
            scattered = size * 10 ** random.uniform(-decades, decades, len(start))
            inside = self.lower + random.random(len(start)) * width
            yield np.clip(np.where(np.isfinite(width), inside, scattered), self.lower, self.upper)

    def _make_robust(self, x: Vector, loss: Loss, steps: int) -> None:
        """Fit and estimate the scatter in turn, since each needs the other."""
        self.watch.stage, before = "robust fit", math.inf
        for _ in range(_MOST_RESCALINGS):
            scatter = float(np.median(np.abs(self.residuals(x)))) / _MEDIAN_ERROR
            if scatter <= self._rounding() or math.isclose(scatter, before, rel_tol=1e-7):
                break
            self.loss, self.scale, before = loss, _KNEES[loss] * scatter, scatter
            self.best = x = self._polished(self._descended(x, steps))
