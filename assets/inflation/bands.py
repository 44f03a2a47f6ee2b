"""How far each measure's newest reading may yet be revised."""

from assets.definition import view

# A view, so that it also covers measures that another job adds to a vintage later.
bands = view("mart.revision_bands", reads=["mart.measures", "mart.left_out"], group="measures")
