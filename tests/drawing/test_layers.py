import sys

from app.drawing.layers import lay_out


def test_without_graphviz_causes_stand_in_a_row_above_their_effect(monkeypatch):
    monkeypatch.setitem(sys.modules, "pygraphviz", None)
    layout = lay_out.__wrapped__(((100, 40), (100, 60), (100, 40)), ((0, 2), (1, 2)))
    assert layout.corners == ((0, 0), (122, 0), (61, 124))
    assert (layout.width, layout.height) == (222, 164)
    assert [route.curve[0] for route in layout.routes] == [(50, 40), (172, 60)]
    assert {route.tip for route in layout.routes} == {(111, 124)}
