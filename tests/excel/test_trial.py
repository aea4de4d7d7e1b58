"""The steps of `doctor --excel`: they pass in the model, and each notices a wrong Excel."""

import pytest

from tests.excel.simulated.library import use_small_library
from xlthermo.excel import trial, trial_steps

pytestmark = pytest.mark.slow

STEPS = trial_steps.EVERYWHERE | trial_steps.ON_WINDOWS | trial_steps.WITH_LAMBDA


@pytest.mark.parametrize("topic", STEPS)
def test_a_step_passes_and_closes_its_workbooks(excel, book, monkeypatch, topic):
    use_small_library(monkeypatch.setattr)
    finding = trial.tried(book, topic, STEPS[topic])
    assert not finding.cure, finding.text
    assert len(excel.app.workbooks()) == 2
    assert excel.is_at_rest()


def test_a_refuted_assumption_is_reported(excel, book):
    excel.addin_wins = True
    finding = trial.tried(book, "Add LAMBDAs", STEPS["Add LAMBDAs"])
    assert "calls the add-in's function rather than a LAMBDA" in finding.text
    assert "bug report" in finding.cure


def test_a_value_that_excel_does_not_share_is_named(excel, book, monkeypatch):
    monkeypatch.setattr(trial_steps.library, "build", trial_steps.model)  # which stores zeros
    assert "Trial!B1 is 1, not 0" in trial.tried(book, "Library", STEPS["Library"]).text
