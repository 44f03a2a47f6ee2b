"""Turn BEA's tables into the two CSVs of a basket, as the Dallas Fed weighs it.

    python united_states.py PRICES.csv REAL_SPENDING.csv FOLDER

The inputs are the underlying detail tables 2.4.4U and 2.4.6U, monthly, as BEA's site saves them.
"""

import csv
import sys
from pathlib import Path

import pandas as pd

HEADLINE, CORE = 1, 374
# The lines of the Dallas Fed's 177 components, as BEA numbered them in December 2024.
LINES = """
    7-9 13 17 21-22 25-28 30-31 33-34 36-37 41-43 45-47 49-52 54-55 57-61 64-65 67-71 77-78 80-84
    86-89 91-95 97-98 100-103 106-108 110-112 115-116 118-119 123-125 127-130 132-136 138-141
    143-144 155-156 161-164 167-168 170-171 174-176 184-187 192 194 197-198 201 203-208 211-212
    214-218 227-229 231-233 239-241 245 247-248 250-251 255-258 271-272 275 279 281 292-293
    295-297 299 301-306 309-310 312-314 316-317 324-326 328-332 342
"""


def read_table(path: Path) -> tuple[pd.DataFrame, dict[int, str]]:
    """Months by lines, and each line's name."""
    rows = [row for row in csv.reader(path.read_text("utf-8-sig").splitlines()) if row]
    years, months = (row[2:] for row in rows if row[0] == "Line")
    dates = pd.to_datetime([y + m for y, m in zip(years, months, strict=True)], format="%Y%b")
    lines = {int(row[0]): row[1:] for row in rows if row[0].isdigit()}
    table = pd.DataFrame({line: cells[1:] for line, cells in lines.items()}, dates)
    names = {line: cells[0].strip() for line, cells in lines.items()}
    return table.mask(table.isin(["---", ""])).astype(float), names


def tall(table: pd.DataFrame, column: str) -> pd.DataFrame:
    return table.stack().dropna().rename_axis(["month", "code"]).reset_index(name=column)


def main(prices_file: Path, spending_file: Path, folder: Path) -> None:
    (prices, names), (quantities, _) = read_table(prices_file), read_table(spending_file)
    if not names.get(CORE, "").startswith("PCE excluding food and energy"):
        sys.exit("BEA has renumbered the table's lines. Bring LINES and CORE up to date.")
    spans = [[int(end) for end in span.split("-")] for span in LINES.split()]
    lines = [line for span in spans for line in range(span[0], span[-1] + 1)]
    # At last month's prices, the mean of the shares on this month's and last month's quantities.
    values = [prices[lines].shift() * held[lines] for held in (quantities, quantities.shift())]
    weights = sum(50 * value.div(value.sum(axis=1), axis=0) for value in values)
    indices = tall(prices[[HEADLINE, CORE, *lines]], "index_level")
    indices["name"] = indices["code"].map(names).mask(indices["code"].duplicated())
    folder.mkdir(parents=True, exist_ok=True)
    indices.to_csv(folder / "indices.csv", index=False, date_format="%Y-%m")
    tall(weights, "weight_pct").to_csv(folder / "weights.csv", index=False, date_format="%Y-%m")


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    main(*map(Path, sys.argv[1:]))
