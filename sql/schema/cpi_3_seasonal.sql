-- Seasonally adjusted subgroups and aggregates.
-- key: vintage, code, month
-- replace: vintage
create table staging.adjusted (
    vintage varchar not null,
    month date not null,
    code varchar not null,
    sa_index_level double not null, -- The seasonally adjusted index.
    sa_monthly_pct double -- Its change from the month before.
);

-- The TRAMO/SEATS model of each series. One that left the basket and came back has several spans.
-- key: vintage, code, first_month
-- replace: vintage
create table mart.seasonal_models (
    vintage varchar not null,
    code varchar not null,
    first_month date not null, -- The span's first month.
    last_month date not null, -- The span's last month.
    is_adjusted boolean not null, -- False if the span passed through unadjusted.
    reason varchar, -- Why it passed through, or why its model is not the one that the policy calls for.
    identified_until date, -- The last month of the data on which the model was chosen.
    arima varchar, -- The orders (p,d,q)(P,D,Q).
    is_log boolean, -- Whether the model is in logarithms.
    has_seasonality boolean, -- Whether the model has a seasonal root or difference.
    n_outliers integer, -- The number of outliers in the model.
    qs_p_value double, -- QS test of no seasonality left in the adjusted series' differences.
    f_p_value double -- F test of the same, on seasonal dummies.
);

-- The outliers and calendar effects of each seasonal model.
-- replace: vintage
create table mart.seasonal_effects (
    vintage varchar not null,
    code varchar not null,
    kind varchar not null, -- AO (one month), LS (level shift), TC (fading), or a calendar regressor.
    month date, -- The outlier's month; empty for a calendar effect.
    coefficient double not null, -- In logarithms or in index points, as the model is.
    t_stat double -- The coefficient over its standard error.
);

-- The subgroups, as published and seasonally adjusted.
-- key: vintage, code, month
-- replace: vintage
create view mart.subindices as
select
    vintage,
    month,
    code,
    name_tr,
    name_en,
    index_level,
    monthly_pct,
    sa_index_level,
    sa_monthly_pct,
    is_excluded
from staging.subgroups
join staging.adjusted using (vintage, code, month)
join staging.names using (vintage, code);

-- The headline and the special aggregates, unadjusted and seasonally adjusted.
-- key: vintage, code, month
-- replace: vintage
create view mart.aggregates as
select
    vintage,
    month,
    code,
    name_tr,
    name_en,
    origin,
    index_level,
    sa_index_level,
    sa_monthly_pct
from staging.aggregates
join staging.adjusted using (vintage, code, month)
join staging.names using (vintage, code);
