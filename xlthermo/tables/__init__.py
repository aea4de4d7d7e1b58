"""The one reader of users' tables: .xlsx, .xls, .ods or CSV, as people save them.

    columns = [
        Column("material", aliases=text.spellings("material")),
        Column("thickness", Number("m", above=0), aliases=text.spellings("thickness")),
        Column("k", Number("W/(m·K)", above=0), required=False),
    ]
    for record in read_table(path, columns):
        record["material"], record["thickness"], record["k"], record.place

The header may stand below a title and on any sheet. A heading matches a column's name or an alias
whatever its case, spaces and punctuation. A unit in the heading ("Thickness, mm"), in the row below
it or in a cell is converted. A merged cell's value belongs to every cell that it covers. A row of
totals or means is left out, with a note. In a workbook that xlthermo made, a table that was
declared with `page.table` is found by its columns' labels and ends where the next part of the page
begins. A table is refused if it lacks a column that has a default, and has unread numbers that
could be that column's.
"""

from xlthermo.tables.columns import Column
from xlthermo.tables.records import Record, Records, read_records, read_table

__all__ = ["Column", "Record", "Records", "read_records", "read_table"]
