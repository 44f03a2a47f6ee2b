"""`from_files`: a gated refresh that leaves nothing behind."""

import doctest
import gc
import tempfile

import pandas as pd
import pytest

import underlying
from tests.helpers import write_release
from underlying.errors import InputError, UnderlyingError
from underlying.notebook import CheckWarning, files
from underlying.settings import load_settings
from underlying.warehouse.home import Home


def test_its_example_gives_a_homes_numbers(built_home, small_basket, tmp_path, monkeypatch):
    downloads = write_release(small_basket, tmp_path / "downloads", "2025-08")
    (downloads / "shopping.csv").write_text("milk,eggs\n1,2\n")
    (tmp_path / "assets.py").write_text("raise SystemExit('the user\\'s module was imported')")
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    [example] = doctest.DocTestFinder().find(underlying.from_files, globs=globals())
    with pytest.warns(CheckWarning) as warned:
        assert not doctest.DocTestRunner().run(example, clear_globs=False).failed
    assert any("shopping.csv" in str(warning.message) for warning in warned)
    assert not any(str(warning.message).startswith("Step ") for warning in warned)
    published = underlying.open_home(built_home).measures()
    pd.testing.assert_frame_equal(example.globs["measures"], published, atol=1e-6)
    gc.collect()
    assert not list(scratch.iterdir()) and not list(tmp_path.glob("*home"))


def test_a_refusal_is_raised_with_its_reason(tmp_path):
    with pytest.raises(UnderlyingError, match="holds no CPI file"):
        underlying.from_files(tmp_path)
    with pytest.raises(InputError, match="YYYY-MM"):
        underlying.from_files(tmp_path, vintage="May")


def test_settings_apply_without_their_webhook(tmp_path):
    own, home = tmp_path / "own.toml", Home(tmp_path)
    own.write_text('[measures]\ntrim = 0.1\n[automation]\nwebhook_url = "http://127.0.0.1:1"\n')
    files._copy_settings(own, home)
    settings = load_settings(home.settings_file)
    assert (settings.measures.trim, settings.automation.webhook_url) == (0.1, None)
    own.write_text('automation = { webhook_url = "http://127.0.0.1:1" }')
    with pytest.raises(InputError, match="webhook"):
        files._copy_settings(own, home)
