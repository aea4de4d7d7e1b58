"""A library of few LAMBDAs: the model takes minutes to parse and compute the whole one."""

from xlthermo.functions import find
from xlthermo.sharing import copies, library


def use_small_library(patch=setattr, names=("LMTD", "STEAM_H_PT")):
    for module in (copies, library):
        patch(module, "all_functions", lambda **_: [*map(find, names)])
    patch(library, "add_showcase", lambda *_: None)
