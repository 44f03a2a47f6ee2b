-- The series of each nowcasting model, and how far each reaches.
-- key: spec, vintage, model, series
-- replace: spec, vintage
create table mart.nowcast_series (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    model varchar not null, -- qoq (adjusted, on the quarter before) or yoy (unadjusted, on the year).
    series varchar not null, -- The series' name in the spec.
    label varchar not null, -- Its name for readers.
    series_group varchar not null, -- Its group, such as real, survey or financial.
    is_target boolean not null, -- Whether it is the series being nowcast.
    last_period date, -- Its newest month or quarter.
    last_value double, -- Its newest value, as transformed.
    next_release date, -- When the next value is due, going by the publication lag.
    is_overdue boolean not null, -- Whether that was over a week before the nowcast's day.
    left_out_because varchar -- Why it is not in the model, if it is not.
);

-- Each fit behind the nowcast and its path.
-- key: spec, vintage, model, as_of
-- replace: spec, vintage
create table mart.nowcast_models (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    model varchar not null, -- qoq (adjusted, on the quarter before) or yoy (unadjusted, on the year).
    as_of date not null, -- The day whose data were used.
    n_series integer not null, -- Series in the model, the target included.
    n_factors integer not null, -- Common factors, those of blocks included.
    n_lags integer not null, -- Lags of their VAR.
    iterations integer not null, -- Passes of the smoother that EM took.
    converged boolean not null, -- Whether EM met its tolerance.
    log_likelihood double not null, -- Of the standardised data.
    largest_root double not null -- Of the factors' VAR, in modulus.
);

-- How well the newest fit of each model describes GDP.
-- key: spec, vintage, model
-- replace: spec, vintage
create table mart.nowcast_diagnostics (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    model varchar not null, -- qoq (adjusted, on the quarter before) or yoy (unadjusted, on the year).
    explained_pct double not null, -- The share of GDP's variance that the other series' factors explain.
    volatility_ratio double not null, -- Recent surprises' size over their usual one. It scales the errors.
    leading_series varchar not null, -- The monthly series that load most on the first factor.
    blocks varchar not null -- The blocks that have a factor, in order.
);

-- The criteria for the numbers of factors and lags, on the newest data.
-- key: spec, vintage, model, choice, candidate
-- replace: spec, vintage
create table mart.nowcast_criteria (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    model varchar not null, -- qoq (adjusted, on the quarter before) or yoy (unadjusted, on the year).
    choice varchar not null, -- factors (Bai and Ng's criterion, modified) or lags (AIC).
    candidate integer not null, -- The number tried.
    criterion double not null, -- Lower is better.
    is_used boolean not null -- Whether the model has this number.
);

-- The newest model's parameters, for the standardised series.
-- key: spec, vintage, model, series, factor
-- replace: spec, vintage
create table mart.nowcast_parameters (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    model varchar not null, -- qoq (adjusted, on the quarter before) or yoy (unadjusted, on the year).
    series varchar not null, -- The series' name in the spec.
    factor integer not null, -- Numbered from 1, those of blocks last, and signed to move with the target.
    loading double not null, -- Of the series' monthly counterpart on the factor.
    own_persistence double not null, -- The AR(1) coefficient of its idiosyncratic term.
    own_variance double not null -- The variance of that term's shock.
);

-- Estimates of each unpublished quarter's growth, today and in each of the last months.
-- key: spec, vintage, model, as_of, quarter
-- replace: spec, vintage
create table mart.nowcast_path (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    model varchar not null, -- qoq (adjusted, on the quarter before) or yoy (unadjusted, on the year).
    as_of date not null, -- The day whose data were used.
    quarter date not null, -- The quarter estimated, as its first day.
    kind varchar not null, -- backcast, nowcast or forecast, as seen from that day.
    growth_pct double not null, -- On the quarter before, or on the year before.
    standard_error_pp double not null, -- At current volatility, with the parameters taken as known.
    lower_pct double not null, -- The interval's lower end.
    upper_pct double not null, -- Its upper end.
    interval_pct double not null -- Its nominal coverage.
);

-- Today's backcast, nowcast and forecast of GDP growth.
-- key: spec, vintage, model, quarter
-- replace: spec, vintage
create view mart.nowcast_quarters as
select * from mart.nowcast_path
qualify as_of = max(as_of) over (partition by spec, vintage);

-- Growth on the year, compounded from the qoq model's estimates, today and in the last months.
-- key: spec, vintage, as_of, quarter
-- replace: spec, vintage
create table mart.nowcast_compounded (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    as_of date not null, -- The day whose data were used.
    quarter date not null, -- The quarter estimated, as its first day.
    kind varchar not null, -- backcast, nowcast or forecast, as seen from that day.
    is_lead boolean not null, -- Whether it is to be read before the yoy model's estimate.
    growth_pct double not null, -- Of the adjusted level on the year before.
    standard_error_pp double not null, -- With the usual gap to the unadjusted rate, where that is known.
    lower_pct double not null, -- The interval's lower end.
    upper_pct double not null, -- Its upper end.
    interval_pct double not null -- Its nominal coverage.
);

-- Annual growth, built from published and estimated quarters, today and in the last months.
-- key: spec, vintage, model, as_of, year
-- replace: spec, vintage
create table mart.nowcast_annual (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    model varchar not null, -- qoq (adjusted, on the quarter before) or yoy (unadjusted, on the year).
    as_of date not null, -- The day whose data were used.
    year integer not null, -- The calendar year.
    predicted_quarters integer not null, -- How many of its quarters are estimates.
    growth_pct double not null, -- Of the sum of its four quarters over the year before's.
    standard_error_pp double not null, -- At current volatility, with the parameters taken as known.
    lower_pct double not null, -- The interval's lower end.
    upper_pct double not null, -- Its upper end.
    interval_pct double not null -- Its nominal coverage.
);

-- Each monthly change of an estimate, split into parts that sum to it.
-- key: spec, vintage, model, as_of, quarter, source, series
-- replace: spec, vintage
create table mart.nowcast_news (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    model varchar not null, -- qoq (adjusted, on the quarter before) or yoy (unadjusted, on the year).
    as_of date not null, -- The day whose data were used.
    quarter date not null, -- The quarter estimated, as its first day.
    since date not null, -- The day of the estimate before.
    before_pct double not null, -- The estimate on that day.
    after_pct double not null, -- The new estimate, or the published figure if it has come out.
    source varchar not null, -- news, revision or reestimation.
    series varchar not null, -- The series' name in the spec; empty for reestimation.
    series_group varchar not null, -- Its group; empty for reestimation.
    impact_pp double not null, -- This part of the change.
    relative_impact_pct double not null -- Its size over the sum of all the parts' sizes.
);

-- The same changes by group of series.
-- key: spec, vintage, model, as_of, quarter, source, series_group
-- replace: spec, vintage
create view mart.nowcast_news_by_group as
select
    spec,
    vintage,
    model,
    as_of,
    quarter,
    source,
    series_group,
    sum(impact_pp) as impact_pp,
    sum(relative_impact_pct) as relative_impact_pct
from mart.nowcast_news
group by all;

-- Each new observation against what the model expected, and what it did to an estimate.
-- key: spec, vintage, model, as_of, quarter, series, period
-- replace: spec, vintage
create table mart.nowcast_releases (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    model varchar not null, -- qoq (adjusted, on the quarter before) or yoy (unadjusted, on the year).
    as_of date not null, -- The day whose data were used.
    quarter date not null, -- The quarter estimated, as its first day.
    series varchar not null, -- The series' name in the spec.
    period date not null, -- The month or quarter observed, as its first day.
    actual double not null, -- The value, as transformed.
    expected double not null, -- What the month before's model expected, given the revised data.
    weight double not null, -- Points of growth for each unit of surprise.
    impact_pp double not null -- The weight times the surprise.
);
