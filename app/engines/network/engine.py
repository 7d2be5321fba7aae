"""The network engine: pgmpy for a single question, the junction tree for many at once."""

import math

import numpy as np

from app.engines.network.buckets import Buckets, Posteriors, Potential, observed
from app.engines.network.factors import Factor, factors
from app.engines.network.junction import JunctionTree
from app.engines.numbers import Array, as_decimal, filled, is_decimal, rounding
from app.engines.protocol import EngineName, Sweep
from app.engines.query import Query

MAX_CLIQUE = 2**23

_PGMPY_VARIABLES = 200
_PGMPY_ENTRIES = 2**10
_PGMPY_LEAST_LOG10 = -290


class NetworkEngine:
    name: EngineName = "network"

    def __init__(self, query: Query, max_clique: int = MAX_CLIQUE) -> None:
        self._query = query
        self._factors = factors(query)
        self._observed = dict(query.findings)
        self._states = {factor.scope[-1]: factor.shape[-1] for factor in self._factors}
        self._outcomes = 1 if query.top is None else 2
        scopes = [self._free_scope(factor) for factor in self._factors]
        scopes += [(node,) for node in query.roots]
        self._tree = JunctionTree(scopes, self._states, max_clique)
        self.work = self._outcomes * self._tree.work + 2 * query.events
        self.steps = len(self._factors)

    def outcome(self, chances: Array) -> Array:
        if self._suits_pgmpy(chances):
            return self._ask_pgmpy(chances)
        return self._split(self._tree.total(*self._potentials(chances)))

    def sweep(self, chances: Array) -> Sweep:
        total, shares, derivatives = self._tree.sweep(*self._potentials(chances))
        forced = np.broadcast_to(total, (self._query.events, 2, len(total))).copy()
        for position, factor in enumerate(self._factors):
            if factor.table is None:
                forced[factor.scope[0]] = derivatives[position]
        forced = self._split(forced)
        return Sweep(
            outcome=self._split(total),
            forced=forced,
            slope=forced[:, 1] - forced[:, 0],
            slope_error=(forced[:, 1] + forced[:, 0]) * rounding(chances),
            joint={node: self._split(shares[node]) for node in self._query.watched},
        )

    def likeliest(self, logs: Array) -> dict[int, int]:
        with np.errstate(divide="ignore"):
            potentials = [
                Potential(scope, logs[scope[0]] if table is None else np.log(table))
                for scope, table in self._factors
            ]
        states = Buckets(observed(potentials, self._observed), MAX_CLIQUE).likeliest()
        return states | self._observed

    def _free_scope(self, factor: Factor) -> tuple[int, ...]:
        """An observed parent is cut out of the table, which makes the cliques smaller."""
        *parents, own = factor.scope
        return (*(parent for parent in parents if parent not in self._observed), own)

    def _potentials(self, chances: Array) -> tuple[list[Array], Array]:
        """With a top, all columns with it false come first, then all with it true."""
        columns = chances.shape[2]
        repeated = np.concatenate([chances] * self._outcomes, axis=2)
        potentials = []
        for factor in self._factors:
            if factor.table is None:
                potentials.append(repeated[factor.scope[0]])
            else:
                cut = tuple(self._observed.get(parent, slice(None)) for parent in factor.scope[:-1])
                potentials.append(_like(factor.table[cut], chances)[..., None])
        if self._query.top is not None:
            potentials.append(_like(np.eye(2), chances).repeat(columns, axis=1))
        for node, state in self._query.findings:
            indicator = np.arange(self._states[node]) == state
            potentials.append(_like(indicator.astype(float), chances)[:, None])
        return potentials, filled(repeated.shape[2], 1, chances)

    def _split(self, masses: Array) -> Array:
        columns = masses.shape[-1] // self._outcomes
        return masses.reshape(*masses.shape[:-1], self._outcomes, columns)

    def _suits_pgmpy(self, chances: Array) -> bool:
        """pgmpy's look-ups are quadratic, and it neither bounds memory nor reports underflow."""
        query = self._query
        if (
            chances.shape[2] > 1
            or is_decimal(chances)
            or query.top is None
            or query.top in self._observed
            or not query.has_tables
            or len(self._factors) > _PGMPY_VARIABLES
            or self._tree.largest_clique > _PGMPY_ENTRIES
            or math.prod(self._states[node] for node in query.roots) > _PGMPY_ENTRIES
        ):
            return False
        tables = [chances[f.scope[0]] if f.table is None else f.table for f in self._factors]
        least_product = sum(math.log10(table[table > 0].min()) for table in tables)
        return least_product > _PGMPY_LEAST_LOG10

    def _ask_pgmpy(self, chances: Array) -> Array:
        from app.engines.network.pgmpy_model import bayesian_network, joint_distribution

        network = bayesian_network(self._factors, chances[:, :, 0])
        joint = joint_distribution(network, self._query.roots)
        for state in self._observed.values():
            joint = joint[:, state]
        return joint[:, None]


def all_posteriors(query: Query, chances: Array) -> Posteriors:
    """Of the roots, the watched nodes and all that feeds them. `chances` is [event, state]."""
    from app.engines.network.inference import SweepInference
    from app.engines.network.pgmpy_model import bayesian_network

    network = bayesian_network(factors(query), chances)
    return Posteriors(*SweepInference(network, check=False).posteriors(dict(query.findings)))


def _like(table: Array, chances: Array) -> Array:
    return as_decimal(table, axis=-1) if is_decimal(chances) else table
