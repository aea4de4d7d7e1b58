"""Where the Python that Excel starts begins. See launch.py."""

import atexit
import os
import sys
from pathlib import Path
from typing import Any

from xlthermo.excel import environment


def serve(clsid: str) -> None:
    """On Windows: answer Excel's calls for as long as it runs."""
    environment.restore(os.environ)
    load_xlwings().serve(clsid)


def click() -> None:
    """On macOS: run the ribbon action that the command line names."""
    from xlthermo.excel import actions

    actions.perform(sys.argv[1], load_xlwings().books.active)


def probe() -> None:
    """For `doctor`: load all that Excel will need, or fail with the reason."""
    import xlthermo
    from xlthermo.excel import actions, bridge, sharing, solving  # noqa: F401
    from xlthermo.functions import all_functions

    all_functions()
    load_xlwings()
    # xlwings hides the failure of its link to Excel until that is used.
    if sys.platform == "win32":
        import xlwings.com_server
    elif sys.platform == "darwin":
        import xlwings._xlmac  # noqa: F401
    print(xlthermo.__version__)


def probe_cell() -> None:
    """For `doctor`: print STEAM_H_PT(3, 400) from a server. The command line says how it starts."""
    from xlthermo.excel import client

    dll, folder, command = sys.argv[1:]
    link = client.connect(Path(dll), Path(folder), command)
    print(client.call(link, "xlthermo.excel.udf", "evaluate", "STEAM_H_PT", (3.0, 400.0)))


def load_xlwings() -> Any:
    """xlwings, deaf to the user's settings for it, and harmless to other Excels."""
    if sys.platform == "win32" and Path(sys.prefix, "conda-meta").is_dir():
        # Nobody has activated this conda environment, and its libraries are found by PATH.
        libraries = Path(sys.prefix, "Library", "bin")
        os.environ["PATH"] = f"{libraries}{os.pathsep}{os.environ.get('PATH', '')}"
    os.environ.pop("XLWINGS_ON_SERVER", None)
    # Its paid part would look for a licence in the user's xlwings.conf, and can fail on the file.
    sys.modules.setdefault("xlwings.pro", None)  # type: ignore[arg-type]
    import xlwings

    if windows := sys.modules.get("xlwings._xlwindows"):
        # This kills every windowless Excel, when Python exits and when any Excel is told to quit.
        windows.Apps.cleanup = staticmethod(lambda: None)
    if mac := sys.modules.get("xlwings._xlmac"):
        atexit.unregister(mac.cleanup)  # which runs any macro named CleanUp
    return xlwings
