"""What a sweep found: its cases, as words, as JSON and as a sheet."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from xlthermo.studies.model import Model
from xlthermo.studies.page import Page
from xlthermo.studies.study import Result, aligned, for_json
from xlthermo.studies.sweep_page import sweep_page
from xlthermo.studies.sweep_table import SweepTable
from xlthermo.xlsx.number_formats import shown

_ROWS_SHOWN = 40


@dataclass(frozen=True)
class Swept(SweepTable, Result):
    """The result of a `Sweep`. `rows` has each case's inputs, and `cases` what it gave."""

    warnings: Sequence[str]

    @property
    def failure(self) -> str:
        if not all(case.failed for case in self.cases):
            return ""
        return f"no case has a result; the first: {self.cases[0].message}"

    def lines(self) -> list[str]:
        columns = [each.caption for each in self.inputs] + self.watched.captions
        formats = self.formats
        count, half = len(self.rows), _ROWS_SHOWN // 2
        chosen = (
            range(count) if count <= _ROWS_SHOWN else [*range(half), *range(count - half, count)]
        )
        table = [[x.heading for x in columns] + [""], [str(x.cell) for x in columns] + [""]]
        for i in chosen:
            values = (*self.rows[i], *self.cases[i].outputs)
            table.append([*map(shown, values, formats), self.remark(i)])
        if self.names:
            names = [shown(self.names.values[i], self.names.caption.number_format) for i in chosen]
            for row, name in zip(table, [self.names.caption.label, "", *names], strict=True):
                row.insert(0, name)
        lines = aligned(table, left=[len(table[0]) - 1, *[0] * bool(self.names)])
        if count > _ROWS_SHOWN:
            lines.insert(2 + half, f"  ... {count - _ROWS_SHOWN} more: see --json, or the sheet")
        return [*lines, *self.findings()]

    def as_dict(self) -> dict[str, Any]:
        references = [each.vary.reference for each in self.inputs]
        cases = []
        for i, (row, case) in enumerate(zip(self.rows, self.cases, strict=True)):
            entry: dict[str, Any] = {"name": for_json(self.names.values[i])} if self.names else {}
            entry |= {
                "inputs": dict(zip(references, row, strict=True)),
                "outputs": self.watched.keyed(list(map(for_json, case.outputs))),
                "status": case.status,
                "message": case.message,
            }
            if self.is_solved:
                entry["binding"] = [limit.state.name for limit in case.binding]
                entry["binding_changed"] = i in self.turns
            cases.append(entry)
        cells = {each.vary.reference: each.caption.as_dict() for each in self.inputs}
        cells |= self.watched.keyed([caption.as_dict() for caption in self.watched.captions])
        failed = sum(case.failed for case in self.cases)
        return {"cases": cases, "failed": failed, "cells": cells, "warnings": list(self.warnings)}

    def pages(self, model: Model, names: Sequence[str]) -> list[Page]:
        return [sweep_page(self, self.warnings, model, names[0])]
