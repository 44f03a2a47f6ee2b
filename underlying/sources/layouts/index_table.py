"""The released home of this layout's reader. One reader now serves them all."""

from underlying.sources.reader import read_grid as read  # noqa: F401
