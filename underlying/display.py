"""How a result shows itself in a notebook or a terminal."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from textwrap import fill
from typing import TYPE_CHECKING, Any

import pandas as pd

from underlying.language import MISSING

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_WIDTH = 88
_GREY = "0.65"


@dataclass(frozen=True, repr=False, eq=False)
class Summary:
    """A title, some facts, a table and notes. It is text when printed, and HTML in Jupyter.

    Attributes
    ----------
    table : pandas.DataFrame
        The table's figures, unrounded.

    Examples
    --------
    >>> table = pd.DataFrame({"Estimate": [0.5]}, ["slope"])
    >>> print(underlying.display.Summary("A fit", {"Months": 120}, table))
    A fit
    =====
    Months: 120
    <BLANKLINE>
           Estimate
    slope      0.50
    """

    title: str
    facts: Mapping[str, object]
    table: pd.DataFrame = field(default_factory=pd.DataFrame)
    notes: Sequence[str] = ()
    digits: int = 2

    def __repr__(self) -> str:
        facts = [f"{name}: {value}" for name, value in self.facts.items()]
        parts = ["\n".join([self.title, "=" * len(self.title), *facts])]
        if not self.table.empty:
            parts.append(self.table.to_string(**self._style))
        return "\n\n".join([*parts, *(fill(note, _WIDTH) for note in self.notes)])

    def _repr_html_(self) -> str:
        facts = [f"{escape(name)}: <b>{escape(str(v))}</b>" for name, v in self.facts.items()]
        table = "" if self.table.empty else self.table.to_html(border=0, **self._style)
        notes = "".join(f"<p>{escape(note)}</p>" for note in self.notes)
        return f"<div><h4>{escape(self.title)}</h4><p>{'<br>'.join(facts)}</p>{table}{notes}</div>"

    @property
    def _style(self) -> dict[str, Any]:
        number = f"{{:z.{self.digits}f}}".format
        return {"float_format": number, "na_rep": MISSING, "index_names": False}


class Summarised:
    """A result that shows its summary in place of its fields. Declare it with `repr=False`."""

    def summary(self) -> Summary:
        raise NotImplementedError

    def __repr__(self) -> str:
        return repr(self.summary())

    def _repr_html_(self) -> str:
        return self.summary()._repr_html_()


def period(label: object) -> str:
    """A month as YYYY-MM, and any other label as it is."""
    return f"{label:%Y-%m}" if isinstance(label, pd.Timestamp) else str(label)


def span(index: pd.Index) -> str:
    return f"{period(index[0])} to {period(index[-1])}"


def draw(
    lines: pd.DataFrame,
    title: str,
    unit: str,
    ax: "Axes | None" = None,
    band: pd.DataFrame | None = None,
    behind: pd.Series | None = None,
) -> "Axes":
    """Draw each column as a line, over a band's two columns and a grey line for comparison."""
    from matplotlib import pyplot

    ax = ax or pyplot.subplots(figsize=(9, 4), layout="constrained")[1]
    if band is not None:
        ax.fill_between(_along(band), *band.to_numpy().T, alpha=0.2, linewidth=0)
    if behind is not None:
        ax.plot(_along(behind), behind, color=_GREY, linewidth=1, label=_plain(behind.name))
    for name, values in lines.items():
        ax.plot(_along(lines), values, linewidth=1.6, label=_plain(name))
    ax.set_title(_plain(title), loc="left")
    ax.set_ylabel(_plain(unit))
    ax.grid(axis="y", alpha=0.3)
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(frameon=False)
    return ax


def _along(values: pd.DataFrame | pd.Series) -> pd.Index:
    index = values.index
    return index.to_timestamp() if isinstance(index, pd.PeriodIndex) else index


def _plain(text: object) -> str:
    """Matplotlib reads what stands between dollar signs as mathematics."""
    return str(text).replace("$", r"\$")
