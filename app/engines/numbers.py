"""Arrays of floats or of decimals. The engines run the same code on both.

Decimals are the slow way out where floats underflow or a difference cancels: their exponent is
practically unbounded, and their precision is that of the enclosing `decimals` block.
"""

import decimal
import math
from collections.abc import Iterator
from contextlib import AbstractContextManager
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Indices = NDArray[np.integer[Any]]

_to_decimal = np.frompyfunc(lambda value: +Decimal(value), 1, 1)


def decimals(digits: int) -> AbstractContextManager[decimal.Context]:
    context = decimal.Context(prec=digits, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)
    return decimal.localcontext(context)


def is_decimal(array: Array) -> bool:
    return bool(array.dtype == object)


def as_decimal(distributions: Array, axis: int) -> Array:
    """Rescaled to sum to 1 along the axis: floats miss by 1e-16, which would swamp small terms."""
    exact: Array = _to_decimal(distributions)
    exact /= exact.sum(axis=axis, keepdims=True)
    return exact


def filled(shape: int | tuple[int, ...], value: int, like: Array) -> Array:
    return np.full(shape, Decimal(value) if is_decimal(like) else value, dtype=like.dtype)


def rounding(like: Array) -> Any:
    """The relative error to allow for in a sum of products: a few units in the last place."""
    return Decimal(10) ** (3 - decimal.getcontext().prec) if is_decimal(like) else 1e-15


def spans(columns: int, size: int) -> Iterator[slice]:
    size = max(1, size)
    return (slice(start, min(start + size, columns)) for start in range(0, columns, size))


def add_rows(totals: Array, rows: Indices, terms: Array) -> None:
    """totals[rows] += terms, where rows may repeat."""
    # numpy's fast path takes one dimension only.
    width = math.prod(totals.shape[1:])
    cells = rows if width == 1 else (rows[:, None] * np.int64(width) + np.arange(width)).ravel()
    np.add.at(totals.reshape(-1, copy=False), cells, terms.ravel())
