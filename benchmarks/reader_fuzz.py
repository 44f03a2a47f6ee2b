"""Fuzz the table reader for a bounded time: each file must end in a result or a message.

python -m benchmarks.reader_fuzz [CPU_SECONDS]
"""

import random
import sys
import time
import traceback
from collections import Counter

from tests.sources import panels, servers
from tests.sources.saving import as_csv, rows_of
from underlying.demo import demo_files, simulate_basket
from underlying.errors import InputError
from underlying.macro import read_macro
from underlying.sources import read_cpi

_CELLS = (
    "||x|0|01|1|4|2018|2018:1|Ocak|Q3|-1.5|1.234|0111101|Toplam|code|index_level|weight_pct|Yıl"
)
_CELLS += "|Ay|day|date|base_year|name_tr|A|TP_FG_J0|TP_TUKFIYAGRLK_13|Notlar|değişim|2018-01|%5|²"
_CELLS = _CELLS.split("|")


def seeds() -> list[bytes]:
    """TurkStat's layouts as text, beside the random panels."""
    basket = simulate_basket(0, 20, "2024-11", "2025-02")
    tables = [as_csv(rows_of(content)) for content in demo_files(basket).values()]
    flow = servers.observations(basket, "TT09").head(30)
    return [*tables, servers.sdmx_csv(flow, "TT09"), basket.weights.to_csv(index=False).encode()]


def with_odd_cells(rng: random.Random, content: bytes) -> bytes:
    """A small corner of the table with cells replaced, so that its rows still fit the header."""
    width, height = rng.choice([2, 3, 5, 14]), rng.choice([2, 3, 5, 12])
    rows = [row[:width] for row in rows_of(content)[:height]]
    for _ in range(rng.randint(0, 5) * bool(rows[0])):
        cell, column = rng.choice(_CELLS), rng.randrange(len(rows[0]))
        for row in rng.choice([[rng.choice(rows)], rows[:1], rows[1:]]):
            row[column] = cell
    return as_csv(list(zip(*rows, strict=True)) if rng.random() < 0.2 else rows)


def main(seconds: str = "60") -> None:
    outcomes: Counter[str] = Counter()
    starts, slowest, end = seeds(), 0.0, time.process_time() + float(seconds)
    while (started := time.process_time()) < end:
        rng = random.Random(outcomes.total())
        panel = panels.Written.at_random(rng.choice(panels.LAYOUTS), outcomes.total()).content
        damage = rng.choice([panels.mangled, with_odd_cells, with_odd_cells])
        content = damage(rng, rng.choice([panel, rng.choice(starts)]))
        try:
            rng.choice([read_cpi, read_macro])(content, "file")
            outcomes["read"] += 1
        except InputError:
            outcomes["refused"] += 1
        except Exception:
            outcomes["crashed"] += 1
            print(f"Seed {outcomes.total() - 1}:", traceback.format_exc(-2))
        slowest = max(slowest, time.process_time() - started)
    print(dict(outcomes), f"The slowest took {slowest:.2f} s.")
    sys.exit(outcomes["crashed"] > 0)


if __name__ == "__main__":
    main(*sys.argv[1:])
