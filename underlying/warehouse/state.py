"""Small questions about the published warehouse, answered without pandas."""

from typing import NamedTuple

from underlying.warehouse.catalogue import query_text
from underlying.warehouse.database import published
from underlying.warehouse.home import Home


class Vintage(NamedTuple):
    name: str
    base_year: int
    is_pseudo: bool
    is_simulated: bool


def built_vintages(home: Home) -> list[Vintage]:
    """Oldest first; none if there is no warehouse yet."""
    if not home.warehouse.exists():
        return []
    sql = "select vintage, base_year, is_pseudo, is_simulated from mart.vintages order by vintage"
    with published(home) as connection:
        return [Vintage(*row) for row in connection.execute(sql).fetchall()]


def newest_built(home: Home) -> Vintage | None:
    return next(reversed(built_vintages(home)), None)


def lacks_published_tables(home: Home, vintage: str) -> bool:
    """Whether a vintage was built without published aggregates or its year's weights."""
    with published(home) as connection:
        return bool(connection.execute(query_text("unpublished_inputs"), [vintage]).fetchall())
