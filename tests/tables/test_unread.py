"""In every table, numbers that could be a missing input are not passed over."""

import pytest

from xlthermo import assignments
from xlthermo.classes._roster_columns import COLUMNS
from xlthermo.errors import InputError
from xlthermo.tables import read_records

RUN = "t_hot_in,t_hot_out,t_cold_in,t_cold_out,mass_flow_hot,mass_flow_cold"


@pytest.mark.parametrize(
    ("assignment", "text", "message"),
    [
        ("wall", "material,thickness,dry value\nbrick,0.38,0.56", "'dry value'.*could be k, "),
        ("wall", "material,thickness,k,WLF (W/mK)\nbrick,0.38,,0.56", "'WLF.*could be k,"),
        ("wall", "material,thickness,\nbrick,0.38,0.56", "could be k|3 cells"),
        ("room", "element,area,Rw (m2K/W)\nwall,12,2.5", "'Rw.*could be r_total,"),
        ("exchanger-test", f"{RUN},Fläche (m2)\n80,60,10,30,1,1,2", "'Fläche.*could be area,"),
    ],
    ids=range(5),
)
def test_an_assignments_table(tmp_path, assignment, text, message):
    (tmp_path / "table.csv").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=message):
        assignments.make(assignment, table=tmp_path / "table.csv")


def test_a_roster_refuses_what_may_be_its_variants_and_takes_marks(tmp_path):
    path = tmp_path / "class.csv"
    path.write_text("student,record book,Task no\nA B,210142,7\n", encoding="utf-8")
    with pytest.raises(InputError, match=r"'Task no'.*could be variant"):
        read_records(path, COLUMNS)
    path.write_text("student,record book,Lab 1\nA B,210142,7\n", encoding="utf-8")
    assert read_records(path, COLUMNS)[0]["record_book"] == "210142"
