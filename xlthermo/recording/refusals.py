"""The one error for whatever cannot be recorded, with the relation, the line and the remedy."""

import linecache
import sys
import traceback
from types import CodeType

from xlthermo.errors import XlthermoError

_GENERAL_REMEDY = "write it with the functions of xlthermo.recording"
_SEARCH_REMEDY = "use roots.root or peaks.peak in place of SciPy's search"
#: A fault is never in these packages: it is in the line that called them.
_LIBRARIES = frozenset(["numpy", "scipy", *sys.stdlib_module_names])
_OUR_MACHINERY = ("xlthermo.recording.", "xlthermo.core.", "xlthermo.functions.")


class RecordingError(TypeError):
    """A relation does something that has no formula. It is a fault of the code, not of its input.

    `code` is the function at fault, for a fault that shows only after that function has returned.
    """

    def __init__(self, fault: str, remedy: str, code: CodeType | None = None) -> None:
        super().__init__(fault, remedy)
        self.fault, self.remedy = fault, remedy
        self.relation = ""
        self.place = (code.co_filename, code.co_firstlineno) if code else None

    def __str__(self) -> str:
        if not self.relation:
            return f"{self.fault}: {self.remedy}"
        lines = [f"{self.relation} cannot be recorded: {self.fault}."]
        if self.place:
            file, number = self.place
            lines.append(f"  {file}, line {number}: {linecache.getline(file, number).strip()}")
        lines.append(f"  Remedy: {self.remedy}; or declare the relation with python_only=True.")
        return "\n".join(lines)


class explained:
    """Turns whatever goes wrong while `relation` is recorded into a full `RecordingError`.

    A workbook enters thousands of these, and `contextlib` would cost as much as the recording.
    """

    def __init__(self, relation: str) -> None:
        self._relation = relation

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        if isinstance(error, RecordingError):
            complete(error, self._relation)
        elif isinstance(error, Exception) and not isinstance(error, XlthermoError):
            refusal = RecordingError(f"{type(error).__name__}: {error}", _GENERAL_REMEDY)
            complete(refusal.with_traceback(error.__traceback__), self._relation)
            raise refusal from error


def complete(error: RecordingError, relation: str) -> None:
    """Add the relation and the line to `error`, unless a relation further in has done so."""
    if error.relation:
        return
    error.relation, last = relation, None
    for frame, number in traceback.walk_tb(error.__traceback__):
        module = frame.f_globals.get("__name__", "")
        if module.startswith("scipy.optimize"):
            error.fault, error.remedy = "SciPy searches on numbers only", _SEARCH_REMEDY
            break
        if module.partition(".")[0] not in _LIBRARIES and not module.startswith(_OUR_MACHINERY):
            last = frame.f_code.co_filename, number
    error.place = error.place or last
