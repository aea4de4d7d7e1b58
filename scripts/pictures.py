"""Render the manual's pictures: `python -m scripts.pictures [GROUP ...]`.

It needs LibreOffice and Poppler. The groups are the keys of `GROUPS`; without any, all are made.
"""

import io
import subprocess
import sys
import tempfile
from pathlib import Path

import openpyxl
from openpyxl.worksheet.properties import PageSetupProperties
from PIL import Image, ImageChops, ImageOps

from scripts import live_example, tutorials
from xlthermo import assignments
from xlthermo.sharing import freezing, library
from xlthermo.xlsx import SavedWorkbook

FOLDER = Path(__file__).parent.parent / "docs" / "images"
MARGIN = 14  # pixels
FOOTER = 70
COLOURS = 256
TILE = (600, 500)


def pages(content: bytes, *texts: str) -> list[Image.Image]:
    """For each text the first printed page that has it, without its footer and its white border."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)

        def run(*command: str) -> bytes:
            return subprocess.run(command, cwd=folder, check=True, capture_output=True).stdout

        (folder / "book.xlsx").write_bytes(content)
        profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        run("soffice", profile, "--headless", "--convert-to", "pdf", "book.xlsx")
        printed = run("pdftotext", "book.pdf", "-").decode().split("\f")
        images = []
        for text in texts:
            n = str(next(n for n, page in enumerate(printed, 1) if text in page))
            run("pdftoppm", "-r", "110", "-png", "-f", n, "-l", n, "-singlefile", "book.pdf", "p")
            with Image.open(folder / "p.png") as whole:
                image = whole.convert("RGB").crop((0, 0, whole.width, whole.height - FOOTER))
            inked = image.crop(ImageChops.invert(image).getbbox())
            images.append(ImageOps.expand(inked, MARGIN, "white"))
        return images


def made(assignment: str, variant: str, *texts: str) -> list[Image.Image]:
    return pages(assignments.make(assignment, variant).to_bytes(), *texts)


def stored_values(content: bytes) -> bytes:
    """The workbook with its stored values alone, since LibreOffice has no LAMBDA."""
    book = SavedWorkbook.open(content)
    cells = {cell for name in book.parts for cell, _ in book.sheet(name).formulas()}
    return freezing.frozen(book, cells)


def on_screen(path: Path, title: str, area: str) -> list[Image.Image]:
    """An `area` of one sheet as a screen shows it, with its grid and its rows' numbers."""
    book = openpyxl.load_workbook(path, data_only=True)
    sheet = book[title]
    sheet.print_area = area
    sheet.print_options.headings = sheet.print_options.gridLines = True
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.orientation = "landscape"
    for other in [other for other in book if other is not sheet]:
        book.remove(other)
    book.active = sheet
    file = io.BytesIO()
    book.save(file)
    return pages(file.getvalue(), "")


def arrange(name: str, images: list[Image.Image]) -> None:
    """Save the pages side by side, at one width."""
    width = images[0].width
    scaled = [ImageOps.contain(image, (width, 10_000)) for image in images]
    picture = Image.new("RGB", (width * len(scaled), max(i.height for i in scaled)), "white")
    for i, image in enumerate(scaled):
        picture.paste(image, (i * width, 0))
    FOLDER.mkdir(exist_ok=True)
    picture.quantize(COLOURS, Image.Quantize.FASTOCTREE).save(FOLDER / f"{name}.png", optimize=True)


def tile(page: Image.Image, top: float = 0, bottom: float = 1) -> list[Image.Image]:
    """The part of a page between two shares of its height, at the one size of the README's row."""
    part = page.crop((0, round(top * page.height), page.width, round(bottom * page.height)))
    return [ImageOps.pad(part, TILE, Image.Resampling.LANCZOS, "white")]


def readme(_: Path) -> None:
    arrange("live-seek", tile(*pages(stored_values(live_example.build()), "How thick")))
    arrange("air-handling", tile(*made("air-handling", "example", "Figure 2"), 0.329, 0.969))
    variant = assignments.make("buried-pipes", "67", student="Student A", group="TE-21")
    arrange("variant", tile(*pages(variant.to_bytes(), "Sketch"), bottom=0.605))


def workbooks(_: Path) -> None:
    arrange("lambdas", pages(stored_values(library.build()), "h–s chart"))
    arrange("buried-pipes", made("buried-pipes", "example", "Sketch", "by depth", "Grid step"))
    others = [
        *made("steam-cycle", "example", "Sketch"),
        *made("wall", "example", "Condensation through the year"),
        *made("air-handling", "example", "Figure 2"),
    ]
    arrange("assignments", others)


def engineer(folder: Path) -> None:
    list(tutorials.follow("engineer", folder))
    shared = folder / "for-a-colleague.xlsx"
    arrange("tutorial-pipe", on_screen(shared, "Pipe", "A1:C9"))
    arrange("tutorial-sweep", pages(stored_values(shared.read_bytes()), "What was asked"))


def lecturer(folder: Path) -> None:
    list(tutorials.follow("lecturer", folder))
    arrange("tutorial-settings", pages((folder / "ready.xlsx").read_bytes(), "Value now"))
    arrange("tutorial-handout", on_screen(folder / "handouts/Student B 2.xlsx", "Heater", "A1:C10"))
    arrange("tutorial-gradebook", on_screen(folder / "marked/gradebook.xlsx", "Gradebook", "A1:I4"))


def contributor(folder: Path) -> None:
    list(tutorials.follow("contributor", folder))
    arrange("tutorial-wire", pages((folder / "thin-wire-example.xlsx").read_bytes(), "Critical"))


#: Each makes a few pictures, and gets an empty folder to work in.
GROUPS = {make.__name__: make for make in (readme, workbooks, engineer, lecturer, contributor)}

if __name__ == "__main__":
    for group in sys.argv[1:] or GROUPS:
        with tempfile.TemporaryDirectory() as empty:
            GROUPS[group](Path(empty))
