import random

from sqlalchemy import func, select

from app.services import models, projects
from app.store.models import NodeRow, RevisionRow
from app.store.snapshots import Snapshots
from tests.builders import event, model


def stored(site, person, first):
    project = projects.create_project(site.context, person.actor, "Plant")
    return models.create_model(site.context, person.actor, project.id, first).id


def test_every_revision_reads_back_in_any_order(site, person):
    generator = random.Random(7)

    def random_model():
        names = generator.sample(range(12), generator.randint(0, 12))
        return model(*(event(f"e{name}", generator.choice([0.1, 1e-300])) for name in names))

    history = [random_model() for _ in range(30)]
    model_id = stored(site, person, history[0])
    for later in history[1:]:
        models.replace_model(site.context, person.actor, model_id, later)
    reader = Snapshots()
    with site.context.transaction() as db:
        for index in generator.sample(range(30), 30):
            assert reader.load(db, model_id, index + 1).model == history[index]


def test_history_grows_with_the_edit_and_not_with_the_model(site, person):
    nodes = [event(f"e{number}", 0.1) for number in range(100)]
    model_id = stored(site, person, model(*nodes))
    nodes[50:51] = [event("e50", 0.2), event("new", 0.3)]
    models.replace_model(site.context, person.actor, model_id, model(*nodes))
    with site.context.transaction() as db:
        assert db.scalar(select(func.count()).where(NodeRow.model_id == model_id)) == 102


def test_order_survives_more_insertions_at_one_place_than_a_float_has_bits(site, person):
    nodes = [event("first", 0.1), event("last", 0.1)]
    model_id = stored(site, person, model(*nodes))
    for number in range(70):
        nodes.insert(1, event(f"e{number}", 0.1))
        models.replace_model(site.context, person.actor, model_id, model(*nodes))
    assert models.open_model(site.context, person.actor, model_id).model == model(*nodes)


def test_history_does_not_grow_with_the_parameters(site, person):
    def having(count):
        parameters = [{"id": f"p{number}", "value": 0.1} for number in range(count)]
        return model(event("a", 0.1), parameters=parameters)

    model_id = stored(site, person, having(100))
    for count in range(101, 161):
        models.replace_model(site.context, person.actor, model_id, having(count))
    with site.context.transaction() as db:
        assert db.scalar(select(func.count()).where(NodeRow.model_id == model_id)) == 161
        assert "parameters" not in db.get_one(RevisionRow, (model_id, 61)).header
        assert Snapshots().load(db, model_id, 31).model == having(130)
