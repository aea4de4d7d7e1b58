"""Numbers as the user types them in Excel, respelled as a formula in a file has them."""

import re
from typing import NamedTuple

from xlthermo.errors import InputError

_SPACES = " \N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}"
#: Quoted text and words, which stay, or digits with any marks between them.
_PART = re.compile(
    r"""'(?:[^']|'')*'! | "[^"]*" | [^\W\d][\w.$]* | \$\d+
    | (?P<number> \d+(?:[.,'’\xa0\u202f]\d+)* | [.,]\d+ )""",
    re.VERBOSE,
)
_WITH_SPACES = re.compile(r"\s*[+-]?[1-9]\d{0,2}( \d{3})+([.,]\d+)?\s*")


class Separators(NamedTuple):
    """The marks that the user's Excel puts before decimals and between thousands."""

    decimal: str = "."
    thousands: str = ","

    def plain(self, text: str) -> str:
        """`text` with a decimal point in each number, and nothing between its thousands.

        A number that can only be read in one way is taken whatever the separators are.

        >>> Separators(".", ",").plain("1,013"), Separators(",", ".").plain("1,013")
        ('1013', '1.013')
        >>> Separators(",", " ").plain("0,5 to 2.5; 1 000")
        '0.5 to 2.5;1000'
        """
        if "(" in text and self.decimal != ",":  # its commas part a function's arguments
            return text
        return ";".join(map(self._item, text.split(";")))

    def _item(self, text: str) -> str:
        if self.thousands in _SPACES and _WITH_SPACES.fullmatch(text):
            text = text.replace(" ", "")
        return _PART.sub(lambda part: self._number(part[0]) if part["number"] else part[0], text)

    def _number(self, digits: str) -> str:
        marks = _SPACES if self.thousands in _SPACES else self.thousands
        between = "[" + re.escape(marks + "'" * ("’" in marks)) + "]"
        in_thousands = rf"[1-9]\d{{0,2}}({between}\d{{3}})+({re.escape(self.decimal)}\d+)?"
        if re.fullmatch(in_thousands, digits):
            digits = re.sub(between, "", digits)
        if not re.fullmatch(r"\d*[.,]?\d+", digits):
            raise InputError(
                f"{digits} is no number in this Excel, which writes 1{self.thousands}234"
                f"{self.decimal}5. Put semicolons between several numbers"
            )
        return digits.replace(",", ".")
