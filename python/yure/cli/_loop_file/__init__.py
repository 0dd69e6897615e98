"""Measured loops, read from text files and workbooks as laboratories save them.

A file's rows have a header (`header`), whose titles say what each column holds (`titles`) and in
which unit (`units`). Two columns make a loop (`read`), and a specimen's loops share their units
(`specimen`).
"""

from .read import Loop, read_loop
from .specimen import Specimen, specimen_of

__all__ = ["Loop", "Specimen", "read_loop", "specimen_of"]
