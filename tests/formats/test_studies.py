"""Study sheets as format 3 saved them. The file is never regenerated.

Its model is the cost price/thickness + 100·thickness, with a price of 4.
"""

import math
from pathlib import Path

import pytest

from xlthermo import studies


@pytest.mark.slow
def test_each_study_is_read_and_run_again():
    results = studies.refresh(Path(__file__).with_name("3") / "studies.xlsx").results
    assert list(results) == ["Answer", "Solved", "Sought", "Cases", "Uncertainty"]
    assert results["Answer"].as_dict()["objective"] == pytest.approx(41)  # at the bound, 0.25
    assert results["Solved"].output(0) == pytest.approx([0.1, 0.45], rel=1e-6)
    assert results["Sought"].output(0) == pytest.approx([0.5, 0.25])
    cases = results["Cases"].as_dict()["cases"]
    assert [(x["name"], x["outputs"]["cost"]) for x in cases] == [("low", 54), ("high", 37)]
    spread = results["Uncertainty"].as_dict()
    by_price, by_thickness = 0.2 / 0.25, (100 - 4 / 0.25**2) * 0.1 / math.sqrt(12)
    variance = by_price**2 + by_thickness**2 + by_price * by_thickness
    found = spread["outputs"]["cost"]["standard_uncertainty"]
    assert (found**2, spread["samples"], spread["seed"]) == (pytest.approx(variance, 1e-5), 20, 3)
