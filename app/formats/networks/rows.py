"""Rows as files hold them: exact, rounded, or weights."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal

from app.errors import listed
from app.formats.networks.network import Network, Row, Variable
from app.model.value_checks import ROW_SUM_TOLERANCE

_BINARY_NOISE = 1e-12
_MOST_ROUNDING = 0.0101


@dataclass
class Normaliser:
    network: Network
    rounded: dict[str, float] = field(default_factory=dict)
    """By node, the most by which a row misses 1."""
    weighted: dict[str, None] = field(default_factory=dict)

    def rows(self, variable: Variable, rows: list[Row]) -> list[Row]:
        return [
            row
            if abs(sum(row) - 1) <= _BINARY_NOISE and min(row) >= 0 and max(row) <= 1
            else self._mended(variable, index, row)
            for index, row in enumerate(rows)
        ]

    def _mended(self, variable: Variable, index: int, row: Row) -> Row:
        total = sum(row)
        miss = abs(total - 1)
        if min(row) < 0:
            cause = f"holds the negative number {min(row)!r}."
        elif miss <= ROW_SUM_TOLERANCE + _BINARY_NOISE or _is_rounded(row, miss):
            self.rounded[variable.name] = max(miss, self.rounded.get(variable.name, 0))
            # The model scales such a row itself, so the file's digits stay in view.
            is_kept = miss < ROW_SUM_TOLERANCE and max(row) <= 1
            return row if is_kept else [entry / total for entry in row]
        elif self.network.weights and 0 < total < math.inf:
            self.weighted[variable.name] = None
            return [entry / total for entry in row]
        else:
            cause = f"sums to {total:.10g}, not to 1."
        line = variable.row_lines[index] if variable.row_lines else variable.table_line
        row_name = (
            f"distribution {index + 1} of its parameters"
            if variable.is_noisy
            else self.network.row_name(variable, index)
        )
        raise self.network.error(variable.name, f"{row_name} {cause}", line)

    def notes(self) -> Iterator[str]:
        if self.rounded:
            yield (
                f"Rounded rows, which miss 1 by up to {max(self.rounded.values()):.1g}, are "
                f"normalised in {listed(self.rounded, 8)}."
            )
        if self.weighted:
            yield (
                "Rows that do not sum to 1 are read as weights and normalised in "
                f"{listed(self.weighted)}."
            )


def _is_rounded(row: Row, miss: float) -> bool:
    """Whether rounding explains the miss. At two decimals a slip is as likely, but for 0.33.

    >>> [_is_rounded(row, 1 - sum(row)) for row in ([0.33] * 3, [0.167, 0.416, 0.416], [0.5, 0.49])]
    [True, True, False]
    """
    if miss > _MOST_ROUNDING:
        return False
    entries = [entry for entry in row if entry]
    decimals = max(-int(Decimal(repr(entry)).as_tuple().exponent) for entry in entries)
    is_even = len(entries) > 1 and len(set(entries)) == 1
    return (decimals >= 3 or is_even) and miss < len(entries) * 0.499 * 10.0**-decimals
