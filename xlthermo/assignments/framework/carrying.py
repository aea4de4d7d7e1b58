"""What a written workbook is given afterwards: the LAMBDAs that it calls, and its studies."""

from xlthermo import studies
from xlthermo.functions import find
from xlthermo.layout import Book
from xlthermo.sharing.copies import with_functions


def completed(book: Book, content: bytes, *, with_studies: bool) -> bytes:
    """`content`, the file of `book`. One for the add-in gets only the LAMBDAs that it lacks."""
    functions = [f for f in map(find, book.lambdas) if f.lambda_only or not book.addin]
    if functions:
        content = with_functions(content, functions)
    for study in book.studies if with_studies else ():
        content = studies.add(content, study).content
    return content
