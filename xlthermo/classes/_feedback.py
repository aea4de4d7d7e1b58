"""What a student is told: the notes in a marked copy, and a summary for the register."""

import re

from xlthermo.classes._marks import Mark, Mistake
from xlthermo.classes._rules import words
from xlthermo.classes._solution import shown
from xlthermo.classes.returned import open_returned
from xlthermo.layout import Labels
from xlthermo.xlsx import scrubbing
from xlthermo.xlsx.addresses import Cell, position
from xlthermo.xlsx.editor import Editor

_LONGEST_QUOTE = 200


def with_notes(mark: Mark, *, hints: bool) -> Editor:
    """The student's file with a note at each mistake. `hints` do not tell the right values."""
    editor, text = Editor(open_returned(mark.file)), words(mark.lang)
    scrubbing.drop_notes(editor, _is_hint)  # those of the first try
    said = [(x, "changed") for x in mark.changed]
    said += [(x, "empty" if x.found is None else "wrong") for x in mark.wrong]
    said += [
        (step, "first" if step == mark.first_wrong else "step")
        for step in mark.steps
        if not any(_says_the_same(step, result) for result in mark.wrong)
    ]
    lines: dict[Cell, list[str]] = {}
    for mistake, key in said:
        if mistake.address:
            first = _hint(key, text) if hints else _correction(mistake, key, text)
            more = [f"slip.{mistake.slip}"] * bool(mistake.slip) + [
                "note.followed"
            ] * mistake.followed
            cell = Cell(mistake.sheet, *position(mistake.address))
            lines.setdefault(cell, []).extend([first, *map(text, more)])
    if mark.missing:
        top = Cell(editor.book.sheet_names[0], 1, 1)
        lines.setdefault(top, []).append(text("hint.missing", names=labels(mark, mark.missing)))
    editor.add_notes({cell: "\n".join(dict.fromkeys(own)) for cell, own in lines.items()})
    return editor


def labels(mark: Mark, names: tuple[str, ...] | list[str]) -> str:
    """Those quantities as the workbook calls them."""
    return "; ".join(mark.labels.get(name, name) for name in names)


def summary(mark: Mark) -> str:
    """A few sentences that tell no right value, and make no remark about copying."""
    text, first = words(mark.lang), mark.first_wrong
    lines = [text("moodle.summary", right=mark.results - len(mark.wrong), results=mark.results)]
    if followed := sum(mistake.followed for mistake in mark.wrong):
        lines.append(text("moodle.followed", count=followed))
    if first:
        lines.append(f"{text('grade.first_wrong')}: {labels(mark, [first.name])}.")
        lines += [text(f"slip.{first.slip}")] if first.slip else []
    return " ".join(lines)


def without_summary(comment: str) -> str:
    """What a teacher has written before the `summary` of an earlier try."""
    spellings = words("en").spellings("moodle.summary")
    starts = (re.sub(r"\\\{\w+\\\}", r"\\d+", re.escape(spelling)) for spelling in spellings)
    return re.split("|".join(starts), comment)[0].strip()


def _says_the_same(step: Mistake, result: Mistake) -> bool:
    """Whether the step is that result, and the student's earlier values give its right value."""
    if step.name != result.name:
        return False
    if isinstance(step.expected, float) and isinstance(result.expected, float):
        return abs(step.expected - result.expected) <= result.tolerance
    return bool(step.expected == result.expected)


def _hint(key: str, text: Labels) -> str:
    return str(text("hint.step" if key == "first" else f"hint.{key}"))


def _is_hint(line: str) -> bool:
    text = words("en")
    keys = [*text.under("hint"), *text.under("slip"), "note.followed"]
    return line.startswith(tuple(x.partition("{")[0] for key in keys for x in text.spellings(key)))


def _correction(mistake: Mistake, key: str, text: Labels) -> str:
    found, expected = (
        shown("–" if x in (None, "") else x, text.lang) for x in (mistake.found, mistake.expected)
    )
    if mistake.tolerance and key in ("wrong", "empty"):
        expected += f" ± {shown(float(f'{mistake.tolerance:.2g}'), text.lang)}"
    if isinstance(mistake.expected, float):
        expected = f"{expected} {text.unit(mistake.unit)}".strip()
    return str(text(f"note.{key}", found=found[:_LONGEST_QUOTE], expected=expected))
