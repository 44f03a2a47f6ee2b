"""The home folder, its snapshots, and the DuckDB warehouse inside it."""

# This package serves the commands, and offers nothing to call on its own.
__all__: list[str] = []
