"""What the search for a band may spend. It counts work, so a result never depends on timing."""

from collections.abc import Iterator
from dataclasses import dataclass

from app.engines.numbers import spans
from app.engines.protocol import Engine

OUTCOME, SWEEP = 1, 8
"""The cost of each call of an engine, in passes."""

_BATCH_WORK = 2**22
_STEP_WORK = 2000
_DECIMAL_FACTOR = 30


@dataclass
class Budget:
    left: float
    exceeded: bool = False


class Meter:
    """Prices one engine's calls, and cuts them into batches that fit in memory."""

    def __init__(self, engine: Engine, budget: Budget, in_decimals: bool) -> None:
        self.budget = budget
        self._column = engine.work * (_DECIMAL_FACTOR if in_decimals else 1)
        self._call = (engine.steps + 10) * _STEP_WORK
        self._batch = max(1, _BATCH_WORK // (engine.work * (8 if in_decimals else 1)))

    def price(self, columns: float, passes: int) -> float:
        return passes * (columns * self._column + -(-columns // self._batch) * self._call)

    def batches(self, columns: int) -> Iterator[slice]:
        return spans(columns, self._batch)

    def charge(self, columns: int, passes: int) -> None:
        self.budget.left -= self.price(columns, passes)
