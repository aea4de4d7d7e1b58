"""The built file, as other tools read it."""

import importlib.metadata
import io
import posixpath
import re
import warnings
import zipfile
from typing import Annotated

import openpyxl
import pyopenvba
import pytest
import pyvbaanalysis
from lxml import etree
from pyvbaanalysis.lexer import keyword_table

from tests.excel.simulated.libraries import PYTHON
from xlthermo import assignments
from xlthermo.core.arguments import Choice, Number
from xlthermo.core.relation import Parameter, Relation
from xlthermo.errors import InputError
from xlthermo.excel import actions, launch, package, wizard, wrappers
from xlthermo.excel.launch import Python
from xlthermo.functions import all_functions, cell_parameters, groups
from xlthermo.layout import LANGUAGES

pytestmark = pytest.mark.slow

RIBBON = "{http://schemas.microsoft.com/office/2009/07/customui}"
# What Microsoft's schema allows of the elements in use: attributes, then children.
RIBBON_RULES = {
    "customUI": ("", "ribbon"),
    "ribbon": ("", "tabs"),
    "tabs": ("", "tab"),
    "tab": ("id label", "group"),
    "group": ("id label", "button menu dropDown"),
    "menu": ("id label size imageMso supertip", "button menu menuSeparator"),
    "menuSeparator": ("id", ""),
    "dropDown": ("id label supertip getSelectedItemID onAction", "item"),
    "item": ("id label", ""),
    "button": ("id label size imageMso screentip supertip tag onAction", ""),
}


@pytest.fixture(scope="module")
def parts(addin):
    with zipfile.ZipFile(addin) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@pytest.fixture(scope="module")
def sources(addin):
    with warnings.catch_warnings(action="ignore"):  # of its own use of pyparsing
        from oletools.olevba import VBA_Parser
    return {name.split(".")[0]: code for *_, name, code in VBA_Parser(str(addin)).extract_macros()}


def relation(name="F_OF_X", arguments=("x",)):
    made = Relation(name, lambda: 0, "Tests", "m", (), True, False)
    vars(made)["parameters"] = [Parameter(x, Number("m"), 0) for x in arguments]
    return made


def test_olevba_reads_back_every_module_and_wrapper(sources):
    functions = groups.in_order(all_functions(optional=True))
    written = wrappers.modules(functions, launch.xlwings_version())
    assert sources.keys() == {*written, "Sheet2"}
    assert all(sources[name].endswith(code) for name, code in written.items())
    declared = re.findall(r"^Public Function (\w+)", sources["XlthermoFunctions"], re.MULTILINE)
    assert declared == [function.name for function in functions]


def test_the_source_is_within_the_limits_of_vba(sources):
    for code in sources.values():
        assert code.isascii()
        assert max(map(len, code.splitlines())) <= 1023
        assert max(map(len, re.split(r"\nEnd (?:Sub|Function)", code))) < 8000


def test_only_the_functions_show_in_the_wizard(sources):
    public = {name for name, code in sources.items() if "Option Private Module" not in code}
    assert public == {"XlthermoFunctions", "ThisWorkbook", "Sheet2"}


@pytest.mark.parametrize("constants", [{}, {"Win64": False}, {"Mac": True, "Win64": False}])
def test_pyvbaanalysis_finds_no_error(addin, constants, tmp_path, monkeypatch):
    if constants:  # the wrappers are the same on each system, and take long
        monkeypatch.setattr(package, "all_functions", lambda **_: all_functions()[:3])
        (addin := tmp_path / "few.xlam").write_bytes(package.build(Python.on_windows(PYTHON)))
    environment = pyvbaanalysis.ConditionalCompilationEnvironment(compiler_constants=constants)
    found = pyvbaanalysis.analyze_workbook(addin, conditional_compilation=environment)
    assert "XlthermoCells" in found
    serious = [x for xs in found.values() for x in xs if x.severity.value in ("error", "warning")]
    # Only Excel for Mac has this function, and the analyser's library is from Windows.
    assert not [x for x in serious if not ("Mac" in constants and "AppleScriptTask" in x.message)]


def test_the_dll_is_declared_as_xlwings_declares_it(sources):
    def declarations(code):
        found = re.findall(r'Function XLPyDLLActivateAuto Lib "(.+?)" \((.*)\) As Long', code)
        return {(dll, *re.findall(r"(By\w+) \w+ As (\w+)", args)) for dll, args in found}

    theirs = importlib.metadata.distribution("xlwings").locate_file("xlwings/xlwings.bas")
    assert len(declarations(sources["XlthermoServer"])) == 2
    assert declarations(sources["XlthermoServer"]) == declarations(theirs.read_text("latin-1"))


def test_the_parts_are_well_formed_typed_and_linked(addin, parts):
    trees = {name: etree.fromstring(parts[name]) for name in parts if not name.endswith(".bin")}
    types = trees["[Content_Types].xml"]
    overrides = {x.get("PartName")[1:]: x.get("ContentType") for x in types if x.get("PartName")}
    assert overrides.keys() <= parts.keys()
    assert "addin.macroEnabled" in overrides["xl/workbook.xml"]
    linked = {
        posixpath.join(name.partition("_rels/")[0], link.get("Target"))
        for name, tree in trees.items()
        if name.endswith(".rels")
        for link in tree
    }
    assert linked == {name for name in parts if not name.endswith((".rels", "Types].xml"))}
    assert b'codeName="Sheet2"' in parts["xl/worksheets/sheet1.xml"]
    assert pyopenvba.check_file(addin).ok


def test_nothing_is_left_of_the_template_s_author(addin, parts):
    with pyopenvba.ExcelFile(addin) as file:
        project = file.vba_project()
    assert (project.name, [x.name for x in project.references]) == ("xlthermo", ["Office"])
    for content in (*parts.values(), project.dir_raw):
        assert not re.search(rb"(?i)felix|myaddin|msforms", content.replace(b"\0", b""))


def test_the_ribbon_is_valid_and_every_button_leads_somewhere(parts, sources):
    root = etree.fromstring(parts["customUI/customUI.xml"])
    assert b"office/2007/relationships/ui/extensibility" in parts["_rels/.rels"]
    for element in root.iter():
        attributes, children = map(str.split, RIBBON_RULES[element.tag.removeprefix(RIBBON)])
        assert set(element.attrib) <= set(attributes)
        assert {child.tag for child in element} <= {RIBBON + child for child in children}
        assert all(0 < len(value) <= 1024 for value in element.attrib.values())
    assert not root.xpath("//*[local-name()='menu']/*[@size]")
    ids = root.xpath("//@id")
    assert len(set(ids)) == len(ids)
    assert all(re.fullmatch(r"[a-z]\w*", name) for name in ids)
    code = sources["XlthermoRibbon"] + sources["XlthermoMenus"]
    for callback in set(root.xpath("//@onAction | //@getSelectedItemID")):
        assert f"Public Sub {callback}(control As IRibbonControl" in code
    inserted = root.xpath("//*[@onAction='XlthermoInsert']/@tag")
    assert inserted[: len(groups.EVERYDAY)] == list(groups.EVERYDAY)
    assert set(inserted) == {f.name for f in all_functions(optional=True, lambda_only=True)}
    languages = root.xpath("//*[local-name()='item']/@id")
    assert languages == [f"xlthermo_language_{code}" for code in LANGUAGES]
    requests = root.xpath("//*[@onAction='XlthermoClick']/@tag")
    assert {request.split()[0] for request in requests} == actions.ACTIONS.keys() - {"rebind"}
    assert {f"new {name}" for name in assignments.names()} <= set(requests)


def test_the_wizard_is_filled_once_a_workbook_is_visible(excel):
    excel.application.active_book = None
    excel.app.run("ThisWorkbook.Workbook_Open")
    assert not excel.wizard
    excel.app.activate_workbook(excel.book)
    excel.app.run("ThisWorkbook.host_WorkbookActivate", excel.book)
    for function in all_functions(optional=True):
        entry = excel.wizard[function.name]
        assert entry.category == f"xlthermo: {groups.group_of(function).title}"
        assert function.unit in entry.text
        assert len(entry.args) == len(cell_parameters(function))
        assert all(0 < len(text) <= 255 for text in (entry.text, *entry.args))
    assert next(iter(excel.wizard.values())).category == "xlthermo: Water and steam"
    assert "W/(m·K)" in excel.wizard["FORCHHEIMER_R"].args[2]
    assert "unit to give the result in" in excel.wizard["FORCHHEIMER_R"].args[4]
    assert excel.wizard["FORCHHEIMER_R"].args[3].endswith("Optional; FALSE if left out.")
    excel.wizard.clear()
    excel.app.run("ThisWorkbook.host_WorkbookActivate", excel.book)
    assert not excel.wizard
    assert not excel.starts


def test_the_add_in_shows_itself_briefly_if_the_wizard_needs_that(excel):
    excel.needs_showing = True
    assert excel.app.run("XlthermoDescribe") is True
    assert len(excel.wizard) == len(all_functions(optional=True))
    assert not excel.shown
    assert excel.app.evaluate("Application.ScreenUpdating") is True


def test_long_help_is_cut_but_keeps_its_unit_and_default():
    def long(kind: Annotated[str, Choice("kind", [f"option {i}" for i in range(99)])] = "option 1"):
        pass

    long.__doc__ = "Word " * 80
    _, _, text, _, argument, _ = wizard.entry(Relation("LONG_ONE", long, "", "kW", (), True, False))
    assert len(text) <= 255 >= len(argument)
    assert text.endswith("… (kW)")
    assert argument.endswith('"option 1" if left out.')


@pytest.mark.parametrize(
    "name",
    [
        *["TYPE", "Loop", "CP1", "xfd12", "R", "R1C1", "RC2", "_H", "1H", "STEAM.H", "ТЕПЛО"],
        *["SUM", "XLOOKUP", "VARTYPE", "XlthermoCall", "XlthermoCells", "A" * 256, "A\n"],
    ],
)
def test_a_name_that_vba_or_excel_cannot_take_is_refused(name):
    with pytest.raises(InputError, match="cannot be a worksheet function"):
        wrappers.wrapper(relation(name))


@pytest.mark.parametrize(
    "arguments",
    [["t", "T"], ["_t"], ["λ"], ["x" * 130, "y" * 130], [f"a{i}" for i in range(61)]],
)
def test_arguments_that_vba_cannot_take_are_refused(arguments):
    with pytest.raises(InputError, match="F_OF_X cannot be"):
        wrappers.wrapper(relation(arguments=arguments))


def test_an_argument_may_be_any_reserved_word_or_its_function_s_name():
    words = [x for x in sorted(keyword_table.RESERVED_IDENTIFIERS) if not x.startswith("vb_")]
    code = "\n".join(
        wrappers.wrapper(relation(f"F_{i}_X", [word, f"f_{i}_x", "caller"]))
        for i, word in enumerate(words)
    )
    assert all(f"Optional {word}_," in code for word in words)
    code += "\nFunction XlthermoCall(a, b)\nEnd Function\n"
    assert not [x for x in pyvbaanalysis.analyze_module(code) if x.severity.value == "error"]


def test_the_same_inputs_give_the_same_bytes(addin):
    assert package.build(Python.on_windows(PYTHON), xsteam=True) == addin.read_bytes()


def test_settings_survive_any_path(tmp_path):
    python = Python("C:\\a_x0041_ <&> 'б'\\python.exe", ('D:\\"x"',), "E:\\")
    (tmp_path / "a.xlam").write_bytes(content := package.build(python))
    assert package.pinned(package.read_settings(tmp_path / "a.xlam")) == python
    retyped = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(retyped, "w") as copy:
        for name in source.namelist():
            copy.writestr(name, source.read(name).replace(b"excel.addin.", b"excel.sheet."))
    workbook = openpyxl.load_workbook(retyped)
    names = [cell.value for cell in workbook.active["D"]]
    assert names == [function.name for function in groups.in_order(all_functions())]
    heading, *tips = workbook["_IntelliSense_"].values
    assert heading[:2] == ("FunctionInfo", "1.0")
    name, _, link, *arguments = next(row for row in tips if row[0] == "SHUBIN_R")
    assert (name, link) == ("SHUBIN_R", None)
    assert arguments[:8:2] == ["depth", "spacing", "k_soil", "[unit]"]
    assert "W/(m·K)" in arguments[5]


def test_the_bare_command_lists_the_others(run):
    status, output, _ = run("addin")
    assert status == 0
    assert all(name in output for name in ("install", "doctor", "remove", "build"))


def test_build_command(run, tmp_path):
    status, output, _ = run("addin", "build", "-o", "a.xlam", "--xsteam", "--python", PYTHON)
    assert status == 0
    assert "name it xlthermo.xlam" in output
    settings = package.read_settings(tmp_path / "a.xlam")
    assert (settings["xsteam"], settings["python"]) == ("yes", PYTHON)


@pytest.mark.parametrize(
    "args",
    [["-o", "a.xlsx"], ["-o", "no/a.xlam"], ["--python", "python"], ["--python", "C:\\Python"]],
)
def test_build_refuses_in_one_line(run, tmp_path, args):
    status, _, errors = run("addin", "build", "-o", "xlthermo.xlam", *args)
    assert (status, errors.count("\n")) == (2, 1)
    assert not list(tmp_path.iterdir())
