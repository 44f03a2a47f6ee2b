"""What the packages offer is documented, and every example in a docstring runs."""

import doctest
import inspect
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot

import underlying

PACKAGES = [
    underlying,
    *(import_module(f"underlying.{m.name}") for m in iter_modules(underlying.__path__) if m.ispkg),
]
OFFERED = {
    getattr(package, name)
    for package in PACKAGES
    for name in getattr(package, "__all__", ())
    if callable(getattr(package, name))
}
METHODS = {one for name, one in vars(underlying.Published).items() if not name.startswith("_")}
FUNCTIONS = sorted(filter(inspect.isfunction, OFFERED | METHODS), key=lambda f: f.__qualname__)
# tests/notebook/test_files.py runs the example of from_files, which is a whole refresh.
WITH_EXAMPLES = [
    *(function for function in FUNCTIONS if function is not underlying.from_files),
    underlying.Published,
    underlying.display.Summary,
]


def name_of(thing):
    return getattr(thing, "__qualname__", None) or thing.__name__


@pytest.fixture(scope="module")
def given(built_home):
    """The names with which the manual's reference says that the examples start."""
    home = underlying.open_home(built_home)
    changes, weights = home.basket()
    data = {"changes": changes, "weights": weights, "headline": home.measures()["CPI"]}
    return {"underlying": underlying, "np": np, "pd": pd, "Path": Path, "home": home, **data}


@pytest.mark.parametrize("package", PACKAGES, ids=name_of)
def test_each_package_says_what_it_offers(package):
    assert set(package.__all__) <= set(dir(package))
    assert not hasattr(package, "no_such_name")


@pytest.mark.parametrize("function", FUNCTIONS, ids=name_of)
def test_each_function_documents_its_parameters_and_result_and_has_an_example(function):
    text = inspect.getdoc(function) or ""
    section = text.partition("Parameters\n----------\n")[2].partition("\n\n")[0]
    headings = [line.split(" : ")[0] for line in section.splitlines() if not line.startswith(" ")]
    documented = [name.strip("*") for heading in headings for name in heading.split(", ")]
    assert documented == [name for name in inspect.signature(function).parameters if name != "self"]
    assert "Returns\n-------\n" in text and "Examples\n--------\n>>> " in text


@pytest.mark.parametrize("thing", WITH_EXAMPLES, ids=name_of)
def test_the_examples_run(thing, given, built_home, tmp_path, monkeypatch):
    (tmp_path / "demo-home").symlink_to(built_home)
    monkeypatch.chdir(tmp_path)
    [example] = doctest.DocTestFinder(recurse=False).find(thing, globs=given)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
    assert not runner.run(example, clear_globs=False).failed
    for name, result in example.globs.items():
        if name not in given and isinstance(result, underlying.display.Summarised):
            assert "<table" in result._repr_html_() and result.summary().title in repr(result)
            assert len(result.plot().lines[-1].get_ydata()) > 2
    pyplot.close("all")
