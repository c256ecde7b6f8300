"""What every parser gives: the file's own words, in columns, not yet interpreted."""

from flowtype._formats.record.cells import Cells, Line, Origin, line_at
from flowtype._formats.record.frames import frame_table, table_of
from flowtype._formats.record.record import Record, Stated, edge_list_note
from flowtype._formats.record.table import Attribute, Rows, Table, lines_by, plain, quoted, stacked
