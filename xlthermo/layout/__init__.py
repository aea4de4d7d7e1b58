"""Declaring a workbook as inputs, steps, tables, charts and checks, and writing it."""

from xlthermo.layout.book import Book
from xlthermo.layout.canvas import Cell
from xlthermo.layout.charts import Axis, Chart, Line
from xlthermo.layout.labels import LANGUAGES, Labels, Verbatim
from xlthermo.layout.overrides import Given
from xlthermo.layout.page import Page, PageSet
from xlthermo.layout.sketch import Sketch
from xlthermo.layout.table import Table

__all__ = [
    "LANGUAGES",
    "Axis",
    "Book",
    "Cell",
    "Chart",
    "Given",
    "Labels",
    "Line",
    "Page",
    "PageSet",
    "Sketch",
    "Table",
    "Verbatim",
]
