"""The four studies, and the macro store that they share."""
