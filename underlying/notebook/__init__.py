"""The published results as frames, for notebooks and scripts."""

from underlying.notebook.files import CheckWarning, from_files
from underlying.notebook.results import Published, open_home

__all__ = ["CheckWarning", "Published", "from_files", "open_home"]
