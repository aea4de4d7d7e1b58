"""What to do with each line: replace its insulation, or keep it as it is."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlthermo.assignments.pipe_insulation._solving import Pipe, Solved, Workings
from xlthermo.recording.expr import Span, Values, where

#: A surface may be this far beyond its limit, K, and a thickness this much greater, m, by rounding.
_KELVINS, _METRES = 0.01, 1e-6


class Proposal(NamedTuple):
    """Columns: each line's state after the work, and what the work saves a year and costs.

    `pays` is 1 where the saving exceeds the yearly charge on the investment. `needed` is 1 where it
    does not, but the surface burns or sweats as it is. A line with neither is kept.
    """

    thickness: Span
    q: list[Values]
    t_surface: list[Values]
    saving: list[Values]
    investment: list[Values]
    pays: Span
    needed: Span


def burns(pipe: Pipe, t_surface: Values) -> Values:
    """Whether a hot line's surface is above the safe temperature."""
    return (pipe.t_fluid >= pipe.t_air) & (t_surface > pipe.t_limit + _KELVINS)


def sweats(pipe: Pipe, t_surface: Values) -> Values:
    """Whether a cold line's surface is below the dew point."""
    return (pipe.t_fluid < pipe.t_air) & (t_surface < pipe.t_limit - _KELVINS)


def propose(
    work: Workings,
    pipes: Sequence[Pipe],
    lengths: Span,
    now: Solved,
    economic: Span,
    least: Span,
    *,
    always: bool = False,
) -> Proposal:
    """Weigh the best new insulation against the present one, which is paid for already.

    With `always`, a line gets any thicker insulation, whether that pays or not.
    """
    best = [
        np.maximum(x, np.minimum(np.maximum(a, b), work.stock[-1]))
        for x, a, b in zip(now.thickness, economic, least, strict=True)
    ]
    new, rows = work.solve("section.replaced", pipes, best), range(len(pipes))
    work.page.section("section.work")
    table = work.page.table(len(pipes), numbered=True, wrap=False)
    savings = [pipes[i].worth * (abs(now.q[i]) - abs(new.q[i])) for i in rows]
    saving = table.column("column.saving", "", "$/(m·year)", savings)
    outlays = [work.prices.capital(pipes[i].d, new.thickness[i]) for i in rows]
    outlay = table.column("column.investment", "", "$/m", outlays)
    thicker = [new.thickness[i] > now.thickness[i] + _METRES for i in rows]
    paying = [thicker[i] & (saving[i] > work.prices.rate * outlay[i]) for i in rows]
    gains = [where(x, 1, 0) for x in (thicker if always else paying)]
    pays = table.column("work.pays", "", "", gains, digits=0)
    faults = [burns(p, t) | sweats(p, t) for p, t in zip(pipes, now.t_surface, strict=True)]
    duties = [where(thicker[i] & faults[i], 1 - pays[i], 0) for i in rows]
    needed = table.column("work.needed", "", "", duties, digits=0)

    def either(replaced: Values, kept: Values) -> list[Values]:
        return [where(pays[i] + needed[i] > 0, replaced[i], kept[i]) for i in rows]

    def if_replaced(per_metre: Span) -> list[Values]:
        return either([per_metre[i] * lengths[i] for i in rows], [0] * len(pipes))

    return Proposal(
        table.column("column.thickness_proposed", "", "m", either(new.thickness, now.thickness)),
        either(new.q, now.q),
        either(new.t_surface, now.t_surface),
        if_replaced(saving),
        if_replaced(outlay),
        pays,
        needed,
    )
