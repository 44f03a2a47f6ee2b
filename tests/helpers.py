"""Running the command in this process, which spares each test the imports and the JVM's start."""

import io
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from unittest.mock import patch

import duckdb

from tests import lineage

_ONLY_READING = {"sql", "status", "report", "export", "dictionary"}


@dataclass
class Result:
    status: int
    out: str
    err: str

    @property
    def text(self):
        return self.out + self.err


def underlying(*arguments):
    """Anything that would print a traceback is raised, and so fails the test."""
    from dagster_project.cli import main

    if arguments[0] not in _ONLY_READING:
        lineage.enforce()
    out, err, status = io.StringIO(), io.StringIO(), 0
    argv = ["underlying", *map(str, arguments)]
    with patch("sys.argv", argv), redirect_stdout(out), redirect_stderr(err):
        try:
            main()
        except SystemExit as end:
            status = end.code or 0
    return Result(status, out.getvalue(), err.getvalue())


def build(home, pipeline, request):
    """A run without Dagster's engine around it, which is quicker."""
    from dagster_project.runs.session import open_session

    lineage.enforce()
    with open_session(home, pipeline, request) as session:
        session.publish()
    return session


def query(home, sql, *values):
    with duckdb.connect(Path(home) / "warehouse.duckdb", read_only=True) as connection:
        return connection.execute(sql, values).df()


def write_release(basket, folder, last_month=None):
    """Write a simulated basket's workbooks, as released in a month."""
    from underlying.demo import demo_files

    folder.mkdir(parents=True, exist_ok=True)
    for name, content in demo_files(basket, last_month).items():
        (folder / name).write_bytes(content)
    return folder
