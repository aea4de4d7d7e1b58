"""Reading a Word report back."""

import io
import math
import re

import docx
from lxml import etree


def opened(content):
    return docx.Document(io.BytesIO(content))


def text_of(content):
    """All the text of the body, tables and equations included, a paragraph to a line."""
    paragraphs = opened(content).element.body.xpath(".//w:p")
    return "\n".join("".join(t.text or "" for t in p.iter("{*}t")) for p in paragraphs)


def linear(element):
    """Office Math on one line, with brackets for all that a fraction, root or power groups."""
    name = etree.QName(element).localname
    parts = {etree.QName(x).localname: linear(x) for x in element} if name[:2] != "oM" else {}
    if name == "t":
        return re.sub(r"^ ?([=+−]) ?$", r"\1", element.text).replace("\u200b", "")
    if name == "f":
        return f"(({parts['num']})/({parts['den']}))"
    if name == "rad":
        return f"√({parts['e']})"
    if name == "d":
        opening, closing = (next(iter(sign.attrib.values())) for sign in element[0])
        return opening + parts["e"] + closing
    if name in ("sSub", "sSup", "sSubSup"):
        below = f"_{{{parts['sub']}}}" if "sub" in parts else ""
        return parts["e"] + below + (f"^({parts['sup']})" if "sup" in parts else "")
    return "".join(map(linear, element))


def calculated(text):
    """What a calculator makes of a `linear` side in numbers; None if it has symbols."""
    text = re.sub(r"(?<=\d),(?=\d)", ".", text).translate(str.maketrans("−·;", "-*,"))
    text = re.sub(r"\|([^|]*)\|", r"abs(\1)", text).replace("^", "**").replace("√", "sqrt")
    known = {name: getattr(math, name) for name in ("sqrt", "exp", "sin", "cos", "tanh")}
    known |= {"π": math.pi, "ln": math.log, "lg": math.log10, "arccos": math.acos}
    try:
        return eval(text, known)
    except (NameError, SyntaxError):
        return None
