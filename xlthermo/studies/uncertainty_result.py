"""What an uncertainty study found, as words, as JSON and as a sheet."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from xlthermo.studies.model import Model
from xlthermo.studies.page import Page
from xlthermo.studies.study import Result, aligned
from xlthermo.studies.uncertainty_figures import Figures, Output
from xlthermo.studies.uncertainty_page import uncertainty_page
from xlthermo.xlsx.number_formats import shown

_INPUTS_SHOWN = 10


@dataclass(frozen=True)
class Propagated(Figures, Result):
    """The result of an `Uncertainty`: one of `outputs` for each watched cell."""

    def lines(self) -> list[str]:
        lines = []
        for output in self.outputs:
            lines += [f"{output.caption.cell}: {output.headline()}", *self._budget(output)]
            if run := output.sampled:
                mean, sd = (shown(x, output.number_format) for x in (run.mean, run.sd))
                count = self.samples - run.failed
                lines.append(f"  Monte Carlo, {count:,} samples: mean {mean}, sd {sd}")
        return lines

    def as_dict(self) -> dict[str, Any]:
        inputs = {
            spread.reference: caption.as_dict()
            | {"distribution": shape.shape, "mean": shape.mean, "sd": shape.sd}
            for spread, caption, shape in self.inputs
        }
        return {
            "outputs": self.watched.keyed(list(map(self._as_dict, self.outputs))),
            "inputs": inputs,
            "correlations": [vars(each) for each in self.correlations],
            "samples": self.samples,
            "seed": self.seed,
            "warnings": list(self.warnings),
        }

    def pages(self, model: Model, names: Sequence[str]) -> list[Page]:
        return [uncertainty_page(self, model, names[0])]

    def _budget(self, output: Output) -> list[str]:
        rows, budget = [["input", "sd", "effect", "share"]], output.budget
        for i in output.ranked()[:_INPUTS_SHOWN]:
            each = self.inputs[i]
            sd = each.caption.quantity(each.distribution.sd, each.number_format)
            effect = shown(budget.contributions[i], output.number_format)
            rows.append([str(each.caption), sd, effect, shown(budget.shares[i], "0.0%")])
        return aligned(rows, left=[0])

    def _as_dict(self, output: Output) -> dict[str, Any]:
        budget, run = output.budget, output.sampled
        references = [each.spread.reference for each in self.inputs]
        return {
            **output.caption.as_dict(),
            "value": budget.value,
            "standard_uncertainty": budget.standard_uncertainty,
            "shares": dict(zip(references, budget.shares, strict=True)),
            "sensitivities": dict(zip(references, budget.sensitivities, strict=True)),
            **{key: getattr(run, key, None) for key in ("mean", "sd", "low", "high")},
            "failed_samples": run.failed if run else self.samples,
            "methods_agree": output.agrees,
        }
