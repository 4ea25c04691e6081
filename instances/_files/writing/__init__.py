"""Workbooks: the file formats, and what goes into them."""
