"""Underlying inflation for Türkiye and other economies, and four studies that share its warehouse.

Start with `open_home`, `from_files` or `core_measures`. Each subpackage, such as
`underlying.measures`, is loaded when it is first used.
"""

from typing import TYPE_CHECKING

from underlying.lazy import on_first_use

if TYPE_CHECKING:
    from underlying.measures.core import core_measures
    from underlying.notebook.files import from_files
    from underlying.notebook.results import Published, open_home

__version__ = "0.2.0"
__all__ = ["Published", "__version__", "core_measures", "from_files", "open_home"]
__getattr__, __dir__ = on_first_use(__name__)
