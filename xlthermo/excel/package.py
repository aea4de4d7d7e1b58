"""xlthermo.xlam, made without Excel from the add-in template that comes with xlwings."""

import hashlib
import importlib.metadata
import io
import itertools
import json
import re
import struct
import tempfile
import zipfile
import zlib
from collections.abc import Iterable, Sequence
from pathlib import Path, PureWindowsPath
from xml.etree import ElementTree
from xml.sax.saxutils import escape

from openpyxl.utils import get_column_letter
from pyopenvba import ExcelFile
from pyopenvba.cfb import CFB
from pyopenvba.vba import compress, decompress

from xlthermo import __version__, assignments
from xlthermo.assignments.framework.making import labels
from xlthermo.core.relation import Relation
from xlthermo.excel import launch, ribbon, wizard, wrappers
from xlthermo.excel.launch import Python
from xlthermo.functions import all_functions, groups

FILE_NAME = "xlthermo.xlam"

_TEMPLATE = "xlwings/quickstart_addin_ribbon.xlam"
_TEMPLATE_MODULES = ("xlwings", "Dictionary", "RibbonMyAddin")
_TEMPLATE_PROJECT, _PROJECT = b"MyAddin", b"xlthermo"
_VBA = "xl/vbaProject.bin"
_SHEET = "xl/worksheets/sheet1.xml"
_TIPS, _TIPS_ID = "worksheets/tips.xml", 99
_LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_PROPERTIES = (
    '<cp:coreProperties xmlns:dc="http://purl.org/dc/elements/1.1/" '
    'xmlns:cp="http://schemas.openxmlformats.org/package/2006/metadata/core-properties">'
    "<dc:title>xlthermo</dc:title><dc:creator>xlthermo</dc:creator>"
    "<dc:description>Thermal engineering functions</dc:description></cp:coreProperties>"
)


def build(python: Python, *, xsteam: bool = False) -> bytes:
    """The add-in, pinned to `python`. With `xsteam` it has XSteam's names as well."""
    functions = groups.in_order(all_functions(optional=xsteam))
    parts = _with_modules(wrappers.modules(functions, launch.xlwings_version()))
    settings = {
        "version": __version__,
        "xlwings": launch.xlwings_version(),
        "contents": fingerprint(xsteam),
        "xsteam": "yes" if xsteam else "no",
        "lambdas_only": " ".join(f.name for f in _listed(xsteam) if f.lambda_only),
        "python": python.executable,
        "paths": json.dumps(python.paths),
        "dll_folder": python.dll_folder,
        "folder": str(PureWindowsPath(python.executable).parent),
        "command": launch.windows_command(python),
    }
    workbook = parts["xl/workbook.xml"].decode()
    workbook = re.sub(r"<mc:AlternateContent.*?</mc:AlternateContent>", "", workbook)  # a path
    # An add-in's window is out of sight anyway, and Excel takes no help text for a hidden one.
    workbook = workbook.replace(' visibility="hidden"', "").replace("_myaddin.conf", "xlthermo")
    workbook = re.sub(r"<definedNames ?/>", "", workbook)
    parts |= {
        "xl/workbook.xml": workbook.encode(),
        _SHEET: _sheet(parts[_SHEET].decode(), settings, functions).encode(),
        "xl/sharedStrings.xml": f'{_DECLARATION}<sst xmlns="{_MAIN}"/>'.encode(),
        "docProps/core.xml": (_DECLARATION + _PROPERTIES).encode(),
        "customUI/customUI.xml": _ribbon(xsteam),
    }
    parts = _with_tips(parts, _listed(xsteam))
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name in sorted(parts):
            archive.writestr(zipfile.ZipInfo(name), parts[name], zipfile.ZIP_DEFLATED)
    return file.getvalue()


def fingerprint(xsteam: bool) -> str:
    """Changes whenever a build would give other VBA, help or buttons."""
    functions = groups.in_order(all_functions(optional=xsteam))
    contents = [wrappers.modules(functions, ""), [*map(wizard.entry, functions)]]
    return hashlib.sha256(json.dumps(contents).encode() + _ribbon(xsteam)).hexdigest()[:16]


def read_settings(path: Path) -> dict[str, str]:
    """What `build` stored in an add-in. Empty if the file is not one of its."""
    try:
        with zipfile.ZipFile(path) as archive:
            sheet = ElementTree.fromstring(archive.read(_SHEET))
    except (zipfile.BadZipFile, zlib.error, KeyError, ElementTree.ParseError):
        return {}
    cells = {
        cell.get("r"): "".join(cell.itertext()).replace("_x005F_", "_")
        for cell in sheet.iter(f"{{{_MAIN}}}c")
    }
    rows = itertools.takewhile(lambda row: f"A{row}" in cells, itertools.count(1))
    settings = {cells[f"A{row}"]: cells.get(f"B{row}", "") for row in rows}
    return settings if "command" in settings else {}


def pinned(settings: dict[str, str]) -> Python:
    """The Python that an add-in with these `settings` starts."""
    return Python(settings["python"], tuple(json.loads(settings["paths"])), settings["dll_folder"])


def _listed(xsteam: bool) -> list[Relation]:
    """The functions of the menu and the tips: also those that exist only as LAMBDAs."""
    return groups.in_order(all_functions(optional=xsteam, lambda_only=True))


def _ribbon(xsteam: bool) -> bytes:
    titles = {name: labels(name)("title") for name in assignments.names()}
    return ribbon.xml(titles, _listed(xsteam))


def _with_tips(parts: dict[str, bytes], functions: Sequence[Relation]) -> dict[str, bytes]:
    """With the sheet from which Excel-DNA IntelliSense, if it is installed, shows argument tips."""
    table = [["FunctionInfo", "1.0"], *map(wizard.tips, functions)]
    rows = "".join(_row(number, row) for number, row in enumerate(table, 1))
    sheet = f'{_DECLARATION}<worksheet xmlns="{_MAIN}"><sheetData>{rows}</sheetData></worksheet>'
    kind, link = "application/vnd.openxmlformats-officedocument.spreadsheetml", "rIdTips"
    added = {
        "[Content_Types].xml": (
            "</Types>",
            f'<Override PartName="/xl/{_TIPS}" ContentType="{kind}.worksheet+xml"/>',
        ),
        "xl/_rels/workbook.xml.rels": (
            "</Relationships>",
            f'<Relationship Id="{link}" Type="{_LINKS}/worksheet" Target="{_TIPS}"/>',
        ),
        "xl/workbook.xml": (
            "</sheets>",
            f'<sheet name="_IntelliSense_" sheetId="{_TIPS_ID}" r:id="{link}"/>',
        ),
    }
    edited = {
        name: parts[name].replace(end.encode(), (element + end).encode())
        for name, (end, element) in added.items()
    }
    return parts | edited | {f"xl/{_TIPS}": sheet.encode()}


def _with_modules(sources: dict[str, str]) -> dict[str, bytes]:
    """The template's parts, with `sources` in place of its VBA."""
    template = importlib.metadata.distribution("xlwings").locate_file(_TEMPLATE)
    with ExcelFile(str(template)) as file, tempfile.TemporaryDirectory() as folder:
        project = file.vba_project()
        for name in _TEMPLATE_MODULES:
            project.delete_module(name)
        file.drop_reference("MSForms")
        for name, source in sources.items():
            if name in file.module_names():
                file.set_module(name, source)
            else:
                project.add_module(name, source)
        file.save(Path(folder, FILE_NAME))
        with zipfile.ZipFile(Path(folder, FILE_NAME)) as archive:
            parts = {name: archive.read(name) for name in archive.namelist()}
    return parts | {_VBA: _renamed(parts[_VBA])}


def _renamed(project: bytes) -> bytes:
    """A VBA project states its name in two streams, neither of which pyOpenVBA would change."""
    file = CFB.from_bytes(project)
    old, new = (struct.pack("<HI", 4, len(x)) + x for x in (_TEMPLATE_PROJECT, _PROJECT))
    records = decompress(file.get_stream_in_storage("VBA", "dir"))
    file.write_stream_in_storage("VBA", "dir", compress(records.replace(old, new)))
    file.write_stream("PROJECT", file.get_stream("PROJECT").replace(_TEMPLATE_PROJECT, _PROJECT))
    return bytes(file.to_bytes())


def _sheet(template: str, settings: dict[str, str], functions: Sequence[Relation]) -> str:
    """The layout is described in XlthermoSheet.bas. The sheet's code name ties it to its module."""
    pairs = itertools.zip_longest(settings.items(), map(wizard.entry, functions))
    rows = "".join(
        _row(number, [*(setting or ("", "")), "", *(entry or ())])
        for number, (setting, entry) in enumerate(pairs, 1)
    )
    properties = re.findall(r"<sheetPr [^>]*/>", template)[0]
    body = f"{properties}<sheetData>{rows}</sheetData>"
    return f'{_DECLARATION}<worksheet xmlns="{_MAIN}">{body}</worksheet>'


def _row(number: int, texts: Iterable[str]) -> str:
    cells = "".join(
        f'<c r="{get_column_letter(column)}{number}" t="inlineStr">'
        f'<is><t xml:space="preserve">{_xml_text(text)}</t></is></c>'
        for column, text in enumerate(texts, 1)
        if text
    )
    return f'<row r="{number}">{cells}</row>'


def _xml_text(text: str) -> str:
    """Excel reads _x0041_ as "A", unless its first underscore is itself spelled so."""
    return re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", escape(text))
