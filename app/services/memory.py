"""Garbage collection in processes that load much."""

import gc

_ALLOCATIONS_PER_COLLECTION = 50_000


def collect_rarely() -> None:
    """Call it before the imports, which leave little garbage."""
    gc.set_threshold(_ALLOCATIONS_PER_COLLECTION)


def spare_loaded_objects() -> None:
    """Call it after the imports. Else each large model sets off walks through all of them."""
    gc.freeze()
    collect_rarely()
