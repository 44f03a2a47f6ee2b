"""The banks' own annual rates, from the folder of real data."""

import pandas as pd


def ecb_trims(data):
    """From 2002, the first year in which every class has an annual rate."""
    table = pd.read_csv(
        data / "euro-area/ecb_trimmed_means.csv", skiprows=[0, 2, 3, 4], index_col=0
    )
    table.index = pd.to_datetime(table.index, format="%Y%b")
    trims = {name: table[f"ICP.M.U2.N.{name}.3.ANR"] for name in ("TRIM10", "TRIM30", "TRIM50")}
    return pd.DataFrame(trims).sort_index()["2002":].dropna()


def dallas(data):
    path = data / "us/dallas_trimmed_mean.xlsx"
    table = pd.read_excel(path, skiprows=3, index_col=0, na_values="#NAN", engine="calamine")
    return table["12-month"].astype(float)
