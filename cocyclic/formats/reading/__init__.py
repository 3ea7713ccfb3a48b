"""Read diagrams and matrices: bytes → tables of cells → forms → one choice.

`notations` turns a file into the tables of `tables`, with wrappers and labels taken off. Each function
in `forms` accepts a whole table or says why not, `choice` takes one reading, and `accounting`
holds the items against what is left over.
"""

READ_AS = (
    *("matrix", "stack", "sequences", "half-rows", "flat", "drawing", "blocks", "circulant", "design"),
    *("sets", "index-sets", "records", "hex", "quaternions"),
)
"""What `--as` takes: the forms, and two notations. They are listed here so that `--help` need not import numpy."""

CENSUS_FORMAT, CENSUS_VERSION = "cocyclic-census", 2
"""A line of version 1 names no format, and reads as a record does."""
