-- Each measure's rates. Every measure is an asset of its own, and fills its own rows.
-- key: vintage, measure, month
-- replace: vintage, measure
create table staging.measures (
    vintage varchar not null,
    month date not null,
    measure varchar not null,
    monthly_pct double not null, -- The seasonally adjusted change from the month before.
    three_month_annualised_pct double, -- The last three adjusted rates, compounded to a year.
    annual_pct double, -- The last twelve adjusted rates, compounded.
    published_annual_pct double, -- The annual rate of the indices as published; for the headline, exclusion measures and trims of annual rates.
    index_level double not null, -- The adjusted index for the headline and exclusion measures; others start from 100 a month before their first rate.
    origin varchar not null -- published if the index is the publisher's own; annual for a trim of annual rates, whose monthly rate is their twelfth root; else computed.
);

-- The exclusion measures and trims that the economy or the settings name, all filled by one asset.
-- key: vintage, measure, month
-- replace: vintage
create table staging.named_measures (
    vintage varchar not null,
    month date not null,
    measure varchar not null,
    monthly_pct double not null, -- As in staging.measures.
    three_month_annualised_pct double, -- As in staging.measures.
    annual_pct double, -- As in staging.measures.
    published_annual_pct double, -- As in staging.measures.
    index_level double not null, -- As in staging.measures.
    origin varchar not null -- As in staging.measures.
);

-- Every measure of every vintage.
-- key: vintage, measure, month
-- replace: vintage
create view mart.measures as
select * from staging.measures
union all
select * from staging.named_measures;

-- Every measure of the newest vintage.
-- key: measure, month
create view mart.latest_measures as
select * from mart.measures
where vintage = (select max(vintage) from mart.vintages);

-- For each month, which subgroups were trimmed or dropped, and which was the median.
-- key: vintage, code, month
-- replace: vintage
create table mart.selections (
    vintage varchar not null,
    month date not null,
    code varchar not null,
    sa_monthly_pct double not null, -- The subgroup's seasonally adjusted change.
    weight_pct double not null, -- Its weight, rescaled over the subgroups that count that month.
    satrim_kept_pct double not null, -- How much of that weight SATRIM keeps.
    satrim_tail varchar, -- lower or upper, if SATRIM cuts any of it.
    is_median boolean not null, -- Whether it is the middle subgroup, or one of the middle two.
    is_weighted_median boolean not null, -- Whether its change is the weighted median.
    is_dropped_by_v_1 boolean not null, -- Whether V_1 leaves it out.
    is_dropped_by_v_1_5 boolean not null, -- Whether V_1.5 leaves it out.
    is_dropped_by_v_2 boolean not null, -- Whether V_2 leaves it out.
    is_dropped_by_v_2_5 boolean not null -- Whether V_2.5 leaves it out.
);

-- Trims ranked by their distance from the trend, the headline's centred 36-month average.
-- key: vintage, is_named, trim
-- replace: vintage
create table mart.trim_ranking (
    vintage varchar not null,
    trim varchar not null, -- The measure's name, or for the grid its two cuts.
    lower_pct double not null, -- The weight cut from below.
    upper_pct double not null, -- The weight cut from above.
    is_named boolean not null, -- Whether it is one of the vintage's measures.
    n_obs integer not null, -- The months compared.
    rmse_pp double not null, -- The root mean squared distance of its monthly rates.
    bias_pp double not null, -- Their mean distance; positive if above the trend.
    rank integer not null -- 1 is the nearest.
);

-- How widely prices rise, by the subgroups' seasonally adjusted changes.
-- key: vintage, month
-- replace: vintage
create table mart.diffusion (
    vintage varchar not null,
    month date not null,
    diffusion_pct double not null, -- The diffusion index: subgroups rising less subgroups falling.
    rising_pct double not null, -- The share of subgroups that rose.
    falling_pct double not null, -- The share of subgroups that fell.
    weight_rising_pct double not null -- The share of the basket's weight that rose.
);

-- The headline, B and C adjusted indirectly, by adding up their adjusted groups.
-- key: vintage, measure, month
-- replace: vintage
create table mart.indirect_measures (
    vintage varchar not null,
    month date not null,
    measure varchar not null,
    monthly_pct double not null, -- The seasonally adjusted change from the month before.
    three_month_annualised_pct double, -- The last three adjusted rates, compounded to a year.
    annual_pct double, -- The last twelve adjusted rates, compounded.
    index_level double not null -- The adjusted index.
);

-- Where each measure's newest monthly rate should lie in the vintage of two years later.
-- key: vintage, measure
-- replace: vintage
create view mart.revision_bands as
with recent as (
    select
        *,
        cast(vintage || '-01' as date) as newest,
        monthly_pct - lag(monthly_pct) over (partition by vintage, measure order by month) as move
    from mart.measures
    where month >= cast(vintage || '-01' as date) - interval 24 month
        and origin <> 'annual'
        and vintage not in (select vintage from mart.left_out where name = 'mart.revision_bands')
),

usual as (
    select vintage, measure, max(month) as month, arg_max(monthly_pct, month) as rate, avg(abs(move)) as own
    from recent
    group by vintage, measure, newest
    having max(month) = newest
),

-- A smooth measure still rests on the subgroups' seasonal factors, whose noise these four show.
scaled as (
    select
        *,
        avg(case when measure in ('WM', 'SATRIM', 'Median', 'V_1') then own end)
            over (partition by vintage) as yardstick
    from usual
),

-- This multiple held 90% of the readings of 2009 and 2010, which had all settled by 2013.
margins as (
    select *, 0.88 * sqrt(own * coalesce(yardstick, own)) as margin from scaled where own is not null
)

select
    vintage,
    month,
    measure,
    rate - margin as lower_pct, -- The band's lower edge.
    rate + margin as upper_pct, -- Its upper edge.
    cast(90 as double) as coverage_pct -- How often it is meant to hold the later reading.
from margins;
