import io
import os
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
# The commit of each release, which is also each format of the home.
RELEASES = ["61ee60b"]


@pytest.fixture(scope="session", params=RELEASES)
def release(request, build_once):
    """A folder with that release's source."""

    def fill(folder):
        done = subprocess.run(["git", "archive", request.param], cwd=ROOT, capture_output=True)
        if done.returncode:
            refuse = pytest.fail if os.environ.get("CI") else pytest.skip
            refuse(f"release {request.param} is not in this checkout's history")
        with tarfile.open(fileobj=io.BytesIO(done.stdout)) as archive:
            archive.extractall(folder, filter="data")

    return build_once(f"release-{request.param}", fill)


@pytest.fixture(scope="session")
def in_release(release):
    """Run Python on that release, and give what it printed."""

    def run(*arguments):
        environment = os.environ | {"PYTHONPATH": str(release)}
        command = [sys.executable, *map(str, arguments)]
        done = subprocess.run(command, cwd=release, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    return run
