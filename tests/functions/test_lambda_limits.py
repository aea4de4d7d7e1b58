"""What Excel demands of a defined name, and neither of the two engines checks."""

import functools
import re
from dataclasses import dataclass, field

import pytest
from openpyxl.utils import FORMULAE
from xlsxwriter.worksheet import Worksheet

from xlthermo.functions import all_functions
from xlthermo.functions.lambdas import as_lambda
from xlthermo.functions.names import defined_names
from xlthermo.recording.helpers import PREFIX

pytestmark = pytest.mark.slow

TEXT = re.compile(r'"(?:[^"]|"")*"')
TOKEN = re.compile(r"#[A-Z]+!|[\d.]+(?:E[+-]\d+)?|[\w.]+\(?|[(),]")
#: A1, and what starts as R1C1 does: also Z1S1, L1C1, F1C1, W1K1, R1K1 and S1O1 of other languages.
ADDRESS = re.compile(r"(?i)[a-z]{1,3}\d+|([rczslfwko]|rc|zs|lc|fc|wk|rk|so)(\d.*)?")


@pytest.fixture(scope="module")
def names():
    return defined_names(filter(as_lambda, all_functions(optional=True, lambda_only=True)))


@dataclass
class Call:
    """A function whose arguments are being read, with the variables that it has bound so far."""

    name: str
    count: int = 1
    bound: list = field(default_factory=list)
    waiting: str = ""  # the variable of a LET whose value is being read


@functools.cache
def is_spelled_as_in_a_file(function):
    """Functions of Excel 2007 have no prefix. XlsxWriter knows that of the later ones."""
    bare = function.removeprefix("_xlfn.")
    if bare == function:
        return function in FORMULAE
    return Worksheet()._prepare_formula(f"{bare}(", expand_future_functions=True) == f"{function}("


def calls_in(formula):
    """Each call, how deep it lies, and how many variables it sees. Each must have been bound."""
    tokens = TOKEN.findall(re.sub(r"\{[^}]*\}", "0", TEXT.sub("0", formula)))
    stack, seen = [], []
    for before, token, after in zip(["", *tokens], tokens, [*tokens[1:], ""], strict=False):
        top = stack[-1] if stack else None
        if token.startswith(("_xlpm.", "_xlop.")):
            word = token[6:].rstrip("(")
            declares = top.name == "_xlfn.LAMBDA" or (top.name == "_xlfn.LET" and top.count % 2)
            if declares and after == "," and before[-1] in "(,":
                assert word not in top.bound and not ADDRESS.fullmatch(word), word
                top.waiting = word
            else:
                assert word in seen and token[3:5] == "pm", word
        if token.endswith("("):
            stack.append(Call(token[:-1]))
        elif token == ",":
            if top.waiting and (top.name == "_xlfn.LAMBDA" or top.count % 2 == 0):
                top.bound.append(top.waiting)
                seen.append(top.waiting)
                top.waiting = ""
            top.count += 1
        elif token == ")":
            top.count -= before.endswith("(")
            yield top, len(stack), len(seen)
            del seen[len(seen) - len(stack.pop().bound) :]
    assert not stack


def test_names_and_comments(names):
    assert len({name.name.lower() for name in names}) == len(names)
    for name in names:
        assert re.fullmatch(r"[A-Za-z]\w{1,254}", name.name) and not ADDRESS.fullmatch(name.name)
        assert name.name.upper() not in FORMULAE, name.name
        assert not is_spelled_as_in_a_file(f"_xlfn.{name.name.upper()}"), name.name
        assert len(name.comment) <= 255 and name.hidden == name.name.startswith(PREFIX)


def test_lengths_texts_and_numbers(names):
    for name in names:
        assert len(name.formula) < 8192, name.name
        # A file cannot hold control characters, and reads _x000A_ as one.
        whole = f"{name.name} {name.comment} {name.formula}"
        assert not re.search(r"[\0-\x1f]|_x[0-9a-fA-F]{4}_", whole), name.name
        # Above 127, CHAR depends on the system.
        assert not re.search(r"\bCHAR\((?!(9|10|34)\))", name.formula), name.name
        assert all(len(text) <= 255 for text in TEXT.findall(name.formula)), name.name
        for number in set(re.findall(r"\b\d[\d.]*(?:E[+-]\d+)?", TEXT.sub("", name.formula))):
            assert len(number.partition("E")[0].replace(".", "").strip("0")) <= 15, name.name
            assert float(number) == 0 or 2.3e-308 < float(number) < 9.9e307, name.name


def test_nesting_variables_and_calls(names):
    calls = {name.name: list(calls_in(name.formula)) for name in names}
    for name, found in calls.items():
        for call, depth, _ in found:
            most = {"_xlfn.LET": 2 * 126 + 1, "_xlfn.LAMBDA": 254}.get(call.name, 253)
            assert depth <= 64 and call.count <= most, name
            if call.name.startswith(PREFIX):
                assert call.count == len(calls[call.name][-1][0].bound), name
            elif call.name and not call.name.startswith("_xlpm."):
                assert is_spelled_as_in_a_file(call.name), (name, call.name)

    @functools.cache
    def operands(name):
        """An upper bound on the variables of all the LAMBDAs that are under way at once."""
        inner = (seen + operands(c.name) for c, _, seen in calls[name] if c.name in calls)
        return max([*inner, *(seen for _, _, seen in calls[name])])

    assert max(map(operands, calls)) < 1024
