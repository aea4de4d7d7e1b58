"""One solved case written out for each student who has it. This runs in a worker."""

import dataclasses
import re
from dataclasses import dataclass
from pathlib import Path

from xlthermo.assignments.framework.case import Request
from xlthermo.assignments.framework.making import Workbook, declare
from xlthermo.classes._answer_key import Outcome
from xlthermo.classes._course_solution import CourseSolution
from xlthermo.classes._files import save
from xlthermo.classes._roster import Student, path_of
from xlthermo.classes._varying import Varied
from xlthermo.classes._workers import collecting_once
from xlthermo.errors import InputError, XlthermoError
from xlthermo.layout.handout import blank
from xlthermo.xlsx import SavedWorkbook
from xlthermo.xlsx.editor import Editor, Parts
from xlthermo.xlsx.editor.markup import escaped

_PLACEHOLDER = "xlthermo-placeholder-"
_PLACEHOLDERS = tuple(_PLACEHOLDER + name for name in ("student", "group", "variant"))


@dataclass(frozen=True)
class Job:
    """Students whose variants give the same data. With a `seed`, each gets other inputs."""

    assignment: str
    request: Request
    students: list[Student]
    folder: Path
    blank: bool
    seed: str | None = None
    #: Whether each student gets a Word report too, and the department's file for its `style`.
    docx: bool = False
    style: Path | None = None


def run(job: Job) -> list[Outcome]:
    """Solve and lay out each case once; its copies differ in the title block alone."""
    request = dataclasses.replace(job.request, title_block=_PLACEHOLDERS)
    groups, outcomes = [[s] for s in job.students] if job.seed else [job.students], []
    varied = None
    for students in groups:
        try:
            if job.seed:
                varied = varied or Varied(job.assignment, request, job.seed)
            with collecting_once():
                outcomes.append(_write(job, request, varied, students))
        except XlthermoError as error:
            outcomes.append(Outcome(students, {s: f"{s.place}: {error}" for s in students}))
    return outcomes


def _write(job: Job, request: Request, varied: Varied | None, students: list[Student]) -> Outcome:
    case = varied.case(students[0].file) if varied else declare(job.assignment, request)
    workbook = Workbook(case)
    solution = CourseSolution(job.assignment, case.book)
    outcome = Outcome.of(students, solution, [*workbook.inputs], [*workbook.results])
    outcome.notes = case.warnings
    if job.blank:
        blank(case.book)
    unsigned = _Unsigned(workbook.to_bytes())
    solution.release()
    report = workbook.document() if job.docx else None
    for student in students:
        try:
            save(path_of(job.folder, student.file), unsigned.signed(student, job.seed))
            if report:
                content = report.to_bytes((student.name, student.group, student.variant), job.style)
                save(path_of(job.folder, student.file).with_suffix(".docx"), content)
        except InputError as error:
            outcome.failures[student] = f"{student.place}: {error}"
    return outcome


class _Unsigned:
    """A workbook with placeholders in its title block. The parts that have none are packed once."""

    def __init__(self, content: bytes) -> None:
        self._book = SavedWorkbook.open(content)
        parts = Parts(self._book.package)
        texts = {part: parts[part] for part in parts.reached()[1:]}
        self._unsigned = {part: xml for part, xml in texts.items() if _PLACEHOLDER in xml}

    def signed(self, student: Student, seed: str | None) -> bytes:
        """The student's file. Its properties tell `check` whose it is, and the seed."""
        texts = dict(
            zip(_PLACEHOLDERS, (student.name, student.group, student.variant), strict=True)
        )
        editor = Editor(self._book)
        for part, xml in self._unsigned.items():
            editor.parts[part] = re.sub("|".join(texts), lambda at: escaped(texts[at[0]]), xml)
        editor.set_properties({"xlthermo.handout": student.file, "xlthermo.vary": seed or None})
        return editor.content(one_of_many=True)
