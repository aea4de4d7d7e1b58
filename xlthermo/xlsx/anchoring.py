"""References spelled so that they mean the same cells from anywhere, as a defined name needs."""

import re
from collections.abc import Container

from xlthermo.xlsx.addresses import Area, column_letters, quoted

_PART = re.compile(
    r"""
    "(?:[^"]|"")*" | \#[A-Z/0]+[!?] | \[(?:[^\[\]]|\[[^\[\]]*\])*\]
    | (?P<sheet> (?:'(?:[^']|'')+'|[\w.]+)! )?
      (?: (?P<cells> \$?[A-Z]{1,3}\$?\d+(?::\$?[A-Z]{1,3}\$?\d+)?
                   | \$?[A-Z]{1,3}:\$?[A-Z]{1,3} | \$?\d+:\$?\d+ ) (?![\w.(\[])
        | (?P<word> [\w.\\]+ ) )
    """,
    re.VERBOSE | re.IGNORECASE,
)
_LIKE_AN_ADDRESS = re.compile(r"[A-Z]{1,3}\d+|R\d*(C\d*)?|C\d*|TRUE|FALSE", re.IGNORECASE)


def sheet_prefix(sheet: str) -> str:
    """What stands before an address on `sheet`.

    >>> sheet_prefix("Plant"), sheet_prefix("Q1")
    ('Plant!', "'Q1'!")
    """
    return f"'{sheet}'!" if _LIKE_AN_ADDRESS.fullmatch(sheet) else f"{quoted(sheet)}!"


def absolute(area: Area) -> str:
    """Such as `Sheet1!$B$2:$B$9`."""
    corners = [(area.left, area.top), (area.right, area.bottom)][: 1 + (area.size > 1)]
    return sheet_prefix(area.sheet) + ":".join(f"${column_letters(c)}${r}" for c, r in corners)


def unquoted(prefix: str) -> str:
    """The sheet's name in what stands before an address, with or without its "!"."""
    name = prefix.removesuffix("!")
    return name[1:-1].replace("''", "'") if name.startswith("'") else name


def anchored(formula: str, sheet: str, own_names: Container[str] = ()) -> str:
    """`formula` with each reference absolute, and on `sheet` unless it names another.

    `own_names` are the defined names that belong to `sheet`, in lower case.

    >>> anchored("b2:b4*'Data'!C1/price+limit", "My plant", {"limit"})
    "'My plant'!$B$2:$B$4*Data!$C$1/price+'My plant'!limit"
    """

    def spelled(part: re.Match[str]) -> str:
        prefix = sheet_prefix(unquoted(part["sheet"]) if part["sheet"] else sheet)
        if part["cells"]:
            return prefix + re.sub(r"\$?([A-Z]+|\d+)", r"$\1", part["cells"].upper())
        is_own = not part["sheet"] and (part["word"] or "").lower() in own_names
        return prefix + part[0] if is_own else part[0]

    return _PART.sub(spelled, formula)
