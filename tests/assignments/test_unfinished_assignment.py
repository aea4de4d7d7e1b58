"""The errors that someone meets while writing an assignment name the file and the cure."""

import pytest

from xlthermo import data
from xlthermo.assignments.framework import making
from xlthermo.assignments.framework.variants import VariantRow
from xlthermo.cli.assignments import show
from xlthermo.errors import InputError
from xlthermo.layout import Book, Labels


def test_missing_labels_do_not_hide_the_other_assignments(monkeypatch, capsys, tmp_path):
    real = making.labels
    missing = tmp_path / "wall.toml"
    monkeypatch.setattr(
        making, "labels", lambda x: Labels("en", missing) if x == "wall" else real(x)
    )
    show()
    listed = capsys.readouterr().out
    assert "gas-turbine" in listed
    assert "the labels are missing" in listed


@pytest.mark.parametrize(
    ("written", "key", "message"),
    [
        ("", "depth", r"'depth' is missing: add depth = \[.* to .*mine.toml"),
        ("", "says.depth", r"add depth = .* under \[says\] to .*mine.toml"),
        ('depth = ["Depth"]', "depth", r"no text in uk: write it as depth = .*mine.toml"),
        ('depth = "Depth"', "depth", "no text in uk"),
        ("depth = [Depth]", "depth", "mine.toml must be TOML"),
    ],
)
def test_a_faulty_label(tmp_path, written, key, message):
    (tmp_path / "mine.toml").write_text(written, encoding="utf-8")
    with pytest.raises(InputError, match=message):
        Labels("uk", tmp_path / "mine.toml")(key)


def test_a_missing_table():
    with pytest.raises(InputError, match=r"create .*variants\.csv"):
        data.load("my_course/variants")


def test_a_missing_example_row_or_column():
    table = data.DataTable("my_course/variants", ({"last_digit": 1.0, "depth": 2.0},))
    with pytest.raises(InputError, match=r"variants\.csv .* example in its column last_digit"):
        VariantRow(Book(Labels("en")), table, "example", None, None, {})
    with pytest.raises(InputError, match=r"variants\.csv has no column width"):
        VariantRow(Book(Labels("en")), table, 1.0, None, None, {})["width"]
