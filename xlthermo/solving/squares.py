"""Recognising an objective that is a sum of squares, so that least squares can minimise it.

People write one as SUMSQ or SUMXMY2, as the SUM of a column of squares, or with SUMPRODUCT. It may
have fixed weights, and be divided by a count or stand under a root.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlthermo.engine import syntax
from xlthermo.engine.switches import CONSTANT, Dependence
from xlthermo.engine.syntax import Chain, Constant, Operation, UnsupportedError
from xlthermo.engine.tree import Place, Resolved, Tree
from xlthermo.engine.values import Block, Code
from xlthermo.functions import CellError
from xlthermo.xlsx.addresses import Cell

_Numbers = NDArray[np.float64]


class _NoSquares(Exception):
    """A part of the objective is something other than a square."""


class _Context(NamedTuple):
    """Where a part of a formula stands, and the `weight` by which it is multiplied.

    With `arrays`, a range stands for all its values. A part that `is_all` that varies in the
    objective may be under a root, which does not move the minimum.
    """

    cell: Cell
    weight: _Numbers
    arrays: bool
    is_all: bool


class _Square(NamedTuple):
    """The values that `code` gives in `cell` are squared, less those of `less` if there is one."""

    cell: Cell
    code: Code
    less: Code | None
    factor: _Numbers


class Squares:
    """What an objective squares and adds up. Make one with `find`."""

    def __init__(self, dependence: Dependence) -> None:
        self._dependence, self._calculator = dependence, dependence.calculator
        self._squares: list[_Square] = []
        self._open: set[Cell] = set()

    @classmethod
    def find(cls, dependence: Dependence, objective: Cell) -> "Squares | None":
        """None unless the objective rises and falls with a sum of squares."""
        squares = cls(dependence)
        try:
            squares._add_cell(objective, np.ones((1, 1)), is_all=True)
            squares.residuals()
        except (_NoSquares, UnsupportedError, RecursionError, ValueError):
            return None  # a ValueError comes from shapes that do not fit, or from no square at all
        return squares

    def residuals(self) -> _Numbers:
        """The values that are squared, as the sheet now stands. An error is NaN."""
        squares = self._squares
        results = self._run([(each.code, each.cell) for each in squares])
        if len(squares) == self._factors.size and all(type(x) is float for x in results):
            return np.asarray(results * self._factors)  # a column of squares, quickly
        parts = []
        for result, (cell, _, less, factor) in zip(results, squares, strict=True):
            values, skipped = _numbers(result)
            if less:
                others, also_skipped = _numbers(*self._run([(less, cell)]))
                values = values - others.reshape(values.shape)
                skipped = skipped | also_skipped.reshape(values.shape)
            parts.append((np.where(skipped, 0.0, values) * factor).ravel())
        return np.concatenate(parts)

    @cached_property
    def _factors(self) -> _Numbers:
        """Those of the squares that are of one value each."""
        single = (each for each in self._squares if each.factor.size == 1 and not each.less)
        return np.array([each.factor.item() for each in single])

    def _run(self, pieces: Sequence[tuple[Code, Cell]]) -> list[Any]:
        """What each code gives in its cell. They run as one formula, which saves most time."""
        engine, key, results = self._dependence.engine, self._calculator.cells.key, list[Any]()

        def run_all(_: list[Any]) -> float:
            results[:] = [code([key(*cell), {}]) for code, cell in pieces]
            return 0.0

        engine.read(())  # a dynamic array that changes its size starts a new calculator
        if pieces and engine.calculator is self._calculator:
            self._calculator.run(run_all, pieces[0][1])
        return results or [math.nan] * len(pieces)

    def _fixed(self, node: Tree, at: _Context) -> _Numbers:
        """The values of a part that does not vary."""
        if isinstance(node, Constant) and type(node.value) is float:
            return np.array([[node.value]])
        values, skipped = _numbers(*self._run([(self._code(node, at), at.cell)]))
        return np.where(skipped, 0.0, values)

    def _code(self, node: Tree, at: _Context) -> Code:
        return self._calculator.compiler.formula(node, arrays=at.arrays)

    def _varies(self, node: Tree, at: _Context) -> bool:
        return self._dependence.degree(node, at.cell) != CONSTANT

    def _add_cell(self, cell: Cell, weight: _Numbers, *, is_all: bool) -> None:
        formula = self._calculator.formulas.get(cell)
        if not formula or cell in self._open or cell in self._dependence.changing:
            raise _NoSquares
        self._open.add(cell)
        at = _Context(cell, weight, bool(formula.area), is_all)
        self._add(self._dependence.tree(cell), at)
        self._open.remove(cell)

    def _add(self, node: Tree, at: _Context) -> None:
        """Add the squares of which `node` is the sum. What does not vary cannot matter."""
        if not self._varies(node, at):
            return
        match node:
            case Place():
                self._add_range(node, at)
            case Resolved():
                self._add(node.node, at._replace(arrays=True))
            case Chain(rank=syntax.SUM):
                signed = zip(("+", *node.operators), node.operands, strict=True)
                terms = [(sign, term) for sign, term in signed if self._varies(term, at)]
                if any(sign != "+" for sign, _ in terms):
                    raise _NoSquares
                for _, term in terms:
                    self._add(term, at._replace(is_all=at.is_all and len(terms) == 1))
            case Chain(rank=syntax.PRODUCT):
                self._add_product(node.operands, ("*", *node.operators), at)
            case Chain(rank=syntax.POWER, operands=(base, power)):
                self._add_power(base, power, at)
            case Operation():
                self._add_function(node, at)
            case _:
                raise _NoSquares

    def _add_function(self, node: Operation, at: _Context) -> None:
        if node.name in ("SUM", "AVERAGE", "SUMSQ", "SUMXMY2", "SUMPRODUCT"):
            if at.weight.size > 1 or (node.name == "AVERAGE" and not at.is_all):
                raise _NoSquares
            at = at._replace(arrays=True, is_all=False)
        match node.name, node.args:
            case "(" | "SUM" | "AVERAGE", terms:
                for term in terms:
                    self._add(term, at)
            case "SUMSQ", bases:
                for base in bases:
                    self._add_square(base, at)
            case "SUMXMY2", (base, less):
                self._add_square(base, at, less)
            case "SUMPRODUCT", factors:
                self._add_product(factors, ["*"] * len(factors), at)
            case "POWER", (base, power):
                self._add_power(base, power, at)
            case "SQRT", (base,):
                self._add_power(base, Constant(0.5), at)
            case "IF", (test, *branches) if not self._varies(test, at):
                chosen = self._fixed(test, at) != 0
                for branch, is_taken in zip(branches, (chosen, ~chosen), strict=False):
                    if is_taken.any():
                        self._add(branch, at._replace(weight=at.weight * is_taken))
            case _:
                raise _NoSquares

    def _add_range(self, place: Place, at: _Context) -> None:
        area = place.at(at.cell.row, at.cell.column)
        weights = np.broadcast_to(at.weight, area.shape)
        for cell in self._dependence.varying_in(area):
            formula = self._calculator.formulas.get(cell)
            filled = formula.area if formula and formula.area else cell.area
            if area.overlap(filled) != filled:
                raise _NoSquares  # only a part of an array formula
            if cell == filled.first:
                top, left = cell.row - area.top, cell.column - area.left
                height, width = filled.shape
                weight = weights[top : top + height, left : left + width]
                self._add_cell(cell, weight, is_all=at.is_all and area.size == 1)

    def _add_product(self, factors: Sequence[Tree], signs: Sequence[str], at: _Context) -> None:
        varying, weight = [], at.weight
        for factor, sign in zip(factors, signs, strict=True):
            if not self._varies(factor, at):
                with np.errstate(all="ignore"):
                    weight = weight * self._fixed(factor, at) ** (1 if sign == "*" else -1)
            elif sign == "*":
                varying.append(factor)
            else:
                raise _NoSquares
        if not np.all(np.isfinite(weight) & (weight >= 0)):
            raise _NoSquares
        at = at._replace(weight=weight)
        if len(varying) == 1:
            self._add(varying[0], at)
        elif len(varying) == 2 and varying[0] == varying[1]:
            self._add_square(varying[0], at)
        else:
            raise _NoSquares

    def _add_power(self, base: Tree, power: Tree, at: _Context) -> None:
        exponent = np.nan if self._varies(power, at) else self._fixed(power, at).item()
        if exponent == 2:
            self._add_square(base, at)
        elif exponent == 0.5 and at.is_all:
            self._add(base, at)
        else:
            raise _NoSquares

    def _add_square(self, base: Tree, at: _Context, less: Tree = None) -> None:
        subtracted = None if less is None else self._code(less, at)
        self._squares.append(_Square(at.cell, self._code(base, at), subtracted, np.sqrt(at.weight)))


def _numbers(result: Any) -> tuple[_Numbers, NDArray[np.bool_]]:
    """A value or an array as numbers, and where it has a blank or a text, which sums pass over."""
    block = Block.of(result)
    values = block.filled()
    numbers = [value if isinstance(value, float | bool) else math.nan for value in values]
    skipped = [not isinstance(value, float | bool | CellError) for value in values]
    return np.array(numbers, float).reshape(block.shape), np.reshape(skipped, block.shape)
