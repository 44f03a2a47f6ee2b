"""The nowcast and the FAVAR, whole, against a loopback EVDS with the codes of November 2026.

python -m benchmarks.live_studies FOLDER_OF_MACRO_FILES HOME ["STUDY [OPTIONS]"]...
"""

import os
import subprocess
import sys

from tests.sources import november, servers
from underlying.doctor.services import specs_to_probe
from underlying.macro import read_paths


def main(folder: str, home: str, *studies: str) -> None:
    store, studies = read_paths([folder]), studies or ("nowcast", "favar")
    specs = [
        spec for study in ("nowcast", "favar") for spec in specs_to_probe(study, None).values()
    ]
    held = {code: store.releases(code) for spec in specs for code in spec.codes}
    held[november.ADJUSTED_GDP] = held["TUIK.GDP.SA"]
    newest = {code: max(found, key=lambda r: r.vintage) for code, found in held.items() if found}
    with servers.Services(None) as services:
        november.serve(services, {code: (r.values, r.frequency) for code, r in newest.items()})
        environment = os.environ | services.environment | {"EVDS_API_KEY": servers.EVDS_KEY}
        for study in studies:
            command = [sys.executable, "-m", "dagster_project", *study.split(), "--home", home]
            subprocess.run(command, env=environment, check=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
