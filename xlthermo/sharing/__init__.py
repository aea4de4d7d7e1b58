"""Workbooks that need nothing installed: the functions as named LAMBDAs, and live seeks."""

from xlthermo.sharing.copies import Shared, share, with_library
from xlthermo.sharing.live.copies import Live, live_seek, live_solve, renew_live_seeks

__all__ = ["Live", "Shared", "live_seek", "live_solve", "renew_live_seeks", "share", "with_library"]
