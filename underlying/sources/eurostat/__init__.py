"""Eurostat's HICP: its three formats, and its keyless service."""
