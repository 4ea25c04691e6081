"""The many ways to write a number, a length of time, a date or a yes."""

from instances.spelling.formulas import escape_formula
from instances.spelling.numbers import COMMA, POINT, read_number
from instances.spelling.words import fold_name

__all__ = ["COMMA", "POINT", "escape_formula", "fold_name", "read_number"]
