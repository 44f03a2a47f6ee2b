-- Annual headline inflation in each of the next twelve months, from Trend and last year's seasons.
-- key: vintage, horizon_months
-- replace: vintage
create table mart.forecasts (
    vintage varchar not null,
    horizon_months integer not null, -- The number of months after the vintage's.
    month date not null, -- The month that is forecast.
    is_year_end boolean not null, -- Whether that month is December.
    annual_pct double not null, -- The forecast of the unadjusted annual rate.
    lower_pct double, -- The 90% interval's lower edge; empty until there are 24 past errors.
    upper_pct double, -- Its upper edge.
    lower_70_pct double, -- The 70% interval's lower edge.
    upper_70_pct double, -- Its upper edge.
    lower_50_pct double, -- The 50% interval's lower edge.
    upper_50_pct double, -- Its upper edge.
    known_pp double not null, -- The part of the forecast from months that are already published.
    trend_pp double not null, -- The part from the trend in the months to come.
    seasonal_pp double not null -- The part from those months' seasonal factors.
);

-- Each past forecast beside its outcome.
-- key: vintage, horizon_months
create view mart.forecast_errors as
with outcomes as (
    select month, arg_min(published_annual_pct, vintage) as outcome_pct
    from staging.measures
    where measure = 'CPI' and published_annual_pct is not null
    group by month
)

select
    vintage,
    horizon_months,
    month,
    annual_pct,
    outcome_pct, -- The annual rate in the earliest vintage that has that month.
    annual_pct - outcome_pct as error_pp, -- The forecast less the outcome.
    outcome_pct between lower_pct and upper_pct as is_covered -- Whether the 90% interval held it.
from mart.forecasts
join outcomes using (month);

-- The market survey's expectations of annual inflation, where the macro store has them.
-- key: question, month
create table mart.survey (
    question varchar not null, -- year_ahead, for twelve months later, or year_end.
    month date not null, -- The month of the survey, which is taken before that month's CPI is out.
    annual_pct double not null, -- The expected annual rate.
    code varchar not null -- The series that gave it.
);

-- The Multivariate Core Trend, which `underlying trend` adds. Each month has seen the whole vintage.
-- key: vintage, month
-- replace: vintage
create table mart.mct (
    vintage varchar not null,
    month date not null,
    monthly_pct double not null, -- The posterior median.
    lower_pct double not null, -- The 90% band's lower edge.
    upper_pct double not null, -- Its upper edge.
    common_pp double not null, -- The part that sectors share, less its mean in the base period.
    specific_pp double not null, -- The sectors' own parts, less their mean in the base period.
    r_hat double not null -- The chains' split R-hat, which is near 1 where they agree.
);

-- Each sector's part of the MCT.
-- key: vintage, sector, month
-- replace: vintage
create table mart.mct_sectors (
    vintage varchar not null,
    month date not null,
    sector varchar not null, -- The group's code in mart.aggregates.
    weight_pct double not null, -- Its weight in the MCT; 0 for one that only informs the model.
    contribution_pp double not null, -- Its weight times its trend. These sum to the MCT.
    common_pp double not null, -- The part of that which is common, less its base period's mean.
    specific_pp double not null -- The part that is its own, less its base period's mean.
);

-- How the MCT was sampled.
-- key: vintage
-- replace: vintage
create table mart.mct_fit (
    vintage varchar not null,
    n_chains integer not null, -- The number of independent chains.
    n_draws integer not null, -- The draws kept, of all chains together.
    seed bigint not null, -- The seed of the random numbers.
    base_first_month date not null, -- The start of the period against which the parts are shown.
    base_last_month date not null -- Its end.
);

-- What each sector's newest prices did to the MCT, with the parameters at their posterior medians.
-- key: vintage, sector
-- replace: vintage
create table staging.mct_surprises (
    vintage varchar not null,
    sector varchar not null, -- The group's code in mart.aggregates.
    surprise_pp double not null, -- Its monthly rate less the one that the model expected.
    contribution_pp double not null -- What that added to the MCT.
);

-- Why the MCT moved. Where the month before has a vintage of its own, the parts sum to the change.
-- key: vintage, component, sector
-- replace: vintage
create view mart.mct_news as
with readings as (
    select vintage, month, monthly_pct from mart.mct where vintage = strftime(month, '%Y-%m')
)

select
    vintage,
    'new_data' as component, -- new_data, or revision for seasonal revisions and re-estimation.
    sector, -- For new_data, the group's code; otherwise empty.
    surprise_pp,
    contribution_pp
from staging.mct_surprises
union all
select vintage, 'revision', '', null, any_value(change_pp) - sum(contribution_pp)
from staging.mct_surprises
join (
    select later.vintage, later.monthly_pct - earlier.monthly_pct as change_pp
    from readings as later
    join readings as earlier on later.month = earlier.month + interval 1 month
) as changes using (vintage)
group by vintage;

-- The macroeconomic series that the full UIG looked for.
-- key: vintage, series
-- replace: vintage
create table mart.uig_inputs (
    vintage varchar not null,
    series varchar not null, -- The series' name in the spec.
    label varchar not null, -- Its name for readers.
    status varchar not null, -- used; absent from the store; late, by over three months; or refused.
    detail varchar not null -- Why it was not used; otherwise empty.
);
