"""The extremes of the result over fuzzy numbers in which it is not provably monotone.

A grid over the cuts finds a good point for each end of the band. Finer and finer steps along each
number then move it. Every figure is one that the model reaches, so the band is an inner one.
"""

from collections.abc import Callable
from itertools import product

import numpy as np

from app.analysis.boxes import HIGH, LOW
from app.analysis.fuzzy_inputs import Levels
from app.engines.numbers import Array

Extremes = Callable[[Levels, Array], Array]
"""From levels and the positions [number, level] to [LOW or HIGH, outcome, level]."""

_GRID_POINTS = 128
_STEPS = np.array([-1, -0.5, 0.5, 1])
_ROUNDS = 16
_MOST_POSITIONS = 2**23


def subdivided(extremes: Extremes, levels: Levels, numbers: int, most_columns: int) -> Array:
    """[LOW or HIGH, outcome, level], from about `most_columns` boxes at the most."""
    search = _Search(extremes, levels, numbers)
    affordable = most_columns // search.goals
    grid = _grid(numbers, min(_GRID_POINTS, affordable // 2))
    search.attempt(grid[:, :, None].repeat(search.goals, axis=2))
    tries = numbers * len(_STEPS)
    if tries * numbers * search.goals <= _MOST_POSITIONS:
        for done in range(min(_ROUNDS, (affordable - grid.shape[1]) // (tries + 1))):
            search.refine(0.5 ** max(0, done - 1))
    return np.stack(np.split(search.best, 2, axis=1))


def _grid(numbers: int, most: int) -> Array:
    """[number, point]: as fine as fits, and at least both ends and the middle of all."""
    diagonal = np.tile([0.0, 0.5, 1.0], (numbers, 1))
    steps = int(max(1, most) ** (1 / numbers))
    if steps < 2:
        return diagonal
    return np.hstack([diagonal, np.array([*product(np.linspace(0, 1, steps), repeat=numbers)]).T])


class _Search:
    """A goal is one end of one level's band: first all low ends, then all high ones."""

    def __init__(self, extremes: Extremes, levels: Levels, numbers: int) -> None:
        self._extremes, self._levels = extremes, levels
        self._side, self._level = np.indices((2, len(levels.alpha))).reshape(2, -1)
        self.goals = len(self._side)
        self.best = np.full((2, self.goals), -1.0)
        """[outcome, goal]; negative until a point allows the evidence."""
        self._score = np.full(self.goals, -np.inf)
        self._at = np.zeros((numbers, self.goals))

    def attempt(self, positions: Array) -> Array:
        """Keeps the best of [number, try, goal], and gives each one's score as [try, goal]."""
        numbers, tries, _ = positions.shape
        levels = self._levels.where(np.tile(self._level, tries))
        found = self._extremes(levels, positions.reshape(numbers, -1)).reshape(2, 2, tries, -1)
        own = np.where(self._side == HIGH, found[HIGH], found[LOW])
        # The log odds keep their digits at both ends of the scale.
        logs = np.log(own.clip(min=5e-324))
        scores: Array = (logs[1] - logs[0]) * np.where(self._side == HIGH, 1, -1)
        scores[own.min(axis=0) < 0] = -np.inf
        winner = scores.argmax(axis=0), np.arange(self.goals)
        is_better = scores[winner] > self._score
        self._score = np.where(is_better, scores[winner], self._score)
        self.best = np.where(is_better, own[:, *winner], self.best)
        self._at = np.where(is_better, positions[:, *winner], self._at)
        return scores

    def refine(self, reach: float) -> None:
        """Tries steps along each number alone, and then the best step of every number at once."""
        start, before, numbers = self._at, self._score, len(self._at)
        moves = np.kron(np.eye(numbers), reach * _STEPS)
        scores = self.attempt((start[:, None] + moves[:, :, None]).clip(0, 1))
        scores = scores.reshape(numbers, len(_STEPS), -1)
        steps = reach * _STEPS[scores.argmax(axis=1)] * (scores.max(axis=1) > before)
        if numbers > 1:
            self.attempt((start + steps).clip(0, 1)[:, None])
