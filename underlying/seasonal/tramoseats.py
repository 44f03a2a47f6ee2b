"""One series through JDemetra+ TRAMO/SEATS. All that knows its Java interface is here."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import jpype
import numpy as np
import pandas as pd

from underlying.errors import EstimationError
from underlying.seasonal.jvm import java

_R = "jdplus.tramoseats.base.r.TramoSeats"
_TRAMO = "jdplus.tramoseats.base.api.tramo."
_REGRESSION = "jdplus.toolkit.base.api.timeseries.regression."
_TS = "jdplus.toolkit.base.r.timeseries.TsUtility"
_SPECIFICATIONS = "jdplus.tramoseats.base.api.tramoseats.TramoSeatsSpec"
_CALENDAR_GROUP = "calendar"
# The share of a transitory change that is left a month later.
_TC_DECAY = 0.7


@dataclass(frozen=True)
class Effect:
    """A regression effect. `kind` is AO, LS or TC for an outlier, else the regressor's name."""

    kind: str
    period: pd.Timestamp | None
    coefficient: float
    t_stat: float


@dataclass(frozen=True)
class Fit:
    adjusted: pd.Series
    arima: str
    is_log: bool
    # A seasonal root or difference. Without one, whatever SEATS removes is doubtful.
    has_seasonality: bool
    outliers: tuple[Effect, ...]
    calendar: tuple[Effect, ...]
    # P-values of the tests for seasonality left in the adjusted series.
    qs_p_value: float
    f_p_value: float
    # The identified model, for `refit`.
    model: bytes


def identify(
    series: pd.Series,
    frequency: int,
    shifts: Sequence[pd.Timestamp] = (),
    regressors: pd.DataFrame | None = None,
    airline: bool = False,
) -> Fit:
    """Choose and estimate a model with the RSAfull specification.

    `shifts` are known level shifts. `regressors` replace RSAfull's own calendar effects.
    With `airline` the orders are (0,1,1)(0,1,1), and only the rest is chosen.
    """
    specification = _with_shifts(_rsa_full(regressors), shifts)
    if airline:
        orders = java("jdplus.toolkit.base.api.arima.SarimaSpec").airline()
        tramo = specification.getTramo().toBuilder().usingAutoModel(False).arima(orders).build()
        specification = specification.toBuilder().tramo(tramo).build()
    return _process(series, frequency, specification, regressors)


def refit(
    series: pd.Series,
    frequency: int,
    model: bytes,
    identified_on: int,
    shifts: Sequence[pd.Timestamp] = (),
    regressors: pd.DataFrame | None = None,
) -> Fit:
    """Re-estimate a model that was identified on the first `identified_on` periods.

    Outliers are searched for again from one year before the end of those periods.
    """
    settled = _ts(series.iloc[: identified_on - frequency], frequency).getDomain()
    kept = java(_R).specOf(model)
    specification = java(_R).refreshSpec(kept, _rsa_full(regressors), settled, "LastOutliers")
    return _process(series, frequency, _with_shifts(specification, shifts), regressors)


def estimate(
    series: pd.Series,
    orders: Sequence[int] | None,
    is_log: bool = True,
    has_constant: bool = False,
    outliers: Sequence[tuple[str, pd.Timestamp]] = (),
) -> Fit:
    """Estimate a given monthly model, with no calendar effects and no search for outliers.

    `orders` are p, d, q, P, D and Q. Without them the orders, the constant and any further
    outliers are searched for.
    """
    specification = java(_SPECIFICATIONS).RSA3 if orders is None else java(_SPECIFICATIONS).RSA0
    scale = java("jdplus.toolkit.base.api.modelling.TransformationType")
    transform = specification.getTramo().getTransform().toBuilder()
    transform.function(scale.valueOf("Log" if is_log else "None"))
    tramo = specification.getTramo().toBuilder().transform(transform.build())
    if orders is not None:
        p, d, q, bp, bd, bq = orders
        arima = java("jdplus.toolkit.base.api.arima.SarimaSpec").builder().period(12)
        tramo.arima(arima.p(p).d(d).q(q).bp(bp).bd(bd).bq(bq).build())
        mean = java(_TRAMO + "MeanSpec")
        regression = specification.getTramo().getRegression().toBuilder()
        tramo.regression(
            regression.mean(mean.DEFAULT_USED if has_constant else mean.none()).build()
        )
    specification = specification.toBuilder().tramo(tramo.build()).build()
    return _process(series, 12, _with_outliers(specification, outliers), None)


def _rsa_full(regressors: pd.DataFrame | None) -> Any:
    specification = java(_SPECIFICATIONS).RSAfull
    if regressors is None:
        return specification
    days = java(_TRAMO + "TradingDaysSpec").none()
    if names := [f"{_CALENDAR_GROUP}.{name}" for name in regressors.columns]:
        untested = java(_TRAMO + "RegressionTestType").valueOf("None")
        days = java(_TRAMO + "TradingDaysSpec").userDefined(names, untested)
    calendar = java(_TRAMO + "CalendarSpec").builder().tradingDays(days).build()
    regression = specification.getTramo().getRegression().toBuilder().calendar(calendar)
    return _with_regression(specification, regression)


def _with_shifts(specification: Any, shifts: Sequence[pd.Timestamp]) -> Any:
    return _with_outliers(specification, [("LS", shift) for shift in shifts])


def _with_outliers(specification: Any, outliers: Sequence[tuple[str, pd.Timestamp]]) -> Any:
    """They take the place of whatever the specification has in the same periods."""
    if not outliers:
        return specification
    current = specification.getTramo().getRegression()
    periods = [period for _, period in outliers]
    regression = current.toBuilder().clearOutliers()
    for other in current.getOutliers():
        if _period(other.getCore()) not in periods:
            regression.outlier(other)
    for kind, period in outliers:
        name = f"{kind} {period:%Y-%m}"
        regression.outlier(java(_REGRESSION + "Variable").variable(name, _outlier(kind, period)))
    return _with_regression(specification, regression)


def _outlier(kind: str, period: pd.Timestamp) -> Any:
    start = java("java.time.LocalDateTime").of(period.year, period.month, 1, 0, 0)
    if kind == "LS":
        return java(_REGRESSION + "LevelShift")(start, True)
    if kind == "TC":
        return java(_REGRESSION + "TransitoryChange")(start, _TC_DECAY)
    return java(_REGRESSION + "AdditiveOutlier")(start)


def _with_regression(specification: Any, regression: Any) -> Any:
    tramo = specification.getTramo().toBuilder().regression(regression.build()).build()
    return specification.toBuilder().tramo(tramo).build()


def _ts(series: pd.Series, frequency: int) -> Any:
    year, period = series.index[0].year, (series.index[0].month - 1) * frequency // 12 + 1
    values = series.to_numpy(float, copy=True)
    # `java` starts the JVM, so it must come before any Java array is made.
    return java(_TS).of(frequency, year, period, jpype.JDouble[:](values))


def _context(regressors: pd.DataFrame | None, frequency: int) -> Any:
    context = java(_REGRESSION + "ModellingContext")()
    if regressors is not None:
        group = java(_REGRESSION + "TsDataSuppliers")()
        supplier = java("jdplus.toolkit.base.api.timeseries.StaticTsDataSupplier")
        for name, values in regressors.items():
            group.set(name, supplier(_ts(values, frequency)))
        context.getTsVariableManagers().set(_CALENDAR_GROUP, group)
    return context


def _process(
    series: pd.Series, frequency: int, specification: Any, regressors: pd.DataFrame | None
) -> Fit:
    try:
        output = java(_R).fullProcess(
            _ts(series, frequency), specification, _context(regressors, frequency)
        )
        result = output.getResult()
        if result is None or result.getFinals() is None:
            raise EstimationError(f"TRAMO/SEATS found no usable model{_logged_errors(result)}")
        return _fit(result, bytes(java(_R).toBuffer(output.getResultSpec())), series, specification)
    except jpype.JException as error:
        raise EstimationError(f"TRAMO/SEATS failed ({type(error).__name__})") from error


def _logged_errors(result: Any) -> str:
    entries = result.getLog().all() if result is not None and result.getLog() else []
    errors = [str(entry.getMsg()) for entry in entries if str(entry.getType()) == "Error"]
    return f" ({errors[0]})" if errors else ""


def _fit(result: Any, model: bytes, series: pd.Series, specification: Any) -> Fit:
    anything = java("java.lang.Object").class_
    values = np.array(result.getData("sa", anything).getValues().toArray())
    values[np.isnan(series.to_numpy(float))] = np.nan
    preprocessing = result.getPreprocessing()
    orders = preprocessing.specification()
    regular = (orders.getP(), orders.getD(), orders.getQ())
    seasonal = (orders.getBp(), orders.getBd(), orders.getBq())
    effects = _effects(preprocessing, specification)
    tests = [result.getData(f"diagnostics.seas-sa-{name}", anything) for name in ("qs", "f")]
    qs, f = (float("nan") if test is None else float(test.getPvalue()) for test in tests)
    return Fit(
        adjusted=pd.Series(values, series.index),
        arima="({},{},{})({},{},{})".format(*regular, *seasonal),
        is_log=bool(preprocessing.getDescription().isLogTransformation()),
        has_seasonality=any(seasonal[:2]),
        outliers=tuple(effect for effect in effects if effect.period is not None),
        calendar=tuple(effect for effect in effects if effect.period is None),
        qs_p_value=qs,
        f_p_value=f,
        model=model,
    )


def _effects(preprocessing: Any, specification: Any) -> list[Effect]:
    days = specification.getTramo().getRegression().getCalendar().getTradingDays()
    names = [str(name) for name in days.getUserVariables() or []]
    effects = []
    for item in preprocessing.getDetails().getRegressionItems():
        core = item.getCore()
        if isinstance(core, java(_REGRESSION + "TrendConstant")):
            continue
        period = None
        if isinstance(core, java(_REGRESSION + "IOutlier")):
            kind, period = str(core.getCode()), _period(core)
        elif names:
            kind = names[item.getItem()].removeprefix(f"{_CALENDAR_GROUP}.")
        else:
            kind = str(core.getClass().getSimpleName())
        effects.append(Effect(kind, period, float(item.getCoef()), float(item.getTStat())))
    return effects


def _period(outlier: Any) -> pd.Timestamp:
    position = outlier.getPosition()
    return pd.Timestamp(int(position.getYear()), int(position.getMonthValue()), 1)
