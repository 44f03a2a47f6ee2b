"""TurkStat's seasonally adjusted releases, and its yearly workbook of their models."""

from underlying.sources.official.reader import read_cpi_or_official, read_official

__all__ = ["read_cpi_or_official", "read_official"]
