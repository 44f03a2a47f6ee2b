"""A home's published results, as frames."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from difflib import get_close_matches
from pathlib import Path
from typing import TYPE_CHECKING, Any

import duckdb
import pandas as pd

from underlying.basket.chain import monthly_weights
from underlying.basket.levels import wide
from underlying.bulletin.study import Results
from underlying.display import Summarised, Summary
from underlying.errors import InputError
from underlying.notebook import overview
from underlying.notebook.reader import Reader
from underlying.warehouse.catalogue import tables
from underlying.warehouse.home import Home
from underlying.warehouse.store import Store
from underlying.warehouse.vintage import usable_changes

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def open_home(path: str | Path | None = None) -> "Published":
    """Open the results that a home has published.

    Parameters
    ----------
    path : str or pathlib.Path, optional
        The home's folder, or its `warehouse.duckdb`. The default is that of the commands:
        `UNDERLYING_HOME`, or else `./underlying-home`.

    Returns
    -------
    Published
        It keeps nothing open, so it never blocks a refresh, and each call on it reads the
        newest publication.

    Examples
    --------
    >>> home = underlying.open_home("demo-home")
    >>> home.measures()[["CPI", "SATRIM", "DFM"]].tail(3).shape
    (3, 3)
    """
    home = Home.locate(path)
    if home.root.is_file():
        file, home = home.root, Home(home.root.parent)
        if file != home.warehouse:
            raise InputError(
                f"{file} is neither a home nor its {home.warehouse.name}. To read a copy of a "
                "warehouse, give it that name in a folder of its own."
            )
    reader = Reader(home)
    with reader.store():
        return Published(reader)


class Published(Summarised):
    """The results in a home, from `open_home` or `from_files`.

    A vintage is named by its last month, as in `"2025-09"`, and the default is always the newest.
    Months are dated by their first day. Each frame's `attrs["is_simulated"]` says whether the
    data are simulated.

    Examples
    --------
    >>> home = underlying.open_home("demo-home")
    >>> home.measures().attrs["is_simulated"]
    True
    """

    def __init__(self, reader: Reader) -> None:
        self._reader = reader

    def vintages(self) -> pd.DataFrame:
        """List the vintages that have been built.

        Returns
        -------
        pandas.DataFrame
            A row for each vintage, oldest first, with the columns of `mart.vintages`.

        Examples
        --------
        >>> bool(home.vintages()["is_pseudo"].any())
        False
        """
        return self.table("mart.vintages").set_index("vintage")

    def measures(self, vintage: str | None = None, column: str = "monthly_pct") -> pd.DataFrame:
        """Give every measure of underlying inflation.

        Parameters
        ----------
        vintage : str, optional
            The vintage, as YYYY-MM.
        column : str
            `monthly_pct`, `three_month_annualised_pct` or `annual_pct` for seasonally adjusted
            rates in percent, `published_annual_pct` for unadjusted ones, or `index_level`.

        Returns
        -------
        pandas.DataFrame
            Months by measures. For a trim of annual rates, such as the ECB's, read `annual_pct`:
            its `monthly_pct` is only the twelfth root of that.

        Examples
        --------
        >>> home.measures(column="annual_pct").columns[:4].tolist()
        ['CPI', 'A', 'B', 'C']
        """
        with self._results(vintage) as results:
            frame = _wide(results.read("mart.measures"), column, "measure")
            return _marked(frame[overview.in_order(results, frame.columns)], results.store)

    def official(self, vintage: str | None = None) -> pd.DataFrame:
        """Give Türkiye's headline, B, C and groups, seasonally adjusted by TurkStat's method.

        These are the figures that the market quotes. `mart.official_adjusted` says which of them
        TurkStat has published, and which are reproduced here.

        Parameters
        ----------
        vintage : str, optional
            The vintage, as YYYY-MM.

        Returns
        -------
        pandas.DataFrame
            Months by codes, in percent a month. It is empty where the vintage has none.

        Examples
        --------
        >>> home.official()[["CPI", "B", "C"]].tail(1).shape
        (1, 3)
        """
        with self._results(vintage) as results:
            rows = results.read("mart.official_adjusted")
            return _marked(_wide(rows, "monthly_pct", "code"), results.store)

    def subindices(
        self, vintage: str | None = None, column: str = "sa_monthly_pct"
    ) -> pd.DataFrame:
        """Give the subgroups of the basket. The table `staging.names` has their names.

        Parameters
        ----------
        vintage : str, optional
            The vintage, as YYYY-MM.
        column : str
            `sa_monthly_pct` or `monthly_pct` for changes in percent, or `sa_index_level` or
            `index_level`. Those that start with `sa_` are seasonally adjusted.

        Returns
        -------
        pandas.DataFrame
            Months by codes, with NaN while a subgroup is outside the basket.

        Examples
        --------
        >>> "04521" in home.subindices(column="index_level")
        True
        """
        with self._results(vintage) as results:
            return _marked(_wide(results.read("mart.subindices"), column, "code"), results.store)

    def basket(self, vintage: str | None = None) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Give the changes and weights from which the measures were computed.

        Parameters
        ----------
        vintage : str, optional
            The vintage, as YYYY-MM.

        Returns
        -------
        changes : pandas.DataFrame
            Months by codes: seasonally adjusted changes in percent, NaN in a listed price event.
        weights : pandas.DataFrame
            Months by codes, in percent of the basket.

        Examples
        --------
        >>> changes, weights = home.basket()
        >>> own = underlying.measures.trimmed_mean(changes, weights)
        >>> bool((own - home.measures()["SATRIM"]).abs().max() < 1e-9)
        True
        """
        with self._results(vintage) as results:
            changes = usable_changes(results.read("mart.subindices"))
            rows = results.read("mart.weights")
            yearly = rows.pivot(index="year", columns="code", values="weight_pct")
            weights = monthly_weights(yearly, changes.index)
            if not (monthly := results.read("mart.monthly_weights")).empty:
                weights = wide(monthly, "weight_pct").reindex(changes.index).fillna(0.0)
            weights = weights.reindex(columns=changes.columns, fill_value=0.0)
            return _marked(changes, results.store), _marked(weights, results.store)

    def forecasts(self, vintage: str | None = None) -> pd.DataFrame:
        """Give the forecast of annual headline inflation for each of the next twelve months.

        Parameters
        ----------
        vintage : str, optional
            The vintage that made the forecast, as YYYY-MM.

        Returns
        -------
        pandas.DataFrame
            A row for each month that is forecast. `annual_pct` is in percent, and `lower_pct`
            and `upper_pct` bound its 90% interval. A vintage built by release 0.1 has no rows.

        Examples
        --------
        >>> home.forecasts()["horizon_months"].tolist()
        [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]
        """
        with self._results(vintage) as results:
            return _marked(results.read("mart.forecasts").set_index("month"), results.store)

    def checks(self, vintage: str | None = None) -> pd.DataFrame:
        """Give the outcome of every check on a vintage, with the warnings first.

        Parameters
        ----------
        vintage : str, optional
            The vintage, as YYYY-MM.

        Returns
        -------
        pandas.DataFrame
            The columns `asset`, `name`, `severity`, `passed` and `detail`. A blocking check that
            fails stops its run, so only warnings can have failed here.

        Examples
        --------
        >>> bool(home.checks().query("severity == 'error'")["passed"].all())
        True
        """
        with self._results(vintage) as results:
            rows = results.read("mart.checks", pipeline="inflation").drop(columns="pipeline")
            return _marked(
                rows.sort_values("passed", kind="stable", ignore_index=True), results.store
            )

    def table(self, name: str, /, **equal: Any) -> pd.DataFrame:
        """Give the rows of any table or view, such as a study's.

        Parameters
        ----------
        name : str
            Its name in the data dictionary. `mart.` may be left out.
        **equal
            Values that columns must have. Without `vintage`, every vintage is given.

        Returns
        -------
        pandas.DataFrame
            The rows, in the order of the table's key.

        Examples
        --------
        >>> weights = home.table("weights", vintage=home.vintages().index[-1], year=2025)
        >>> round(float(weights["weight_pct"].sum()))
        100
        """
        name = name if "." in name else f"mart.{name}"
        if name not in tables():
            nearest = get_close_matches(name, tables(), n=1, cutoff=0)[0]
            raise InputError(f"There is no table {name}. Did you mean {nearest}?")
        for column in equal:
            _require_among(column, tables()[name].column_names)
        with self._reader.store() as store, _as_input_error():
            return _marked(store.read(name, **equal), store)

    def sql(self, query: str, *parameters: Any) -> pd.DataFrame:
        """Run a query in DuckDB's SQL. It cannot change the warehouse.

        Parameters
        ----------
        query : str
            The query, with `?` for each parameter.
        *parameters
            The parameters' values.

        Returns
        -------
        pandas.DataFrame
            The query's rows.

        Examples
        --------
        >>> home.sql("select distinct measure from mart.latest_measures where measure = ?", "DFM")
          measure
        0     DFM
        """
        with self._reader.store() as store, _as_input_error():
            if not store.connection.extract_statements(query):
                raise InputError("The query is empty.")
            return _marked(store.connection.execute(query, parameters).df(), store)

    def summary(self, vintage: str | None = None) -> Summary:
        """Show a vintage's newest readings and its warnings. Jupyter shows this for the object.

        Parameters
        ----------
        vintage : str, optional
            The vintage, as YYYY-MM.

        Returns
        -------
        Summary
            Its `table` has a row for each measure, in percent.

        Examples
        --------
        >>> print(home.summary())
        Underlying inflation in Türkiye, vintage 2025-... (SIMULATED data)
        ...
        """
        with self._reader.store() as store:
            if vintage is None and store.read("mart.vintages").empty:
                return overview.of_studies(store)
            return overview.summary(_chosen(store, vintage))

    def plot(
        self,
        measures: str | Sequence[str] | None = None,
        vintage: str | None = None,
        column: str = "monthly_pct",
        months: int = 60,
        ax: "Axes | None" = None,
    ) -> "Axes":
        """Draw some measures over the headline.

        Parameters
        ----------
        measures : str or list of str, optional
            Their names. The default is SATRIM, DFM and Trend.
        vintage : str, optional
            The vintage, as YYYY-MM.
        column : str
            Which rate to draw, as in `measures`.
        months : int
            How many of the last months to draw.
        ax : matplotlib.axes.Axes, optional
            Where to draw. The default is a new figure.

        Returns
        -------
        matplotlib.axes.Axes
            `ax.figure.savefig("chart.png")` saves the chart.

        Examples
        --------
        >>> ax = home.plot(["B", "C"], column="annual_pct")
        >>> [line.get_label() for line in ax.lines]
        ['CPI', 'B', 'C']
        """
        chosen = () if measures is None else measures
        names = [chosen] if isinstance(chosen, str) else list(chosen)
        with self._results(vintage) as results:
            rates = _wide(results.read("mart.measures"), column, "measure").tail(months)
            for name in names:
                _require_among(name, overview.in_order(results, rates.columns))
            return overview.chart(results, rates, names, column, ax)

    @contextmanager
    def _results(self, vintage: str | None) -> Iterator[Results]:
        with self._reader.store() as store:
            yield _chosen(store, vintage)


def _chosen(store: Store, vintage: str | None) -> Results:
    built = store.read("mart.vintages")["vintage"].tolist()
    if not built:
        raise InputError("This home has no inflation vintage yet. Run `underlying refresh`.")
    # A date or a period of that month will do too.
    name = built[-1] if vintage is None else str(vintage)[: len("YYYY-MM")]
    if name not in built:
        raise InputError(
            f"There is no vintage {vintage!r}. `vintages()` lists those from {built[0]} to "
            f"{built[-1]}, and `underlying refresh --vintage YYYY-MM` builds another."
        )
    return Results(store, name)


def _wide(rows: pd.DataFrame, column: str, by: str) -> pd.DataFrame:
    _require_among(column, [name for name in rows if name.endswith(("_pct", "_level"))])
    return wide(rows, column, by)


def _require_among(name: str, names: Sequence[str]) -> None:
    if name not in names:
        raise InputError(f"There is no {name!r} here. Choose from {', '.join(names)}.")


def _marked(frame: pd.DataFrame, store: Store) -> pd.DataFrame:
    frame.attrs["is_simulated"] = overview.is_simulated(store)
    return frame


@contextmanager
def _as_input_error() -> Iterator[None]:
    try:
        yield
    except duckdb.Error as error:
        raise InputError(str(error)) from None
