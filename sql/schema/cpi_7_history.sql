-- Why the DFM's reading differs from the one in the vintage before. The parts sum to the change.
-- key: vintage, component, division
create table mart.dfm_news (
    vintage varchar not null,
    component varchar not null, -- seasonal_revision, dynamics (the move that the old model expected), new_data, re_estimation, or rebase.
    division varchar not null, -- For new_data, the two-digit code; otherwise empty.
    contribution_pp double not null, -- Its part of the change in the monthly rate.
    models_digest varchar not null -- Identifies the two fits, so that an unchanged pair is not redone.
);

-- How well each measure's first releases forecast average headline inflation.
-- key: sample, rate_months, horizon_months, measure
create table mart.scoreboard (
    measure varchar not null, -- Also CPI_12m, the headline's last twelve months; Learned, the learned composite; and Survey.
    rate_months integer not null, -- The forecast is the measure's mean rate over its last 1, 3, 6 or 12 months.
    horizon_months integer not null, -- The target is the headline's mean monthly rate over this many months ahead.
    sample varchar not null, -- full; pre_2018_09, with targets that end before then; or from_2018_09.
    n_obs integer not null, -- The number of forecasts.
    rmse_pp double not null, -- The root mean squared error, in points a month.
    bias_pp double not null, -- The mean of forecast less outcome, in points a month.
    relative_rmse double not null, -- The RMSE over that of the headline's own rate in the same months.
    dm_stat double, -- Diebold-Mariano statistic against the headline's own rate; negative is better.
    dm_p_value double, -- Its two-sided p-value.
    mcs_p_value double, -- The model confidence set's p-value; empty for a measure that lacks some months.
    is_in_mcs boolean -- Whether the measure is in the 90% set.
);

-- The scoreboard's forecasts against its two yardsticks, in the months that both have.
-- key: sample, benchmark, rate_months, horizon_months, measure
create table mart.scoreboard_comparisons (
    measure varchar not null,
    benchmark varchar not null, -- CPI_12m, the headline's last twelve months; or Survey, at twelve months ahead.
    rate_months integer not null, -- The forecast is the measure's mean rate over its last 1, 3, 6 or 12 months.
    horizon_months integer not null, -- The target is the headline's mean monthly rate over this many months ahead.
    sample varchar not null, -- full; pre_2018_09, with targets that end before then; or from_2018_09.
    n_obs integer not null, -- The number of forecasts.
    relative_rmse double, -- The measure's RMSE over the benchmark's.
    dm_stat double, -- Diebold-Mariano statistic against the benchmark; negative is better.
    dm_p_value double -- Its two-sided p-value.
);

-- The composite whose weights and bias correction come from the real-time record up to each month.
-- key: rate_months, month
create table mart.learned_composite (
    month date not null,
    rate_months integer not null, -- It combines the members' mean rates over this many months.
    rate_pct double not null, -- The reading, in percent a month.
    n_obs integer not null -- The number of past forecasts that it learned from.
);

-- The weights and bias corrections behind the learned composite.
-- key: rate_months, month, measure
create table mart.learned_weights (
    month date not null,
    rate_months integer not null, -- It combines the members' mean rates over this many months.
    measure varchar not null,
    weight_pct double not null, -- In proportion to the inverse variance of the member's past errors.
    bias_pp double not null -- The mean of those errors, which is subtracted from the member's rate.
);

-- What the rebase did to each measure: the last vintage on one base beside the first on the next.
-- key: new_vintage, measure
create view mart.rebase_effects as
with bases as (
    select
        lag(max(vintage)) over (order by base_year) as old_vintage,
        min(vintage) as new_vintage
    from mart.vintages
    group by base_year
),

pairs as (
    select
        old_vintage,
        new_vintage,
        measure,
        month,
        later.monthly_pct - earlier.monthly_pct as gap_pp,
        earlier.annual_pct as old_annual,
        later.annual_pct as new_annual
    from mart.measures as earlier
    join mart.measures as later using (measure, month)
    join bases on earlier.vintage = old_vintage and later.vintage = new_vintage
)

select
    measure,
    old_vintage, -- The last vintage built on the old base.
    new_vintage, -- The first vintage built on the new base.
    count(*) as n_obs, -- The months that both have.
    avg(gap_pp) as mean_pp, -- The mean of the new monthly rate less the old.
    avg(abs(gap_pp)) as mean_abs_pp, -- The mean absolute difference.
    max(abs(gap_pp)) as max_abs_pp, -- The largest difference either way.
    max(month) as last_common_month, -- The last month that both have.
    arg_max(old_annual, month) as old_annual_pct, -- The annual rate in that month, on the old base.
    arg_max(new_annual, month) as new_annual_pct -- The same on the new base.
from pairs
group by all;
