"""Sizes on a chart, in pixels: the height of its axis and of a row, and the width of its names."""

HEADER = 36
ROW = 26
NAMES = 170
INDENT = 26  # of a name, which leaves room for the handle that folds its work centre
