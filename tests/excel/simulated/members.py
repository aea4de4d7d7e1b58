"""The members of Excel that pyOpenVBA's model lacks, as documents and users' reports have them."""

import re
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

from pyopenvba._a1 import quote_sheet
from pyopenvba.apps.excel import Application, Range, Workbook, Worksheet, _arrays, _evaluate, _names
from pyopenvba.apps.excel._model import Workbooks
from pyopenvba.interpreter import EMPTY, MISSING, VBAErrorValue, VBAInt, VBAObject, VBARuntimeError
from pyopenvba.interpreter._intrinsics import INTRINSICS
from pyopenvba.interpreter._objects import MemberSpec

from tests.excel.simulated.com import to_python, to_vba

A1, R1C1 = 1, -4150
_TEXT, _RANGE = 2, 8
_MOST_CATEGORIES = 18
_INTERNATIONAL = {3: 0, 4: 1, 5: 2}  # xlDecimalSeparator, xlThousandsSeparator, xlListSeparator
_A1_ADDRESS = re.compile(r"(?<![\w.])(?!R\d+C\d+)\$?[A-Z]{1,3}\$?\d+\b")


class Record(VBAObject):
    """An object with these properties. One that is a function is a method."""

    def __init__(self, **properties):
        self.properties = {name.lower(): value for name, value in properties.items()}

    def vba_get(self, name, args=(), named=None):
        value = self.properties[name.lower()]
        return value(*args) if callable(value) else value

    def vba_set(self, name, value, *_, **__):
        self.properties[name.lower()] = value


class Several(Record):
    """A collection of `items`, with further properties."""

    def __init__(self, items, **properties):
        super().__init__(Count=lambda: VBAInt(len(items), "Long"), **properties)
        self.items = items

    def vba_iterate(self):
        return iter(list(self.items))


class ChartArea(Record):
    """What is selected when a chart is. It has no Address."""

    vba_type_name = "ChartArea"


class Members:
    """The user's side of Excel.

    `answers` are given to the prompts in turn, and `prompts` lists them. `separators` are the
    system's for decimals, thousands and lists, and `own_separators` those in Excel's options. With
    `loses_ranges`, a box that takes both text and cells gives the first cell's value.
    `charts` counts those that came with a copied sheet, and `series` lists those of the user's own
    charts, both by the sheet. `rules` has the conditional formats by their address.
    """

    separators, own_separators, style = ".,,", "", A1
    selected_chart = loses_ranges = needs_showing = shown = has_quit = False
    undo_offer = None

    def stand_in_for_members(self, monkeypatch):
        self.answers, self.prompts, self.timers, self.statuses = [], [], [], []
        self.wizard, self.links, self.properties, self.registry, self.charts = {}, {}, {}, {}, {}
        self.series, self.rules = {}, {}

        def method(owner, name, parameters, getter):
            member = MemberSpec(name, "method", getter, parameters=tuple(parameters.split()))
            monkeypatch.setitem(owner._vba_members, name.lower(), member)

        def attribute(owner, name, getter=None, setter=None, parameters=()):
            member = MemberSpec(name, "property", getter, setter, parameters=parameters)
            monkeypatch.setitem(owner._vba_members, name.lower(), member)

        def set_is_addin(book, value):
            self.shown = not value

        def set_style(app, value):
            self.style = int(value)

        def set_status(app, value):
            self.statuses.append(value)
            status.setter(app, value)

        status = Application._vba_members["statusbar"]
        attribute(Application, "StatusBar", status.getter, set_status)
        attribute(Workbook, "IsAddin", setter=set_is_addin)
        attribute(Application, "EnableCancelKey", setter=lambda app, value: None)
        attribute(Application, "ReferenceStyle", lambda app: VBAInt(self.style, "Long"), set_style)
        attribute(Application, "Hwnd", lambda app: VBAInt(0, "Long"))
        attribute(Application, "Build", lambda app: VBAInt(1, "Long"))
        attribute(Application, "OperatingSystem", lambda app: "a model")
        attribute(Application, "PathSeparator", lambda app: "/")
        attribute(Application, "UseSystemSeparators", lambda app: not self.own_separators)
        attribute(Application, "DecimalSeparator", lambda app: self.own_separators[0])
        attribute(Application, "ThousandsSeparator", lambda app: self.own_separators[1])
        selection = Application._vba_members["selection"].getter
        attribute(
            Application,
            "Selection",
            lambda app: ChartArea() if self.selected_chart else selection(app),
        )
        method(
            Application,
            "International",
            "Index",
            lambda app, index: self.separators[_INTERNATIONAL[int(index)]],
        )
        method(Application, "OnTime", "When Name", lambda _, at, name: self.timers.append(name))
        method(Application, "OnUndo", "Text Procedure", self._on_undo)
        method(Application, "InputBox", "Prompt Title Default Type", self._input_box)
        method(
            Application,
            "MacroOptions",
            "Macro Description Category ArgumentDescriptions",
            self._macro_options,
        )
        method(Application, "GetSaveAsFilename", "InitialFilename FileFilter", self._ask_path)
        method(Application, "GetOpenFilename", "Title FileFilter", self._ask_path)
        method(Application, "FileDialog", "Type", self._folder_picker)
        method(Application, "Dialogs", "Index", lambda app, _: Record(Show=self._arguments_dialog))
        method(Application, "Quit", "", lambda app: setattr(self, "has_quit", True) or EMPTY)
        method(Application, "CalculateFull", "", _calculate_full)
        method(Workbook, "SaveCopyAs", "Filename", self._save_copy)
        method(Workbook, "LinkSources", "Type", lambda book, _: to_vba(self.links.get(book.name)))
        method(Workbook, "ChangeLink", "Name NewName Type", self._change_link)
        method(Workbook, "CustomDocumentProperties", "Index", self._property)
        method(Worksheet, "Copy", "Before After", self._copy_sheet)
        method(Worksheet, "Delete", "", self._delete_sheet)
        method(Worksheet, "ChartObjects", "", self._chart_objects)
        attribute(
            Worksheet,
            "Name",
            lambda sheet: sheet.name,
            lambda sheet, x: self._rename_sheet(sheet, x),
        )
        method(Range, "FormatConditions", "Index", self._format_conditions)
        method(Range, "Replace", "What Replacement LookAt", _replace_in_array)
        blank, opened = Workbooks.Add, Workbooks.Open
        method(
            Workbooks,
            "Open",
            "Filename",
            lambda books, path: self.addin if path.endswith(".xlam") else opened(books, path),
        )
        method(
            Workbooks,
            "Add",
            "Template",
            lambda books, path: blank(books) if path is MISSING else books.Open(path),
        )
        bounded = Range.bounded  # the model reads no further than the used cells, unlike Excel

        def whole_unless_huge(cells):
            return (
                cells.first if cells.first.rows * cells.first.columns < 10_000 else bounded(cells)
            )

        monkeypatch.setattr(Range, "bounded", whole_unless_huge)
        evaluated = _evaluate.evaluated
        monkeypatch.setattr(
            _evaluate,
            "evaluated",
            lambda sheet, text: (
                VBAErrorValue(2015) if self._is_foreign(text) else evaluated(sheet, text)
            ),
        )
        monkeypatch.setitem(INTRINSICS, "getsetting", self._get_setting)
        monkeypatch.setitem(INTRINSICS, "savesetting", self._save_setting)

    def _is_foreign(self, text):
        """While R1C1 is shown, Evaluate and InputBox do not know A1."""
        return self.style == R1C1 and bool(_A1_ADDRESS.search(text))

    def _next_answer(self, **prompt):
        assert self.application.vba_get("ScreenUpdating"), "the user cannot see the cells"
        assert self.answers, f"an unexpected prompt: {prompt}"
        self.prompts.append(SimpleNamespace(**prompt))
        return self.answers.pop(0)

    def _input_box(self, _, prompt, title, default, kind):
        """An answer of ... presses OK on what is offered."""
        if len(prompt) > 255 or (kind & _RANGE and self._is_foreign(default)):
            raise VBARuntimeError(1004, "InputBox method of Application class failed")
        answer = self._next_answer(text=prompt, default=default, kind=kind)
        if answer is ...:
            is_cells = kind & _RANGE and "$" in default
            answer = self.application.vba_get("Range", [default]) if is_cells else default
        if isinstance(answer, Range) and kind & _TEXT and (self.loses_ranges or kind == _TEXT):
            return f"{answer.vba_get('Cells', [1, 1]).vba_get('Value2'):g}"
        assert not isinstance(answer, str) or kind & _TEXT, f"{prompt} takes no text"
        return answer

    def _ask_path(self, _, initial, kinds):
        return self._next_answer(text=kinds, default=initial)

    def _folder_picker(self, _, kind):
        assert kind == 4
        answer = self._next_answer(text="a folder", default="")
        return Record(Show=VBAInt(-bool(answer), "Long"), SelectedItems=lambda index: answer)

    def _arguments_dialog(self):
        """The answer is the arguments that the user fills in."""
        cell = self.application.vba_get("ActiveCell")
        started = cell.vba_get("Formula2")
        if arguments := self._next_answer(text="Function Arguments", default=started):
            cell.vba_set("Formula2", f"{started[:-1]}{arguments})")
        return bool(arguments)

    def _on_undo(self, _, text, procedure):
        self.undo_offer = SimpleNamespace(text=text, procedure=procedure)
        return EMPTY

    def _macro_options(self, _, macro, description, category, arguments):
        if self.application.active_book is None or self.needs_showing > self.shown:
            raise VBARuntimeError(1004, "Cannot edit a macro on a hidden workbook.")
        own = {entry.category for entry in self.wizard.values()} | {category}
        if sum(isinstance(each, str) for each in own) > _MOST_CATEGORIES:
            raise VBARuntimeError(1004, "Method 'MacroOptions' of object '_Application' failed")
        name = macro.removeprefix("'xlthermo.xlam'!")
        assert self.vba.find_procedure(name)[0]
        arguments = () if arguments is MISSING else to_python(arguments)
        self.wizard[name] = SimpleNamespace(text=description, category=category, args=arguments)
        return EMPTY

    def _save_copy(self, book, path):
        if book.name.endswith(".xls"):
            Path(path).write_bytes(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600))
            return EMPTY
        place = book.name, book.path
        self.app.save(path, workbook=book)
        book.name, book.path = place
        return EMPTY

    def _copy_sheet(self, source, before, after):
        """The model copies the cells and names, and refuses what would link to the old workbook."""
        rules, charts = source.validations, source.shapes_
        with mock.patch.multiple(source, validations=[], shapes_=[], part_name=""):
            Worksheet.Copy(source, before, after)
        copy = after.book.active_sheet
        copy.validations, copy.validations_changed = rules, bool(rules)
        self.charts[copy] = len(charts)
        for cell in copy.cells_.values():  # their formats are still those of the other workbook
            cell.xf = -1
            copy.book.stylesheet.meet(cell.style)
        return EMPTY

    def _rename_sheet(self, sheet, title):
        """References follow a sheet, which in the model they do not."""
        old = sheet.name
        Worksheet._set_name(sheet, title)
        self._respell(sheet.book, old, lambda rest: f"{quote_sheet(title)}!{rest}")

    def _delete_sheet(self, sheet):
        """Its own names go with it, and references to it are lost for good."""
        book, active = sheet.book, sheet.book.active_sheet
        Worksheet.Delete(sheet)
        prefix = f"{quote_sheet(sheet.name)}!"
        book.names_.entries = [x for x in book.names_.entries if not x.name.startswith(prefix)]
        book.active_sheet_index = book.sheets_.index(active) if active in book.sheets_ else 0
        self._respell(book, sheet.name, lambda rest: "#REF!")
        return EMPTY

    def _respell(self, book, title, spelled):
        pattern = re.compile(rf"(?<![\w']){re.escape(quote_sheet(title))}!([\w$:.]+)")

        def changed(text):
            return pattern.sub(lambda found: spelled(found[1]), text)

        for series in (series for listed in self.series.values() for series in listed):
            series.vba_set("Formula", changed(series.vba_get("Formula")))
        for name in book.names_.entries:
            name.name, name.refers_to = changed(name.name), changed(name.refers_to)
        for sheet in book.sheets_:
            for cell in sheet.cells_.values():
                if cell.formula != changed(cell.formula):
                    cell.formula, cell.stale, sheet.dirty = changed(cell.formula), True, True
        _names.changed(book)

    def _chart_objects(self, sheet):
        chart = Record(SeriesCollection=Several(self.series.get(sheet, [])))
        return Several([Record(Chart=chart)] * (self.charts.get(sheet, 0) + (sheet in self.series)))

    def _format_conditions(self, cells, index):
        rules = self.rules.setdefault(cells.vba_get("Address"), [])

        def add(kind, _, formula):
            rule = Record(Formula1=formula, Interior=Record(), Delete=lambda: rules.remove(rule))
            rules.append(rule)
            return rule

        return Several(rules, Add=add) if index is MISSING else rules[int(index) - 1]

    def _change_link(self, book, old, new, _):
        self.links[book.name] = [new if link == old else link for link in self.links[book.name]]
        return EMPTY

    def _property(self, book, name):
        if name not in self.properties.get(book.name, ()):
            raise VBARuntimeError(5, "Invalid procedure call or argument")
        return Record(Name=name)

    def _get_setting(self, _, args, named):
        return self.registry.get(tuple(args[:3]), args[3])

    def _save_setting(self, _, args, named):
        self.registry[tuple(args[:3])] = args[3]
        return EMPTY


def _calculate_full(app):
    for book in app.workbooks_.books:
        for cell in (cell for sheet in book.sheets_ for cell in sheet.cells_.values()):
            cell.stale = bool(cell.formula)
    return app.Calculate()


def _replace_in_array(cells, what, replacement, look_at):
    """Unlike FormulaArray, Replace limits only its arguments to 255 characters."""
    assert max(len(what), len(replacement)) <= 255
    with mock.patch.object(_arrays, "LONGEST", 8192):
        text = cells.vba_get("FormulaArray").replace(re.sub("~(.)", r"\1", what), replacement)
        _arrays.put(cells, text)
    return True
