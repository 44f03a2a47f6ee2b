"""The warehouse's tables as a workbook, CSV or Parquet."""

# This package serves the commands, and offers nothing to call on its own.
__all__: list[str] = []
