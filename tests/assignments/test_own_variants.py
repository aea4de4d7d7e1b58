import openpyxl
import pytest

from tests.support.workbooks import load, saved
from xlthermo import assignments
from xlthermo.errors import InputError

pytestmark = pytest.mark.slow


@pytest.fixture
def make(tmp_path):
    def make(text, variant, **options):
        path = tmp_path / "variants.csv"
        path.write_text(text, encoding="utf-8")
        return assignments.make("buried-pipes", variant, table=path, **options).inputs

    return make


def test_a_table_is_laid_over_the_course(make):
    text = "Варіант;Глибина закладання осей, см;k_soil;t_air;Примітка\nА;180;1,2;-5;x\n07;190;;;\n"
    inputs = make(text, "а")
    assert [inputs[name] for name in ("depth", "k_soil", "t_air", "spacing")] == [
        1.8,
        1.2,
        -5,
        0.65,
    ]
    inputs = make(text, "123407", inputs={"spacing": 0.9})
    assert [inputs[name] for name in ("depth", "d_supply", "spacing")] == [1.9, 0.377, 0.9]


def test_a_table_by_digit_and_a_setting_over_it(make):
    text = "last_digit,depth,spacing\n3,2,1\n4,2.5,1\n"
    inputs = make(text, "94", inputs={"spacing": 1.1})
    assert (inputs["depth"], inputs["spacing"], inputs["t_ground"]) == (2.5, 1.1, 4.7)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("variant,dept\n1,2", "unknown column 'dept'; did you mean 'depth'"),
        ("variant,depth\n2,2\n3,2", "no row for '1': it has 2, 3"),
        ("variant,depth\n1,2\n01,3", "rows 2 and 3 are both 1"),
        ("variant,depth,Depth of the axes\n1,2,3", "depth more than once"),
        ("variant,depth\n1,deep", "depth: 'deep' is not a number"),
        ("variant,depth,kind of lagging\n1,2,foam", "unknown column 'kind of lagging'"),
        ("variant,,depth\n1,3,2", "row 2: '3' has no heading"),
        ("depth,spacing\n1,2", "no variant table"),
    ],
)
def test_refusals(make, text, cause):
    with pytest.raises(InputError, match=cause):
        make(text, "1")


@pytest.mark.parametrize("lang", ["en", "uk"])
def test_an_edited_template(tmp_path, lang):
    workbook = load(assignments.template("buried-pipes", lang=lang).to_bytes())
    for row in workbook.worksheets[-2].iter_rows(min_col=2):
        if [cell.value for cell in row[:2]] == [3, 0.273]:
            row[3].value = 1.85
        if [cell.value for cell in row[:2]] == [5, 90]:
            row[6].value = 1.3
    path = tmp_path / "edited.xlsx"
    path.write_bytes(saved(workbook))
    inputs = assignments.make("buried-pipes", "53", table=path).inputs
    assert (inputs["depth"], inputs["k_soil"], inputs["t_ground"]) == (1.85, 1.3, 2.3)
    untouched = assignments.make("buried-pipes", "42", table=path)
    assert untouched.to_bytes() == assignments.make("buried-pipes", "42").to_bytes()


NO_TABLES = ("air-handling", "boiler", "building-examples")


@pytest.mark.parametrize("name", NO_TABLES)
def test_a_template_with_no_variants_is_no_table(tmp_path, name):
    assignments.template(name).save(tmp_path / "template.xlsx")
    with pytest.raises(InputError, match="has no variant table"):
        assignments.make(name, table=tmp_path / "template.xlsx")


# A list of steam consumers starts a plant of the user's own, which lacks the example's turbines.
@pytest.mark.parametrize("name", sorted({*assignments.names()} - {*NO_TABLES, "steam-system"}))
def test_an_untouched_template_changes_nothing(tmp_path, name):
    assignments.template(name, lang="uk").save(tmp_path / "template.xlsx")
    results = assignments.make(name, table=tmp_path / "template.xlsx").results
    assert results == pytest.approx(assignments.make(name).results)


def workbook_of(path, rows, merges):
    workbook = openpyxl.Workbook()
    for row in rows:
        workbook.active.append(row)
    for area in merges:
        workbook.active.merge_cells(area)
    workbook.save(path)
    return path


@pytest.mark.parametrize(
    "text",
    [
        "variant;depth, m;k_soil\n1, 2;1,95;1,4\n3, 4;1,8;1,25",
        "variant;depth, m;k_soil\n1,2;1,95;1,4\n21-0142;1,8;1,25",
        "variant,depth,k_soil\n1–5,1.95,1.4\n6-10,1.8,1.25",
        "variant,depth,k_soil\n1.0,1.8,1.25\n2.00,1.95,1.4",
        "Остання цифра шифру;depth;k_soil\n0 і 1;1,8;1,25\n2…4, 9;1,95;1,4",
        "variant;depth;k_soil\nVariants 1 2;1,95;1,4",
        "variant;depth;k_soil\n1 to 3;1,95;1,4",
        "variant;depth;k_soil\nз 1 по 3;1,95;1,4",
        "variant;depth;k_soil\n1/2;1,95;1,4",
        "variant;2\ndepth;1,95\nk_soil;1,4",
        "variant;1;2\ndepth, m;1,8;1,95\nk_soil;1,25;1,4",
        "Table 1\n;Variant 1;Variant 2\ndepth, cm;180;195\n\nk_soil;1,25;1,4",
        "№;Величина;Позначення;Одиниця;Варіант;\n;;;;0, 1;2, 3\n1;depth;h;мм;1800;1950\n"
        "2;k_soil;λ;;1,25;1,4",
        "last digit;1;2\ndepth;1,8;1,95\n\nprevious digit;0;1\nk_soil;1,4;1,25",
        "variant;Dimensions, mm;;k_soil\n;depth;spacing;\n2;1950;700;1,4",
    ],
)
def test_variants_as_textbooks_print_them(make, text):
    inputs = make(text, "2")
    assert (inputs["depth"], inputs["k_soil"]) == pytest.approx((1.95, 1.4))


def test_merged_cells_in_a_table_of_variants(tmp_path):
    down = [
        ["variant", "Sizes, mm"],
        [None, "depth", "d_supply", "d_return"],
        [1, 1950, 273, 219],
        [2, None, 325],
    ]
    across = [["Input", "Variant"], [None, 1, 2], ["depth", 1.95], ["d_supply", 0.273, 0.325]]
    across.append(["d_return", 0.219])
    named = [["variant", "Trench", "d_supply", "d_return"], [None, "depth, cm", "δ", "d, mm"]]
    for rows, merges in (
        ([*named, [2, 195, 0.325, 325]], ["A1:A2"]),
        (down, ["A1:A2", "B1:D1", "B3:B4", "C4:D4"]),
        (across, ["A1:A2", "B1:C1", "B3:C3", "C4:C5"]),
    ):
        table = workbook_of(tmp_path / f"{len(rows)}.xlsx", rows, merges)
        inputs = assignments.make("buried-pipes", "2", table=table).inputs
        assert [inputs[name] for name in ("depth", "d_supply", "d_return")] == pytest.approx(
            [1.95, 0.325, 0.325]
        )


def test_lists_that_overlap_are_refused(make):
    with pytest.raises(InputError, match="rows 2 and 3 are both 5"):
        make("variant,depth\n1-5,2\n5-9,3", "5")


def test_a_blank_under_a_value_is_reported_and_a_dash_is_not(tmp_path):
    (table := tmp_path / "v.csv").write_text("variant,depth,k_soil\n1,1.95,1.2\n2,,-", "utf-8")
    made = assignments.make("buried-pipes", "2", table=table)
    assert made.inputs["depth"] == 1.5
    assert made.warnings == ["v.csv, row 3: depth is empty, so the course's is used"]
