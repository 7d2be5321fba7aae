import pytest

from app.errors import InvalidInputError
from app.formats.reading import SourceFile, read_model
from app.formats.writing import write_model
from tests.builders import event, model


def exported(name, cautions, ending):
    return write_model(model(event(name, 0.1), top=None, cautions=cautions), ending).content


def cautions_of(*contents):
    files = [SourceFile(f"part{at}", content) for at, content in enumerate(contents)]
    return read_model(files).model.cautions


@pytest.mark.parametrize("ending", ["json", "xml"])
def test_parts_bring_their_cautions_each_once(ending):
    parts = exported("a", ["x", "y"], ending), exported("b", ["y", "z"], ending)
    assert cautions_of(*parts) == ("x", "y", "z")


def test_files_that_a_fault_tree_includes_keep_their_cautions():
    tree = b"""<opsa-mef><define-fault-tree name="T">
        <include file="part1"/><include file="part2"/></define-fault-tree></opsa-mef>"""
    assert cautions_of(tree, exported("a", ["x"], "xml"), exported("b", ["y"], "xml")) == ("x", "y")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b'net {} node a { states = ("x" "y"); } potential (a) {}', 'equally likely: "a"'),
        (b"toplevel a; a lambda=0.5;", "as per hour"),
        (exported("a", ["x"], "bif").replace(b"cautions%22:", b"cautions"), "is damaged"),
    ],
    ids=["no data", "no unit", "damaged"],
)
def test_what_an_import_assumes_stays_with_the_model(content, words):
    (caution,) = cautions_of(content)
    assert words in caution


@pytest.mark.parametrize("cautions", [list(map(str, range(101))), ["x" * 5001]])
def test_cautions_have_a_limit(cautions):
    with pytest.raises(InvalidInputError, match="100 cautions of 5,000 characters"):
        model(event("a", 0.1), cautions=cautions)
