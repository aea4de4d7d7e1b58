"""The xlthermo tab. A button's `request` names its action in actions.py."""

import itertools
from collections.abc import Mapping, Sequence
from typing import NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from xlthermo.core.relation import Relation
from xlthermo.functions import describe, groups

_NAMESPACE = "http://schemas.microsoft.com/office/2009/07/customui"
_LANGUAGES = {"en": "English", "uk": "Українська", "ru": "Русский"}
_LONGEST_TIP = 1024


class Button(NamedTuple):
    """`icon` is the name of one of Office's own."""

    request: str
    label: str
    icon: str
    tip: str
    size: str = "large"


_INSERT = Button("insert", "Insert function", "FunctionWizard", "Choose a function by its topic.")
_NEW = Button("new", "New assignment", "FileNew", "Open a filled assignment as a new workbook.")

GROUPS = {
    "Functions": [
        _INSERT,
        Button("explain", "Explain error", "ErrorChecking", "Say why this cell shows an error."),
        Button("reference", "Function reference", "Help", "List every function."),
    ],
    "Solving": [
        Button("seek", "Goal Seek", "WhatIfAnalysisMenu", "Find the input that gives a value."),
        Button(
            "keep-solved",
            "Keep it solved",
            "RecurrenceEdit",
            "A Goal Seek whose changing cell gets a formula, so that it follows every input.",
        ),
        Button("solve", "Solve", "CalculateNow", "Show this sheet's Solver model, and solve it."),
    ],
    "Studies": [
        Button("sweep", "Sweep", "ChartTypeLineInsertGallery", "Chart results against an input."),
        Button("fit", "Fit", "ChartTrendline", "Fit parameters of your formulas to data."),
        Button("uncertainty", "Uncertainty", "ChartErrorBars", "Find how sure the results are."),
        Button(
            "refresh",
            "Refresh",
            "RefreshAll",
            "Run this sheet's study again; on any other sheet, every study and live seek.",
        ),
    ],
    "Without the add-in": [
        Button("share", "Share", "FileSaveAs", "Save a copy that needs nothing installed."),
        Button("lambdas", "Add LAMBDAs", "NameManager", "Put the functions into this workbook."),
    ],
    "Teaching": [
        _NEW,
        Button(
            "class-set",
            "Class set",
            "MailMergeRecipientsEditList",
            "Make this solved workbook into one for each student.",
            "normal",
        ),
        Button(
            "mark",
            "Mark folder",
            "ReviewAcceptChange",
            "Mark the students' returned copies of this workbook.",
            "normal",
        ),
    ],
    "Add-in": [
        Button("self-test", "Self-test", "AcceptInvitation", "Check every function.", "normal"),
        Button(
            "repair",
            "Repair links",
            "FileLinksToFiles",
            "Rebind a workbook from another computer.",
            "normal",
        ),
    ],
}


def xml(assignments: Mapping[str, str], functions: Sequence[Relation]) -> bytes:
    """The ribbon's part, with menus of `functions` and of `assignments`: their titles by name."""
    root = Element("customUI", xmlns=_NAMESPACE)
    tabs = SubElement(SubElement(root, "ribbon"), "tabs")
    tab = SubElement(tabs, "tab", id=_id("tab"), label="xlthermo")
    for title, buttons in GROUPS.items():
        group = SubElement(tab, "group", id=_id(f"group {title}"), label=title)
        for button in buttons:
            look = {"size": button.size, "imageMso": button.icon, "supertip": button.tip}
            if button is _INSERT:
                _list_functions(_add_menu(group, button.label, look), functions)
            elif button is _NEW:
                menu = _add_menu(group, button.label, look)
                for name, label in sorted(assignments.items(), key=lambda item: item[1]):
                    _add_button(menu, f"new {name}", label, {})
                _add_languages(group)
            else:
                _add_button(group, button.request, button.label, look)
    content: bytes = ElementTree.tostring(root, "utf-8", xml_declaration=True)
    return content


def _list_functions(menu: Element, functions: Sequence[Relation]) -> None:
    """The everyday ones, then a menu for each group; and in that one for each topic, if several."""
    by_name = {function.name: function for function in functions}
    for name in filter(by_name.__contains__, groups.EVERYDAY):
        _add_function(menu, by_name[name], "everyday")
    SubElement(menu, "menuSeparator", id=_id("groups"))
    for group, members in groups.grouped(functions).items():
        own = _add_menu(menu, group.title, {"supertip": group.note} if group.note else {})
        has_topics = not group.note and len({function.category for function in members}) > 1
        for topic, listed in itertools.groupby(members, lambda function: function.category):
            parent = _add_menu(own, topic, {"id": _id(f"topic {topic}")}) if has_topics else own
            for function in listed:
                _add_function(parent, function, "function")


def _add_function(menu: Element, function: Relation, kind: str) -> None:
    attributes = {
        "id": _id(f"{kind} {function.name}"),
        "onAction": "XlthermoInsert",
        "screentip": describe.signature(function)[:_LONGEST_TIP],
        "supertip": describe.summary(function)[:_LONGEST_TIP],
    }
    _add_button(menu, function.name, function.name, attributes)


def _add_languages(group: Element) -> None:
    """XlthermoMenus.bas reads an item's language from its id."""
    choice = SubElement(
        group,
        "dropDown",
        id=_id("languages"),
        label="Language",
        supertip="The language of new assignments.",
        getSelectedItemID="XlthermoShownLanguage",
        onAction="XlthermoChooseLanguage",
    )
    for code, name in _LANGUAGES.items():
        SubElement(choice, "item", id=_id(f"language {code}"), label=name)


def _add_menu(parent: Element, label: str, look: dict[str, str]) -> Element:
    return SubElement(parent, "menu", {"id": _id(f"menu {label}"), "label": _shown(label)} | look)


def _add_button(parent: Element, request: str, label: str, look: dict[str, str]) -> None:
    attributes = {"id": _id(request), "label": _shown(label), "tag": request}
    SubElement(parent, "button", attributes | {"onAction": "XlthermoClick"} | look)


def _shown(label: str) -> str:
    return label.replace("&", "&&")  # a single one marks a shortcut key


def _id(words: str) -> str:
    return "xlthermo_" + "".join(x if x.isascii() and x.isalnum() else "_" for x in words.lower())
