"""Small tables, held as a dataclass of arrays."""

from typing import Self

import numpy as np

from syssim.common.arrays import BoolArray


class Rows:
    """A dataclass whose fields are the columns of a table: arrays that share their first axis."""

    def take(self, rows: BoolArray) -> Self:
        """The marked rows."""
        index = np.flatnonzero(rows)
        return type(self)(*(column.take(index, axis=0) for column in vars(self).values()))

    def join(self, *others: Self) -> Self:
        """These rows and then the others'."""
        columns = zip(*(vars(table).values() for table in (self, *others)), strict=True)
        return type(self)(*map(np.concatenate, columns))
