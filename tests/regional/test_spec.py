import numpy as np
import pandas as pd
import pytest

from underlying.errors import InputError
from underlying.macro import build_panel, parse_spec, read_paths
from underlying.macro.spec_files import load_spec, shipped_specs
from underlying.regional import inputs
from underlying.regional.geography import read_locations
from underlying.regional.model import Starma
from underlying.regional.spec import RegionalSpec
from underlying.regional.weights import distances_km
from underlying.sources.text import fold

TWO = 'series = [{name = "A"}, {name = "B"}]\n'


def shipped(name):
    return load_spec("regional", RegionalSpec, name).spec


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('series = [{name = "A"}]', "two regions or more"),
        ('series = [{name = "A"}, {name = "Total"}]', 'called "total"'),
        ('series = [{name = "A", share = 1}, {name = "B"}]', "every region a `share`"),
        ('series = [{name = "A", optional = true}, {name = "B"}]', "cannot be optional"),
        ('series = [{name = "A", frequency = "quarterly"}, {name = "B"}]', "one `frequency`"),
        (TWO + "[model]\nspace = [3]", "space lag 3, but the weights have only 2"),
        (TWO + "[model]\nar = [1]\nar_terms = [[1, 0]]", "not both"),
        (TWO + "[model]\nar_terms = [[1, 0], [1, 0]]", "listed twice"),
        (TWO + "[model]\ndifferences = 3", "differences"),
        (TWO + "[model]\nma_prior = 0", "ma_prior"),
        (TWO + "[weights]\nneighbours = 2", "`neighbours` has no meaning"),
        (TWO + '[weights]\nmethod = "matrices"', "one file for each"),
    ],
)
def test_a_spec_that_cannot_work_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        parse_spec(text, RegionalSpec)


def test_any_set_of_terms_can_be_named_and_differencing_drops_the_intercept():
    text = "[model]\nar_terms = [[1, 0], [12, 2]]\nma_terms = [[1, 1]]\ndifferences = 1"
    (model,) = parse_spec(TWO + text, RegionalSpec).candidates
    assert model == Starma(((1, 0), (12, 2)), ((1, 1),), 1, "none", "common")
    assert model.label == "subset STARIMA(12,1,1,2,1)"


def test_the_papers_model_is_a_candidate_of_its_spec():
    largest = shipped("tunay-2010").candidates[-1]
    assert (largest.label, len(largest.ar + largest.ma)) == ("STARMA(4,4,4,4)", 40)
    assert largest.ma_prior == 0.1


def test_a_locations_file_replaces_every_coordinate_of_the_spec():
    text = TWO + '[defaults]\nlatitude = 1\nlongitude = 2\n[locations]\nfile = "f"'
    places = inputs.locate(parse_spec(text, RegionalSpec), {"f": b"region,lat,lon\nb,40,30"})
    assert places["latitude"].tolist() == pytest.approx([np.nan, 40], nan_ok=True)


def test_shares_are_recovered_from_the_national_rate():
    regional = pd.DataFrame(np.random.default_rng(0).normal(1, 1, (60, 4)), columns=list("ABCD"))
    found = inputs.recover_shares(regional, regional @ [0.6, 0.3, 0.1, 0.0])
    assert [*found.values, found.rmse] == pytest.approx([0.6, 0.3, 0.1, 0, 0], abs=1e-9)
    with pytest.raises(InputError, match="too few"):
        inputs.recover_shares(regional[:5], regional["A"])


@pytest.mark.parametrize("name", shipped_specs("regional"))
def test_each_code_is_in_the_evds_catalogue_under_its_regions_name(real_data, name):
    catalogue = pd.read_csv(real_data / "catalogue" / "evds_series_2026-02.csv", dtype=str)
    described = catalogue.set_index("seriesCode")["seriesName"].to_dict()
    for region in shipped(name).regions:
        words = fold(described[region.codes[-1]]).replace("mersin", "icel").split()
        assert {fold(region.name), fold(region.title)} & set(words)
        assert set(region.codes) <= set(described)


@pytest.mark.parametrize("name", ["default", "tunay-2010"])
def test_each_city_lies_near_the_centre_of_its_province(real_data, name):
    cities = inputs.locate(shipped(name), {}).set_index("name").rename({"İçel": "Mersin"})
    content = (real_data / "geography" / "province_polygons.geojson").read_bytes()
    centres = read_locations(content, "provinces", list(cities.index)).loc[cities.index]
    km = distances_km(pd.concat([cities, centres], ignore_index=True)).to_numpy()
    assert np.diag(km, k=len(cities)).max() < 90


def test_real_house_prices_add_up_to_the_national_index(real_data):
    spec, folder = shipped("house-prices"), real_data / "macro/evds/house_price_index_regional"
    levels = build_panel(spec, read_paths([folder]), adjust=lambda levels, _: levels).levels
    shares = inputs.shares(spec, levels)
    assert inputs.rates(spec, levels).dropna().shape == (188, 19)
    assert shares.values.idxmax() == "TR10" and shares.rmse < 0.1


def test_a_file_of_percentage_changes_gives_the_same_rates_as_its_indices():
    def spec(transform):
        series = [{"name": name, "transform": transform} for name in "ab"]
        return RegionalSpec.model_validate({"series": series})

    months = pd.date_range("2022-01", periods=4, freq="MS")
    indices = pd.DataFrame({"a": [100, 110, 132, 99.0], "b": [50, 50, 51, 60.0]}, months)
    changes = 100 * indices.pct_change().iloc[1:]
    found = inputs.rates(spec("level"), dict(changes.items()))
    pd.testing.assert_frame_equal(found, inputs.rates(spec("log_diff"), dict(indices.items())))
    assert 100 * np.expm1(found["b"].sum() / 100) == pytest.approx(20)
    with pytest.raises(InputError, match="a is -125 in 2022-04"):
        inputs.rates(spec("level"), dict((5 * changes).items()))
