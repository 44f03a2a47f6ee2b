"""The first run of the persistence study in a new home, against the first refresh.

python -m benchmarks.persistence_first_run [--cpi FOLDER] [--prices FOLDER]
"""

import argparse
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.regional_size import run


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cpi", type=Path, help="CPI files for the refresh; else its demo.")
    parser.add_argument("--prices", type=Path, help="The long price indices; else the demo.")
    chosen = parser.parse_args()
    cpi, prices = (["--from", path] if path else ["--demo"] for path in (chosen.cpi, chosen.prices))
    with TemporaryDirectory() as home, TemporaryDirectory() as other:
        refresh, _ = run("refresh", *cpi, "--home", home)
        firsts = {
            "the measures": run("persistence", "--home", home)[0],
            "the price indices": run("persistence", *prices, "--home", other)[0],
        }
    print(f"A first refresh: {refresh:.1f} s of CPU")
    for name, seconds in firsts.items():
        print(f"A first run on {name}: {seconds:.1f} s, {seconds / refresh:.2f} of it (target ≤ 1)")
    return int(max(firsts.values()) > refresh)


if __name__ == "__main__":
    sys.exit(main())
