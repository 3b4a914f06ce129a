import doctest
import inspect
import re

import pytest

import lhwidgets as lh

PUBLIC = {name: getattr(lh, name) for name in lh.__all__}
FUNCTIONS = [name for name, each in PUBLIC.items() if inspect.isfunction(each)]
WITH_EXAMPLES = [
    name for name, each in PUBLIC.items() if callable(each) and ">>>" in (each.__doc__ or "")
]


def sections(function):
    _, *parts = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(function), flags=re.MULTILINE)
    return dict(zip(parts[::2], parts[1::2], strict=True))


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_public_function_documents_every_argument_its_result_and_its_neighbours(name):
    found = sections(PUBLIC[name])
    assert {"Returns", "See Also", "Examples"} <= set(found)
    entries = re.findall(r"^(\S.*?) : \S.*\n    \S", found.get("Parameters", ""), re.MULTILINE)
    described = [each.lstrip("*") for entry in entries for each in entry.split(", ")]
    assert sorted(described) == sorted(inspect.signature(PUBLIC[name]).parameters)
    for line in re.findall(r"^(\S[^:\n]*)", found["See Also"], re.MULTILINE):
        for first, *others in (each.strip().split(".") for each in line.split(",")):
            assert all(hasattr(PUBLIC[first], other) for other in others)
            assert first in PUBLIC


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_an_example_runs_and_prints_what_it_shows(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(PUBLIC[name]), {}, name, None, 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(example)
    assert (outcome.failed, outcome.attempted > 1) == (0, True)
