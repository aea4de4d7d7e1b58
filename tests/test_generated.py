"""The committed templates, workbooks and function reference are what the code makes today."""

import re

import numpy as np
import pytest

from scripts.generate import FOLDERS, REFERENCE, ROOT, generators
from tests.support.saved import parts

STALE = "it is stale: run `python -m scripts.generate`"
#: A stored value, or a constant with more digits than anyone types.
COMPUTED = re.compile(r"(?<=v>)-?\d[\d.]*(?:[eE][+-]?\d+)?(?=<)|-?\d*\.\d{10,}(?:[eE][+-]?\d+)?")
MAIN = "xl/workbook.xml"
HELPER = re.compile(r"(xlt_\w+)_[0-9a-f]{8}\b")
DEFINITION = re.compile(r'<definedName name="(xlt_\w+)"([^<]*)</definedName>')
SEAL = re.compile(r"\[xlthermo \w+\]")


def texts_of(name, content):
    if not name.endswith(".xlsx"):
        return {name: content.decode().replace("\r\n", "\n")}
    found = {part: xml.decode() for part, xml in parts(content).items()}
    return found | {MAIN: without_digests(found[MAIN])}


def without_digests(xml):
    """With the helpers numbered in the order of their use. A digest follows every last digit."""
    formulas, numbers = dict(DEFINITION.findall(xml)), {}

    def numbered(text):
        return HELPER.sub(lambda x: f"{x[1]}_{numbers.setdefault(x[0], len(numbers))}", text)

    texts = [numbered(SEAL.sub("", DEFINITION.sub("", xml)))]
    while len(texts) <= len(numbers):
        texts.append(numbered(formulas[list(numbers)[len(texts) - 1]]))
    assert numbers.keys() == formulas.keys()
    return "\n".join(texts)


@pytest.mark.slow
@pytest.mark.parametrize("name", generators())
def test_a_generated_file_is_current(name):
    """The last digits of a computed number vary with the processor and with SciPy's version."""
    made = texts_of(name, generators()[name]())
    committed = texts_of(name, (ROOT / name).read_bytes())
    assert list(made) == list(committed), STALE
    for part, text in made.items():
        same_text = COMPUTED.sub("#", text) == COMPUTED.sub("#", committed[part])
        assert same_text, f"{part}: {STALE}"
        ours, theirs = (np.array(COMPUTED.findall(x), float) for x in (text, committed[part]))
        np.testing.assert_allclose(ours, theirs, rtol=1e-5, atol=1e-6, err_msg=f"{part}: {STALE}")


def test_every_committed_workbook_is_generated():
    present = {f"{f}/{path.name}" for f in FOLDERS for path in (ROOT / f).glob("[!~]*.xlsx")}
    assert present == {name for name in generators() if name.endswith(".xlsx")}


def test_every_page_of_the_reference_is_generated():
    present = {f"{REFERENCE}/{path.name}" for path in (ROOT / REFERENCE).iterdir()}
    assert present == {name for name in generators() if name.startswith(f"{REFERENCE}/")}
