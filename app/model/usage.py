"""What uses each parameter, and which parameters a quantity rests on."""

from collections.abc import Iterator

from app.model.definitions import Definition, Parameter
from app.model.document import Model
from app.model.graph import inputs_first
from app.model.nodes import Event, Node
from app.model.quantities import parts, references
from app.model.sources import Quantity


def users(model: Model) -> dict[str, list[Event | Definition]]:
    """By parameter, the events, parameters and groups that name it. An unused one is left out."""
    found: dict[str, list[Event | Definition]] = {}
    events = [node for node in model.nodes if isinstance(node, Event)]
    for user in (*events, *model.definitions):
        for name in references(*quantities_of(user)):
            found.setdefault(name, []).append(user)
    return found


def quantities_of(own: Node | Definition) -> tuple[Quantity | None, ...]:
    """Those that can name parameters."""
    if isinstance(own, Event):
        return (own.probability,)
    return own.quantities if isinstance(own, Definition) else ()


def parameters_behind(model: Model, *quantities: Quantity | None) -> list[Parameter]:
    """Those that they name, directly or not, each after those that it names."""
    named = inputs_first(model.parameter_inputs, references(*quantities))
    return [model.parameter_by_id[name] for name in named]


def all_parts(model: Model, *quantities: Quantity | None) -> Iterator[Quantity]:
    """All within these quantities and within the parameters behind them."""
    for quantity in (*quantities, *(own.value for own in parameters_behind(model, *quantities))):
        yield from parts(quantity)
