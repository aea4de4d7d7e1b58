"""Writing the files of a class without replacing anybody's work."""

import zipfile
from pathlib import Path

from xlthermo.classes._workers import WRITING
from xlthermo.core.files import write_atomically
from xlthermo.errors import InputError
from xlthermo.layout.writer import is_untouched

#: The archive's comments on the copies that `assign`, `batch` and `check` make of somebody's
#: workbook. A program that saves the file drops them.
PROPOSED = b"proposed by xlthermo"
HANDED_OUT, MARKED = b"handed out by xlthermo", b"marked by xlthermo"


def make_folder(folder: Path) -> None:
    """With its parents, unless it is there."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror}") from error


def save(path: Path, content: bytes, signature: bytes | None = None) -> None:
    """Write a file. One that is there is replaced only if it is still as xlthermo wrote it.

    That is told by its `signature`, or for a workbook that was made from nothing by its date.
    """
    if path.is_file() and not (is_signed(path, signature) if signature else is_untouched(path)):
        raise InputError(
            f"{path} was saved by another program, so it is not replaced: move it away"
        )
    with WRITING:
        write_atomically(path, content)


def is_signed(path: Path, signature: bytes) -> bool:
    """Whether the file still has that comment."""
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.comment == signature
    except (OSError, zipfile.BadZipFile):
        return False
