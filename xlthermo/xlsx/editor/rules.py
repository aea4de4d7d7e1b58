"""Conditional formats: rules that change a cell's look while a formula is true."""

import html
import itertools
import re
from collections.abc import Sequence

from xlthermo.xlsx.addresses import Area, Cell
from xlthermo.xlsx.editor.markup import attribute, element, prefixed, spliced, start_of
from xlthermo.xlsx.editor.parts import Parts
from xlthermo.xlsx.editor.styles import Formats


def add(parts: Parts, sheet: str, cells: Sequence[Cell], formula: str, look: str) -> None:
    formats = Formats(parts)
    number = formats.for_rule(look)
    formats.save()
    xml = parts[sheet]
    taken = (int(attribute(rule, "priority") or 0) for rule in element("cfRule").finditer(xml))
    rule = f'<cfRule type="expression" dxfId="{number}" priority="{max(taken, default=0) + 1}">'
    rule += f"<formula>{html.escape(formula, quote=False)}</formula></cfRule>"
    areas = " ".join(area.address for area in _columns(cells))
    new = f'<conditionalFormatting sqref="{areas}">{rule}</conditionalFormatting>'
    if not (after := start_of("dataValidations", xml)):
        raise parts.package.refusal(f"it is damaged ({sheet} has no end)")
    prefix = "".join(re.findall(r"<(\w+:)worksheet\b", xml))
    parts[sheet] = spliced(after, prefixed(new, prefix) + after[0])


def remove(parts: Parts, sheet: str, word: str) -> None:
    def kept(group: re.Match[str]) -> str:
        rest = element("cfRule").sub(lambda rule: "" if word in rule[0] else rule[0], group[0])
        return rest if "cfRule" in rest or rest == group[0] else ""

    if word.encode() in parts.read(sheet):
        parts[sheet] = element("conditionalFormatting").sub(kept, parts[sheet])


def _columns(cells: Sequence[Cell]) -> list[Area]:
    """The cells as runs down their columns."""
    ordered = enumerate(sorted(cells, key=lambda cell: (cell.column, cell.row)))
    groups = itertools.groupby(ordered, lambda item: (item[1].column, item[1].row - item[0]))
    runs = ([cell for _, cell in group] for _, group in groups)
    return [run[0].area.joined(run[-1].area) for run in runs]
