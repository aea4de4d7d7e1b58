"""A document's custom properties, which Excel shows under File > Info > Advanced Properties."""

import html
from collections.abc import Mapping

from xlthermo.xlsx.editor.markup import (
    HEAD,
    MEDIA,
    SCHEMAS,
    attribute,
    element,
    escaped,
)
from xlthermo.xlsx.editor.parts import Parts

_KIND = "custom-properties"
_TYPES = f'xmlns:vt="{SCHEMAS}/officeDocument/2006/docPropsVTypes"'
_EMPTY = f'{HEAD}<Properties xmlns="{SCHEMAS}/officeDocument/2006/{_KIND}" {_TYPES}/>'
_USER_DEFINED = "{D5CDD505-2E9C-101B-9397-08002B2CF9AE}"


def update(parts: Parts, values: Mapping[str, str | None]) -> None:
    if not parts.linked("", _KIND):
        parts.link(
            "", _KIND, parts.add("docProps/custom.xml", f"{MEDIA}.{_KIND}+xml", _EMPTY.encode())
        )
    part = parts.linked("", _KIND)[0]
    declared = "" if _TYPES in parts[part] else f" {_TYPES}"
    for name, text in values.items():
        parts.delete(part, "property", "name", name)
        if text is None:
            continue
        taken = (
            int(attribute(found, "pid")) for found in element("property").finditer(parts[part])
        )
        number = max(taken, default=1) + 1  # the first two numbers are reserved
        start = f'<property fmtid="{_USER_DEFINED}" pid="{number}" name="{html.escape(name)}">'
        value = f"<vt:lpwstr{declared}>{escaped(text)}</vt:lpwstr>"
        parts.append(part, "Properties", f"{start}{value}</property>")
