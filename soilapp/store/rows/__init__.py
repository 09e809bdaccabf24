"""A type for each table's rows, so that mypy catches a misspelt column or state. A test holds them to the schema.

`SampleRow` is a row as it is read. `SampleColumns` is what an action may write: any of the columns that are not
derived, as Python values that `Action` turns into text. The migrations in `sql/` say what each column means.

A state is a `Literal` and not an enum, because SQLite gives back plain text, and because mypy lets a `StrEnum` be
compared with any text at all.
"""

from datetime import date, datetime
from decimal import Decimal

Time = datetime | str
Day = date | str
Number = Decimal | int | str  # never a float, which would bend a mass
