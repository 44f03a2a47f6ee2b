"""The library on the real baskets. benchmarks/economies.py takes the same through a refresh."""

import runpy
from pathlib import Path

from tests.economy import published
from underlying.basket.chain import monthly_weights
from underlying.basket.levels import percent_change, wide
from underlying.basket.listed import listed_basket
from underlying.economy import shipped
from underlying.measures import rates
from underlying.measures.trims import trimmed
from underlying.settings import load_settings
from underlying.sources.eurostat.reader import read_hicp
from underlying.sources.plain_basket import read_basket

EXAMPLES = Path(__file__).resolve().parents[2] / "docs" / "examples"


def test_the_ecbs_trims(real_data):
    euro, files = shipped("euro-area"), sorted(real_data.glob("euro-area/hicp_ecoicop1_*"))
    indices, weights = (read_hicp(file.read_bytes(), file.name, euro) for file in files)
    basket = listed_basket(wide(indices.indices, "index_level"), weights.listed_weights, euro)
    assert len(basket.components) == 93
    annual = percent_change(basket.levels[basket.components], 12)
    spread = monthly_weights(basket.weights.rename(lambda month: month.year), annual.index)
    for name, theirs in published.ecb_trims(real_data).items():
        gaps = (trimmed(annual, spread, euro.trims[name]) - theirs).dropna()
        assert len(gaps) == 242 and gaps.abs().mean() < 0.03


def test_the_example_gives_the_dallas_feds_trimmed_mean(real_data, tmp_path):
    tables = sorted(real_data.glob("us/bea_24*"))
    runpy.run_path(str(EXAMPLES / "united_states.py"))["main"](*tables, tmp_path)
    economy = load_settings(EXAMPLES / "united_states.toml").economy_in_use
    indices, weights = (read_basket(f.read_bytes(), f.name) for f in sorted(tmp_path.glob("*.csv")))
    basket = listed_basket(wide(indices.indices, "index_level"), weights.listed_weights, economy)
    assert len(basket.components) == 177
    changes = percent_change(basket.levels[basket.components]).iloc[1:]
    ours = rates(trimmed(changes, basket.weights, economy.trims["Dallas"]))["annual_pct"]
    gaps = (ours - published.dallas(real_data)).dropna()
    assert len(gaps) > 200 and gaps.abs().mean() < 0.01
