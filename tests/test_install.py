"""The project as a user installs it, run outside the checkout. `make test-install` runs these."""

import os
import re
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import httpx
import pytest

ROOT = Path(__file__).resolve().parents[1]
UV = [sys.executable, "-m", "uv"]
ASSETS = "{ assetNodes { assetKey { path } } runsOrError { ... on Runs { results { status } } } }"
EVERY_VIEW = """
import duckdb, sys
connection = duckdb.connect(sys.argv[1], read_only=True)
listing = "select table_schema, table_name from information_schema.tables"
for schema, name in connection.sql(listing).fetchall():
    connection.sql(f"select * from {schema}.{name}").fetchall()
print(duckdb.__version__)
"""
FROM_FILES = """
import underlying
try:
    underlying.from_files("empty")
except underlying.errors.UnderlyingError as error:
    print(error)
"""


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, timeout=900)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def wheel(folder):
    run(*UV, "build", "--wheel", "--out-dir", folder, cwd=ROOT)
    return next(folder.glob("*.whl"))


def git_url(folder):
    return f"git+{ROOT.as_uri()}"


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def follow_the_tutorial(folder):
    """Every step after the installation, beside a module that has one of our names."""
    page = (ROOT / "docs" / "tutorial.md").read_text("utf-8")
    _, *commands = re.findall(r"```sh\n(.*?)```", page, re.DOTALL)
    (folder / "assets.py").write_text("raise SystemExit('The user has an assets.py too.')")
    printed = run("bash", "-ec", "\n".join([". env/bin/activate", *commands]), cwd=folder)
    program = "\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL))
    return printed + run("env/bin/python", "-c", program, cwd=folder)


def ask_the_ui(ui, port):
    deadline = time.monotonic() + 300
    while ui.poll() is None and time.monotonic() < deadline:
        time.sleep(1)
        try:
            reply = httpx.post(
                f"http://127.0.0.1:{port}/graphql", json={"query": ASSETS}, timeout=60
            )
        except httpx.ConnectError:
            continue
        if (data := reply.json()["data"])["assetNodes"]:
            return data
    raise AssertionError("the UI never showed its assets")


def read_with_old_duckdb(folder, version):
    target = folder / f"duckdb-{version}"
    run(
        *UV,
        "pip",
        "install",
        "--python",
        sys.executable,
        "--target",
        target,
        f"duckdb=={version}",
        cwd=folder,
    )
    return run(sys.executable, "-c", EVERY_VIEW, folder / "demo-home/warehouse.duckdb", cwd=target)


@pytest.mark.install
@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_installed_copy_runs_the_tutorial_and_the_ui(source, tmp_path):
    python, command = tmp_path / "env/bin/python", tmp_path / "env/bin/underlying"
    run(*UV, "venv", "--python", sys.executable, "env", cwd=tmp_path)
    pins = ("--constraint", ROOT / "requirements.lock", "--compile-bytecode")
    run(*UV, "pip", "install", "--python", python, *pins, source(tmp_path), cwd=tmp_path)
    assert not list(tmp_path.glob("env/lib/*/site-packages/sql"))
    assert "(SIMULATED data)" in follow_the_tutorial(tmp_path)
    assert all((tmp_path / name).exists() for name in ("bulten.html", "underlying.png"))
    (tmp_path / "empty").mkdir()
    assert "holds no CPI file" in run(python, "-c", FROM_FILES, cwd=tmp_path)
    assert read_with_old_duckdb(tmp_path, "1.5.6").startswith("1.5.6")
    port = free_port()
    start = [command, "ui", "--port", str(port), "--home", "demo-home"]
    ui = subprocess.Popen(start, cwd=tmp_path, process_group=0)
    try:
        shown = ask_the_ui(ui, port)
    finally:
        os.killpg(ui.pid, signal.SIGKILL)
        ui.wait()
    assert {"assetKey": {"path": ["staging", "measures", "DFM"]}} in shown["assetNodes"]
    assert {"status": "SUCCESS"} in shown["runsOrError"]["results"]
