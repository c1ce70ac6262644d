"""How a caller settles what an uploaded file leaves open."""

from dataclasses import dataclass

from marshmallow import fields

from strataplan.schemas.base import RequestSchema
from strataplan.schemas.fields import Choice, Flag, Many, Named, Names, Number, Range, Text, described

DELIMITERS = ("\t", ";", ",", "|", " ")
# The fields that hold a row for each unit.
FRAMES = ("units", "history")
# A spreadsheet runs text that starts so. Writers put an apostrophe before it, and readers take that off.
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
# The column of a saved plan that holds, as JSON, what its request said beside the strata.
SETTINGS_COLUMN = "settings"


@dataclass(frozen=True)
class FileOptions:
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    skip_rows: list[int] | None = None
    row_names: bool | None = None
    no_totals_row: bool = False
    missing: list[str] | None = None
    case_sensitive: bool = False
    columns: dict[str, str] | None = None
    ignore: list[str] | None = None


class FileOptionsSchema(RequestSchema):
    """How to read one table. Each is needed only when a message asks for it."""

    encoding = Text(**described("The text encoding, such as `cp1250`."))
    delimiter = Choice(DELIMITERS, **described("The character between cells."))
    decimal = Choice((".", ","), **described("The decimal mark. The other one then separates thousands."))
    sheet = Text(**described("The name of the workbook's sheet."))
    skip_rows = Many(Number(Range(1, 1e9, whole=True)), may_be_empty=True, **described("Rows to leave out, from 1."))
    row_names = Flag(**described("Each row starts with a row name that has no heading, as R's write.table saves it."))
    no_totals_row = Flag(**described("A row that looks like a total is an ordinary row."))
    missing = Names(may_be_empty=True, **described("What marks a missing value, in place of `NA` and the like."))
    case_sensitive = Flag(**described("Labels that differ only in letter case, or as 1 and 1.0, are different."))
    columns = Named(Text(), **described('By our name for a column, such as "population", its heading in the file.'))
    ignore = Names(may_be_empty=True, **described("Headings not to read."))


class FilesSchema(RequestSchema):
    """How to read each uploaded file."""

    strata = fields.Nested(FileOptionsSchema, **described("For the `strata` file."))
    units = fields.Nested(FileOptionsSchema, **described("For the `units` file."))
    history = fields.Nested(FileOptionsSchema, **described("For the `history` file."))
    precision = fields.Nested(FileOptionsSchema, **described("For the `precision` file."))


class UploadSchema(RequestSchema):
    """The route's JSON request without what the files give, and optionally `files`."""

    files = fields.Nested(FilesSchema, **described("How to read each uploaded file."))
