"""NIST's Statistical Reference Datasets for nonlinear regression, as data and as workbooks."""

import re
from dataclasses import dataclass

import numpy as np

from tests.support.saved import workbook

_FUNCTIONS = {"exp": np.exp, "sin": np.sin, "cos": np.cos, "atan": np.arctan, "pi": np.pi}


@dataclass
class Problem:
    """`table` has a row for each parameter: two starts, the certified value and its deviation."""

    name: str
    expression: str
    table: np.ndarray
    y: np.ndarray
    x: dict

    @classmethod
    def read(cls, path):
        text = path.read_text()
        left, right = re.search(r"^\s*(y|log\[y\])\s*=(.*?)\+\s*e\s*$", text, re.S | re.M).groups()
        expression = "".join(right.split()).translate(str.maketrans("[]", "()"))
        table = np.array([row.split() for row in re.findall(r"^\s*b\d+ *=(.*)", text, re.M)], float)
        heading, *rows = text.rpartition("Data:")[2].strip().splitlines()
        y, *x = np.array([row.split() for row in rows], float).T
        return cls(
            path.stem,
            expression.replace("arctan", "atan"),
            table,
            np.log(y) if left != "y" else y,
            dict(zip(heading.split()[1:], x, strict=True)),
        )

    def model(self, b):
        parameters = {f"b{number}": value for number, value in enumerate(b, 1)}
        return eval(self.expression, _FUNCTIONS | self.x | parameters)

    def workbook(self, start):
        """The data are in column A, the model in D, and the parameters in F."""
        # Excel takes -x^2 for (-x)^2.
        formula = self.expression.replace("(-(", "(-1*(").replace("**", "^").upper()
        formula = re.sub(r"B(\d)", r"$F$\1", formula).replace("PI", "PI()")
        cells = {f"F{number}": value for number, value in enumerate(self.table[:, start], 1)}
        for row, y in enumerate(self.y, 1):
            cells[f"A{row}"], text = y, formula
            for column, (name, values) in zip("BC", self.x.items(), strict=False):
                cells[f"{column}{row}"] = values[row - 1]
                text = re.sub(rf"\b{name.upper()}\b", f"{column}{row}", text)
            cells[f"D{row}"] = f"={text}"
        return workbook(cells)

    def digits(self, values, errors):
        """The right digits in the worst parameter, and in the worst standard error."""
        with np.errstate(all="ignore"):
            wrong = np.abs(np.array([values, errors], float).T / self.table[:, 2:] - 1)
            return np.clip(np.nan_to_num(-np.log10(wrong), nan=0), 0, 11).min(axis=0)
