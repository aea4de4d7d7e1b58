"""Finding an assignment and running its declaration."""

import dataclasses
import functools
import importlib
import os
import pkgutil
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from xlthermo.assignments.framework.case import Assignment, Case, Request, TitlePage
from xlthermo.core.files import write_atomically
from xlthermo.errors import InputError, UnknownNameError
from xlthermo.layout import Book, Labels

if TYPE_CHECKING:
    from xlthermo.assignments.framework.document import Document

#: The version of the workbooks' layout of names and tables, stored in each as a property.
FORMAT = 3

_UNITS = ("si", "us")
_FOLDER = Path(__file__).parents[1]


class Workbook:
    """A made assignment: its `inputs` and `results` by defined name, and its file.

    `units` has the unit of each of those names. `warnings` are the verdicts that do not hold, and
    the columns of the user's table that were not used.
    """

    def __init__(self, case: Case) -> None:
        self._book = book = case.book
        self._request = case.request
        self._is_template, self._system = case.request.template, case.request.units
        self.assignment, self.variant = case.assignment.name, case.shown_variant
        self.units = {key: cell.unit for key, cell in (book.inputs | book.results).items()}
        self.warnings = [*case.warnings, *book.warnings()]
        self.inputs: dict[str, Any] = {key: cell.value for key, cell in book.inputs.items()}
        self.results: dict[str, Any] = {key: cell.value for key, cell in book.results.items()}
        #: The `results` without those of each row of a long list.
        self.summary = {key: x for key, x in self.results.items() if key not in case.details}

    def to_bytes(self) -> bytes:
        """The .xlsx file. The same inputs give the same bytes."""
        from xlthermo.layout.writer import write

        properties = {"assignment": self.assignment, "format": FORMAT, "lang": self._book.text.lang}
        if not self._is_template:
            shown = self._book.names.get("variant")
            properties["variant"] = self.variant if shown is None else shown.value
        if self._system != "si":
            properties["units"] = self._system
        if self._book.addin:
            properties["addin"] = 1  # the add-in rebinds the calls of such a workbook on opening it
        content = write(self._book, {f"xlthermo.{key}": str(x) for key, x in properties.items()})
        if self._book.lambdas or self._book.studies:
            from xlthermo.assignments.framework.carrying import completed

            content = completed(self._book, content, with_studies=not self._request.report)
        if self._request.live:
            from xlthermo.assignments.framework.live import with_live_optima

            return with_live_optima(self.assignment, self._book, content)
        return content

    def to_docx(self, style: str | os.PathLike[str] | None = None) -> bytes:
        """The Word report. `style` is a department's .docx, with its styles and its title page."""
        return self.document().to_bytes(self._request.title_block, style)

    def to_pdf(self, style: str | os.PathLike[str] | None = None) -> bytes:
        """The same report, printed by the Word or the LibreOffice that is installed."""
        from xlthermo.layout.word.pdf import printed

        return printed(self.document().to_bytes(self._request.title_block, style, ruled=True))

    def document(self) -> "Document":
        """The report's contents, which can be written out for several students."""
        from xlthermo.assignments.framework.document import Document

        cover = self._request.report or TitlePage()
        request = dataclasses.replace(
            self._request, report=cover, template=False, for_document=True
        )
        return Document(declare(self.assignment, request))

    def save(
        self, path: str | os.PathLike[str], *, style: str | os.PathLike[str] | None = None
    ) -> None:
        """Write the workbook or, if the name ends in .docx or .pdf, the report, atomically."""
        write_atomically(path, self.content_for(Path(path).suffix, style))

    def content_for(self, suffix: str, style: str | os.PathLike[str] | None = None) -> bytes:
        """The file that a name with this ending asks for."""
        reports = {".docx": self.to_docx, ".pdf": self.to_pdf}
        if suffix.lower() in reports:
            return reports[suffix.lower()](style)
        if style:
            raise InputError(
                "--style is for a Word report: give -o a name that ends in .docx or .pdf"
            )
        return self.to_bytes()


def names() -> list[str]:
    """The names of the assignments."""
    modules = pkgutil.iter_modules([str(_FOLDER)])
    found = [module.name for module in modules if not module.name.startswith("_")]
    return [name.replace("_", "-") for name in found if name != "framework"]


def make(
    assignment: str,
    variant: str | int = "example",
    *,
    inputs: Mapping[str, Any] | None = None,
    table: str | os.PathLike[str] | None = None,
    lang: str = "en",
    addin: bool = False,
    student: str = "",
    group: str = "",
    report: bool = False,
    university: str = "",
    department: str = "",
    lecturer: str = "",
    year: str | int = "",
    units: str = "si",
    encoding: str | None = None,
    faculty: str = "",
    city: str = "",
    work: str | int = "",
    speciality: str = "",
    live: bool = False,
) -> Workbook:
    """A filled workbook. `inputs` override the variant's; `table` is a file of the user's data.

    A `report` also has a title page, the aim, conclusions and references. Any field that only the
    title page shows asks for a report too. With `live`, its optimum follows the inputs, in Excel
    365 or 2024.
    """
    request = Request(
        str(variant),
        inputs or {},
        Path(table) if table else None,
        lang,
        addin,
        (student, group, ""),
        report=title_page(
            report, university, department, lecturer, year, faculty, city, work, speciality
        ),
        units=units,
        encoding=encoding,
        live=live,
    )
    return Workbook(declare(assignment, request))


def template(
    assignment: str,
    variant: str | int = "example",
    *,
    lang: str = "en",
    addin: bool = False,
    report: bool = False,
    university: str = "",
    department: str = "",
    lecturer: str = "",
    year: str | int = "",
    units: str = "si",
    faculty: str = "",
    city: str = "",
    work: str | int = "",
    speciality: str = "",
    live: bool = False,
) -> Workbook:
    """The workbook with a variant picker and its variant tables, set to `variant`."""
    cover = title_page(
        report, university, department, lecturer, year, faculty, city, work, speciality
    )
    request = Request(
        str(variant), lang=lang, addin=addin, template=True, report=cover, units=units, live=live
    )
    return Workbook(declare(assignment, request))


def title_page(report: bool, *given: str | int) -> TitlePage | None:
    """The title page with its fields in order, if a report or any of the fields is asked for."""
    fields = [str(field).strip() for field in given]
    return TitlePage(*fields) if report or any(fields) else None


def find(name: str) -> Assignment:
    """The assignment called `name`."""
    spelled = name.strip().lower().replace("_", "-")
    if spelled not in names():
        raise UnknownNameError.among("assignment", name, names())
    module = importlib.import_module(f"xlthermo.assignments.{spelled.replace('-', '_')}")
    assignment: Assignment = module.ASSIGNMENT
    return assignment


@functools.cache
def labels(name: str, lang: str = "en", *, for_document: bool = False) -> Labels:
    """The labels of the assignment `name`."""
    assignment = find(name)
    stems = (*assignment.shared_labels, assignment.name.replace("-", "_"))
    return Labels(
        lang, *(_FOLDER / "labels" / f"{stem}.toml" for stem in stems), for_document=for_document
    )


def declare(name: str, request: Request) -> Case:
    """Run the declaration of the assignment `name`."""
    assignment = find(name)
    request = dataclasses.replace(request, units=_units(assignment, request.units))
    text = labels(assignment.name, request.lang.strip().lower(), for_document=request.for_document)
    case = Case(assignment, request, Book(text, addin=request.addin, overrides=request.inputs))
    assignment.declare(case)
    case.finish()
    return case


def _units(assignment: Assignment, typed: str) -> str:
    units = typed.strip().lower()
    if units not in _UNITS:
        raise UnknownNameError.among("system of units", typed, _UNITS)
    if units not in assignment.units:
        raise InputError(
            f"{assignment.name} has no form in US units: it is in SI, as its course is"
        )
    return units
