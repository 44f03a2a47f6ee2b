"""What one entry point understands the other does, and a row that does not fit is never shifted."""

import random
from contextlib import suppress

import pytest

from tests.sources import panels
from tests.sources.panels import LAYOUTS, Written, as_refresh_reads, as_the_studies_read
from underlying.errors import InputError

READERS = (as_the_studies_read, as_refresh_reads)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_random_panel_reads_back_exactly(layout):
    for seed in range(12):
        written = Written.at_random(layout, seed)
        assert all(read(written.content) == written.truth for read in READERS), seed


@pytest.mark.parametrize("layout", LAYOUTS)
def test_with_a_field_added_or_dropped_it_is_refused_or_right(layout):
    for seed in range(30):
        written, row = panels.with_one_field_changed(layout, seed)
        # A lost heading may leave the series under their other names.
        allowed = [written.truth, {}] if row < 2 else [written.truth]
        with suppress(InputError):
            assert READERS[seed % 2](written.content) in allowed, seed


def test_mangled_bytes_end_in_a_message_or_a_result():
    outcomes = set()
    for seed in range(150):
        content = panels.mangled(random.Random(seed))
        try:
            outcomes.add(type(READERS[seed % 2](content)))
        except InputError as error:
            outcomes.add(str(error)[:4])
    assert outcomes == {dict, "file"}
