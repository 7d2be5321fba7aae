"""A synthetic model that uses every part of the model file."""

from tests.builders import document, event, fuzzy, gate, table

AWKWARD = 'Pumpe „Süd" 泵 مضخة 🔧\ttab \\N \\. back\\slash'

_RANGE = {"type": "range", "low": 0.01, "high": 0.03}
_RATE = {"type": "exponential", "rate": 2e-6}
_VERDICT = {"type": "possibility", "points": [0.1, 0.2, 0.3], "score": 0.2, "source": "Synthetic"}
_SHARE = {"type": "share", "of": "off", "share": 0.5}

_TESTS = {"interval": 100, "first_test": 50, "repair_rate": 0.1, "test_duration": 2}
_FLAWS = {"available_in_test": 0, "test_failure": 1e-3, "detection": 0.9, "restart_failure": 1e-3}
_QUANTITIES = {
    "weibull": {"scale": 1e5, "shape": 1.5, "shift": 10, "time": {"type": "mission_time"}},
    "repairable": {"rate": {"type": "parameter", "id": "λ"}, "repair_rate": 0.1, "on_demand": 1e-3},
    "periodic_test": {"rate": 1e-5, "rate_in_test": 1e-4, **_TESTS, **_FLAWS},
    "lognormal": {"mean": 1e-3, "error_factor": 3, "level": 0.9},
    "normal": {"mean": 0.01, "sigma": 0.001},
    "uniform": {"low": 0.01, "high": 0.02},
    "beta": {"alpha": 1, "beta": 99},
    "gamma": {"shape": 2, "scale": 0.001},
    "histogram": {"boundaries": [0, 0.01, 0.02], "weights": [3, 1]},
    "mul": {"args": [0.5, {"type": "lognormal", "mu": -7, "sigma": 0.5}]},
}
_ATTRIBUTES = [{"name": "room", "value": "12", "type": "text"}]

SPECIMEN = document(
    gate("top", "or", "vote", "guarded", "either", "noisy", "power", "wear", "laws", "pair"),
    gate("vote", "atleast", "a", "b", "c", min=2, component=True),
    gate("guarded", "and", "d", "inverse", "switch", "not both"),
    gate("inverse", "not", "neither"),
    gate("neither", "nor", "a", "e"),
    gate("not both", "nand", "b", "c"),
    gate("either", "xor", "d", "all noisy"),
    gate("noisy", "noisy_or", "a", "b", weights=[0.5, 0.25], leak=0.001),
    gate("all noisy", "noisy_and", "c", "e", weights=[0.9, 0.99], leak=0.1),
    gate("laws", "or", *_QUANTITIES, attributes=_ATTRIBUTES),
    gate("pair", "and", "left", "right"),
    *(event(name, {"type": name, **fields}) for name, fields in _QUANTITIES.items()),
    event("left"),
    event("right"),
    event("a", 0.1 + 0.2, label=AWKWARD, description="Two\nlines", reference="Synthetic"),
    event("b", fuzzy(0.001, 0.002, 0.003, 0.004)),
    event("c", _RATE),
    event("d", _RANGE, event_type="undeveloped"),
    event("e", _VERDICT),
    event("switch", 1, event_type="house"),
    table(
        "power",
        ["normal", "low", "off"],
        [[0.99, 0.007, 0.003], ["rest", _SHARE, _RANGE]],
        ["c"],
        failed=["low", "off"],
    ),
    table(
        "wear",
        ["worn", "new"],
        [],
        ["b"],
        failed=["worn"],
        effects=[[[0, 1], [0.4, 0.6]]],
        leak=[0.01, 0.99],
        worst="first",
    ),
    name="Synthetic specimen",
    description="It has every field of the model file.",
    mission_time=1000,
    cautions=["Its figures are made up."],
    parameters=[{"id": "λ", "value": 1e-5, "unit": "hours-1"}],
    common_causes=[
        {
            "id": "twins",
            "model": "beta_factor",
            "members": ["left", "right"],
            "probability": 0.01,
            "factors": [0.1],
        }
    ],
)

OPTIONS = [
    {"marginals": True, "importance": True},
    {"top": "vote", "alpha_levels": 3, "cut_sets": 5},
    {"evidence": {"c": "failed"}, "mission_time": 10},
]
