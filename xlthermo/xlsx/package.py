"""An .xlsx or .xlsm file as a package of parts, read within limits and copied without loss."""

import copy
import io
import os
import posixpath
import re
import urllib.parse
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

from xlthermo.errors import InputError

MAX_FILE_BYTES = 100 * 2**20
MAX_UNPACKED_BYTES = 250 * 2**20
MAX_PARTS = 10_000

_PACKED_QUICKLY = 2**20  # a larger part is packed as Excel does, for speed before size
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_SAVE_AS = "save it as .xlsx or .xlsm"
_DECLARATION = re.compile(r"""^\s*<\?xml[^>]*?(?:encoding=["']([\w.-]+)["'][^>]*)?\?>""")
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError, OSError)


class OtherFormatError(InputError):
    """The file's `content` is a workbook of the kind `suffix`, which a spreadsheet can convert."""

    content: bytes
    suffix: str


@dataclass(frozen=True)
class Link:
    """A relationship: `kind` is the last word of its type, `part` the name it leads to."""

    kind: str
    part: str


class Package:
    """The parts of one workbook. `label` stands for the file in messages.

    Anything but a sound workbook within the limits is refused with an `InputError`.
    """

    def __init__(self, content: bytes, label: str = "the workbook") -> None:
        self.content, self.label = content, label
        self._zip = self._unzip()
        self._entries = {_key(entry.filename): entry for entry in self._zip.infolist()}
        self._rest: dict[frozenset[str], bytes] = {}
        self._check_limits()
        self.main_part = self._find_workbook()

    @classmethod
    def open(cls, path: str | os.PathLike[str]) -> "Package":
        """The package in the file at `path`."""
        file = Path(path)
        try:
            if not file.is_file():
                reason = "it is not a file" if file.exists() else "there is no such file"
                raise InputError(f"cannot read {path}: {reason}")
            if file.stat().st_size > MAX_FILE_BYTES:
                raise InputError(f"cannot read {path}: {_over('it is', MAX_FILE_BYTES)}")
            return cls(file.read_bytes(), str(path))
        except OSError as error:
            raise InputError(f"cannot read {path}: {error.strerror or error}") from error

    def __contains__(self, part: str) -> bool:
        return _key(part) in self._entries

    def refusal(self, reason: str) -> InputError:
        """The error that says why this file cannot be read."""
        return InputError(f"cannot read {self.label}: {reason}")

    def read(self, part: str) -> bytes:
        """The bytes of `part`; never more than its entry declares."""
        if part not in self:
            raise self.refusal(f"it is damaged ({part} is missing)")
        entry = self._entries[_key(part)]
        try:
            with self._zip.open(entry) as file:
                return file.read(entry.file_size + 1)
        except _ZIP_FAULTS as error:
            raise self.refusal(f"it is damaged ({part} cannot be unpacked)") from error

    def xml(self, part: str) -> bytes:
        """The XML of `part` in UTF-8. A document type, which could define entities, is refused."""
        try:
            content = _as_utf8(self.read(part))
        except (UnicodeError, LookupError) as error:
            raise self.refusal(f"it is damaged ({part} has a wrong encoding)") from error
        if b"<!DOCTYPE" in content:
            raise self.refusal(f"{part} declares a document type, which Excel does not allow")
        return content

    def tree(self, part: str) -> ElementTree.Element:
        """The root element of `part`."""
        try:
            return ElementTree.fromstring(self.xml(part))
        except ElementTree.ParseError as error:
            raise self.refusal(f"it is damaged ({part}: {error})") from error

    def links(self, part: str) -> dict[str, Link]:
        """The relationships of `part` to other parts, by their ids. "" is the package itself."""
        return {
            item.get("Id", ""): link_at(part, item.get("Type", ""), item.get("Target", ""))
            for item in self._relationships(part)
            if item.get("TargetMode") != "External"
        }

    def outside_links(self, part: str) -> list[str]:
        """The paths and addresses outside the file that `part` refers to."""
        outside = (x for x in self._relationships(part) if x.get("TargetMode") == "External")
        return [item.get("Target", "") for item in outside]

    def with_parts(
        self,
        replaced: Mapping[str, bytes | None],
        *,
        comment: bytes | None = None,
        one_of_many: bool = False,
    ) -> bytes:
        """The file with some parts `replaced`, added, or dropped for None. The others stay.

        For `one_of_many` copies that replace the same parts, the others are packed only once, and
        come first.
        """
        if not replaced and comment is None:
            return self.content
        new = {_key(part): content for part, content in replaced.items()}
        entries = dict(self._entries)
        for part in replaced:
            entries.setdefault(_key(part), _new_entry(part))
        file = io.BytesIO()
        if one_of_many:
            if (changing := frozenset(new)) not in self._rest:
                self._rest[changing] = self.with_parts(dict.fromkeys(changing))
            file = io.BytesIO(self._rest[changing])
            entries = {key: entry for key, entry in entries.items() if key in new}
        with zipfile.ZipFile(file, "a" if one_of_many else "w") as archive:
            archive.comment = self._zip.comment if comment is None else comment
            for key, entry in entries.items():
                content = new[key] if key in new else self.read(entry.filename)
                if content is not None:
                    level = 1 if len(content) > _PACKED_QUICKLY else None
                    archive.writestr(copy.copy(entry), content, compresslevel=level)
        return file.getvalue()

    def _other_format(self, suffix: str, reason: str) -> OtherFormatError:
        error = OtherFormatError(str(self.refusal(reason)))
        error.content, error.suffix = self.content, suffix
        return error

    def _relationships(self, part: str) -> list[ElementTree.Element]:
        listing = relationships(part)
        return list(self.tree(listing)) if listing in self else []

    def _unzip(self) -> zipfile.ZipFile:
        content = self.content
        if len(content) > MAX_FILE_BYTES:
            raise self.refusal(_over("it is", MAX_FILE_BYTES))
        if content.startswith(_COMPOUND_FILE):
            if _ENCRYPTED in content:
                raise self.refusal("it is encrypted; save a copy without the password")
            reason = f"it is an old .xls file, or encrypted; {_SAVE_AS}, unprotected"
            raise self._other_format(".xls", reason)
        if not content.startswith(b"PK"):
            reason = f"it is not an Excel workbook; {_SAVE_AS}" if content else "it is empty"
            raise self.refusal(reason)
        # Listing millions of entries would take long, so their signatures are counted first.
        if content.count(b"PK\x01\x02") > MAX_PARTS:
            raise self.refusal(f"it has over {MAX_PARTS} parts, which is the limit")
        try:
            return zipfile.ZipFile(io.BytesIO(content))
        except _ZIP_FAULTS as error:
            raise self.refusal("it is truncated or damaged") from error

    def _check_limits(self) -> None:
        entries = self._zip.infolist()
        if sum(entry.file_size for entry in entries) > MAX_UNPACKED_BYTES:
            raise self.refusal(_over("unpacked, it is", MAX_UNPACKED_BYTES))
        if any(entry.flag_bits & 1 for entry in entries):
            raise self.refusal("it is encrypted; save a copy without the password")
        if len(entries) != len(self._entries):
            raise self.refusal("it is damaged (two parts have the same name)")
        if {entry.compress_type for entry in entries} - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
            raise self.refusal("it is packed by a method that Excel does not read")

    def _find_workbook(self) -> str:
        if "mimetype" in self and "content.xml" in self:
            raise self._other_format(".ods", f"it is an OpenDocument (.ods) file; {_SAVE_AS}")
        parts = [link.part for link in self.links("").values() if link.kind == "officeDocument"]
        if parts and parts[0].endswith(".bin"):
            raise self._other_format(".xlsb", f"it is a binary (.xlsb) workbook; {_SAVE_AS}")
        if not parts or self.tree(parts[0]).tag.rpartition("}")[2] != "workbook":
            raise self.refusal(f"it is not an Excel workbook; {_SAVE_AS}")
        return parts[0]


def relationships(part: str) -> str:
    """The name of the part that lists what `part` leads to."""
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def link_at(source: str, kind: str, target: str) -> Link:
    """The link that the part `source` lists with this type and target."""
    path = posixpath.join("/", posixpath.dirname(source), target)
    return Link(kind.rpartition("/")[2], posixpath.normpath(path).lstrip("/"))


def _new_entry(part: str) -> zipfile.ZipInfo:
    """It has no date, so that the same edits give the same bytes."""
    entry = zipfile.ZipInfo(part)
    entry.compress_type, entry.create_system = zipfile.ZIP_DEFLATED, 0
    return entry


def _key(part: str) -> str:
    return urllib.parse.unquote(part).replace("\\", "/").lstrip("/").lower()


def _over(subject: str, limit: int) -> str:
    return f"{subject} larger than the limit of {limit // 2**20} MB"


def _as_utf8(content: bytes) -> bytes:
    if content[:2] in (b"\xff\xfe", b"\xfe\xff"):
        encoding = "utf-16"
    elif b"\0" in content[:2]:
        encoding = "utf-16-le" if content[0] else "utf-16-be"
    else:
        declared = _DECLARATION.match(content[:200].decode("latin-1"))
        encoding = (declared and declared[1]) or "utf-8"
    if encoding.lower() == "utf-8":
        return content
    text = _DECLARATION.sub("", content.decode(encoding))
    return b'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>' + text.encode()
