"""`xlthermo list`, `make` and `template`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from xlthermo.cli._console import print_rows
from xlthermo.cli._options import (
    Addin,
    AssignmentName,
    Lang,
    Settings,
    UserTable,
    check_output,
    parse_settings,
)
from xlthermo.errors import InputError

Variant = Annotated[str, typer.Option(help="'example', or a variant: see `xlthermo list NAME`.")]
Output = Annotated[
    Path | None,
    typer.Option("--output", "-o", help="The .xlsx to write; by default a new file here."),
]
Units = Annotated[str, typer.Option(metavar="si|us", help="For the workbooks that have both.")]
Encoding = Annotated[
    str | None, typer.Option(help="Of a CSV file, such as cp1251, if it is not detected.")
]
_REPORT = "Report"
Report = Annotated[
    bool,
    typer.Option(
        "--report",
        help="Add a title page, the aim, conclusions and references.",
        rich_help_panel=_REPORT,
    ),
]
#: A field of the title page. It implies --report.
TitleField = Annotated[str, typer.Option(help="For the title page.", rich_help_panel=_REPORT)]
Work = Annotated[
    str,
    typer.Option(
        help="For the title page: the work's number, or its kind and number.",
        rich_help_panel=_REPORT,
    ),
]
Style = Annotated[
    Path | None,
    typer.Option(
        help="A department's .docx, whose styles, margins and title page a Word report takes.",
        rich_help_panel=_REPORT,
    ),
]
_Written = Annotated[
    Path | None,
    typer.Option(
        "--output",
        "-o",
        help="The .xlsx to write, or the report as .docx or .pdf; by default a new workbook here.",
    ),
]
_Live = Annotated[
    bool,
    typer.Option("--live", help="Let the optimum follow the inputs; needs Excel 365 or 2024."),
]
_Student = Annotated[str, typer.Option("--student", "--author", help="Who did the work.")]
_Group = Annotated[
    str,
    typer.Option("--group", "--project", help="The student's group, or the engineer's project."),
]
_University = Annotated[
    str,
    typer.Option("--university", "--company", help="For the title page.", rich_help_panel=_REPORT),
]
_Lecturer = Annotated[
    str,
    typer.Option("--lecturer", "--checker", help="Who checks the work.", rich_help_panel=_REPORT),
]


def register(app: typer.Typer) -> None:
    app.command("list")(show)
    app.command()(make)
    app.command()(template)


def show(
    assignment: Annotated[str | None, typer.Argument(help="Such as buried-pipes.")] = None,
    variant: Variant = "example",
) -> None:
    """List the ready workbooks, or one's variants, inputs and results."""
    from xlthermo.assignments.framework import making
    from xlthermo.assignments.framework.case import Request, only_example

    if assignment is None:
        _list_all()
        return
    found = making.find(assignment)
    case = making.declare(assignment, Request(variant))
    print(f"{found.name}: {case.book.text('title')}\n\nVariants: {found.variants}")
    or_template = "" if found.parse_variant is only_example else ", or an edited template"
    print(f"--table: {found.table or f'your own variants{or_template}'}")
    for title, cells in (("Inputs", case.book.inputs), ("Results", case.book.results)):
        print(f"\n{title} ({case.variant})")
        print_rows((name, cell.value, cell.unit, cell.label) for name, cell in cells.items())


def _list_all() -> None:
    from xlthermo.assignments.framework import making

    plant: list[tuple[str, str]] = []
    courses: list[tuple[str, str]] = []
    for name in making.names():
        try:
            title, is_course = str(making.labels(name)("title")), making.find(name).course
        except Exception as error:  # one that is still being written must not hide the others
            title, is_course = f"(cannot be made: {error})", True
        (courses if is_course else plant).append((name, title))
    print("Your workbook")
    print("  `xlthermo --help` lists what works on it; `xlthermo assign` makes it an assignment.")
    for heading, rows in (("The plant", plant), ("Teaching", courses)):
        print(f"\n{heading}")
        print_rows(rows)


def make(
    assignment: AssignmentName,
    variant: Variant = "example",
    settings: Settings = None,
    table: UserTable = None,
    lang: Lang = "en",
    addin: Addin = False,
    live: _Live = False,
    output: _Written = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print inputs and results.")] = False,
    units: Units = "si",
    encoding: Encoding = None,
    student: _Student = "",
    group: _Group = "",
    report: Report = False,
    university: _University = "",
    department: TitleField = "",
    lecturer: _Lecturer = "",
    year: TitleField = "",
    faculty: TitleField = "",
    city: TitleField = "",
    work: Work = "",
    speciality: TitleField = "",
    style: Style = None,
) -> None:
    """Write a ready workbook for the plant or a course, or its report for Word or as a PDF."""
    from xlthermo import assignments

    suffix = output.suffix.lower() if output else ".xlsx"
    if output and suffix in (".docx", ".pdf"):
        if style and style.exists() and output.exists() and output.samefile(style):
            raise InputError(f"cannot write {output}: it is the file that --style reads")
    elif output and suffix != ".xlsx" and not output.is_dir():
        raise InputError(f"cannot write {output}: the name must end in .xlsx, .docx or .pdf")
    else:
        check_output(output, table)
    inputs = parse_settings(settings)
    workbook = assignments.make(
        assignment,
        variant,
        inputs=inputs,
        table=table,
        lang=lang,
        addin=addin,
        live=live,
        student=student,
        group=group,
        report=report,
        university=university,
        department=department,
        lecturer=lecturer,
        year=year,
        faculty=faculty,
        city=city,
        work=work,
        speciality=speciality,
        units=units,
        encoding=encoding,
    )
    content = workbook.content_for(suffix, style)
    path = _save(content, output, f"{workbook.assignment}-{workbook.variant}")
    if as_json:
        print(json.dumps({"inputs": workbook.inputs, "results": workbook.results}, indent=2))
        return
    print_rows((name, value, workbook.units[name]) for name, value in workbook.summary.items())
    if len(workbook.summary) < len(workbook.results):
        print("Each row's results are in the workbook, and --json prints them.")
    for warning in workbook.warnings:
        print(f"Note: {warning}")
    print(f"Wrote {path}")


def template(
    assignment: AssignmentName,
    variant: Variant = "example",
    lang: Lang = "en",
    addin: Addin = False,
    live: _Live = False,
    output: Output = None,
    units: Units = "si",
    report: Report = False,
    university: _University = "",
    department: TitleField = "",
    lecturer: _Lecturer = "",
    year: TitleField = "",
    faculty: TitleField = "",
    city: TitleField = "",
    work: Work = "",
    speciality: TitleField = "",
) -> None:
    """Write an assignment's template, with its variant tables."""
    from xlthermo import assignments

    check_output(output)
    workbook = assignments.template(
        assignment,
        variant,
        lang=lang,
        addin=addin,
        live=live,
        report=report,
        university=university,
        department=department,
        lecturer=lecturer,
        year=year,
        faculty=faculty,
        city=city,
        work=work,
        speciality=speciality,
        units=units,
    )
    print(f"Wrote {_save(workbook.to_bytes(), output, f'{workbook.assignment}-template')}")


def _save(content: bytes, output: Path | None, stem: str) -> Path:
    """Write to `output`. A default name never replaces a file: the user may have worked in it."""
    from xlthermo.core.files import free_path, write_atomically

    path = output or free_path(Path(f"{stem}.xlsx"), content)
    write_atomically(path, content)
    return path
