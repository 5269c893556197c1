"""Turns whatever holds the user's data into typed columns, which every data widget reads."""

from tuiframe.kit.data.column import DataColumn
from tuiframe.kit.data.frames import library_of
from tuiframe.kit.data.numerals import decimal_mark, parse_number
from tuiframe.kit.data.records import field_names, is_sequence
from tuiframe.kit.data.sources import find_column, read_column, read_columns, to_floats
from tuiframe.kit.data.times import localize, to_seconds
from tuiframe.kit.numbers import is_missing, is_time_unit, to_float

__all__ = [
    "DataColumn",
    "decimal_mark",
    "field_names",
    "find_column",
    "is_missing",
    "is_sequence",
    "is_time_unit",
    "library_of",
    "localize",
    "parse_number",
    "read_column",
    "read_columns",
    "to_float",
    "to_floats",
    "to_seconds",
]
