"""The figures of an uncertainty study, and the words for them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from xlthermo.solving import Term
from xlthermo.studies.actions import Seek, Solve
from xlthermo.studies.model import Watched
from xlthermo.studies.propagation import COVERAGE, Budget, Sampled
from xlthermo.studies.spreads import Correlation, Distribution, Spread
from xlthermo.xlsx.captions import Caption
from xlthermo.xlsx.number_formats import fitting, shown

_NOISE = 1e-11  # of a value: a smaller uncertainty is rounding, and earns no further digits


class Uncertain(NamedTuple):
    """An input with its spread, as it was given and as it was understood."""

    spread: Spread
    caption: Caption
    distribution: Distribution

    @property
    def number_format(self) -> str:
        """The cell's own, with more decimals if the spread needs them."""
        shape = self.distribution
        exact = fitting(self.caption.number_format, [shape.mean, shape.sd], shape.sd / 10)
        plain = fitting(self.caption.number_format, [shape.mean, shape.sd], shape.sd)
        digits = (shown(shape.sd, code).rstrip("%").rstrip("0.") for code in (exact, plain))
        return plain if len(set(digits)) == 1 else exact


class Output(NamedTuple):
    """A watched cell's first-order budget, and its samples if it has any."""

    caption: Caption
    budget: Budget
    sampled: Sampled | None

    @property
    def agrees(self) -> bool | None:
        """Whether Monte Carlo bears the first-order result out; None if it did not run."""
        return self.sampled.agrees if self.sampled else None

    @property
    def number_format(self) -> str:
        """The cell's own, with more decimals if two digits of the uncertainty need them."""
        value = self.budget.value
        size = self.budget.standard_uncertainty
        if self.sampled and size < self.sampled.sd / 10:
            size = self.sampled.sd
        step = size / 10 if size > _NOISE * abs(value) else 0.0
        return fitting(self.caption.number_format, [value] if abs(value) > size else [size], step)

    def ranked(self) -> list[int]:
        """The inputs, from the one that matters most."""
        sizes = self.budget.contributions
        return sorted(range(len(sizes)), key=lambda i: -abs(sizes[i]))

    def headline(self) -> str:
        """The value with its standard uncertainty, and the 95 % interval."""
        budget, code, caption = self.budget, self.number_format, self.caption
        value, size = shown(budget.value, code), caption.quantity(budget.standard_uncertainty, code)
        words = f"{caption.short} = {value} ± {size} (standard uncertainty)."
        if self.sampled:
            ends = (
                f"{shown(self.sampled.low, code)} and {caption.quantity(self.sampled.high, code)}"
            )
            return f"{words} 95 % of the samples lie between {ends}."
        return f"{words} The 95 % interval is {self._first_order_interval()}."

    def disagreement(self) -> str:
        """The warning for an output on which the two methods do not agree."""
        assert self.sampled
        budget, run, code = self.budget, self.sampled, self.number_format
        first = f"{shown(budget.value, code)} ± {shown(budget.standard_uncertainty, code)}"
        second = f"{shown(run.mean, code)} ± {shown(run.sd, code)}"
        cause = "the model is not linear over these spreads, so trust the Monte Carlo figures"
        return (
            f"first order and Monte Carlo disagree on {self.caption}: the one gives {first} "
            f"({self._first_order_interval()}), the other {second} ({shown(run.low, code)} to "
            f"{shown(run.high, code)}); {'some samples failed' if run.failed else cause}"
        )

    def _first_order_interval(self) -> str:
        value, reach = self.budget.value, COVERAGE * self.budget.standard_uncertainty
        return " to ".join(shown(value + x, self.number_format) for x in (-reach, reach))


@dataclass(frozen=True)
class Figures:
    """All that an uncertainty study found. `terms` is what it was computed from."""

    inputs: Sequence[Uncertain]
    correlations: Sequence[Correlation]
    watched: Watched
    outputs: Sequence[Output]
    samples: int
    seed: int
    each: Solve | Seek | None
    terms: Sequence[Term]
    warnings: Sequence[str]
