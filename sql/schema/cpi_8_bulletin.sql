-- What each subgroup added to the headline's monthly change.
-- key: vintage, code, month
-- replace: vintage
create view mart.contributions as
with steps as (
    select
        *,
        lag(index_level) over own as previous_level,
        lag(month) over own + interval 1 month = month as follows_on
    from staging.subgroups
    window own as (partition by vintage, code order by month)
),

-- A year's weights are at the prices of the December before, or of a newcomer's first month.
linked as (
    select
        *,
        year(month) as year,
        first_value(previous_level) over (
            partition by vintage, code, year(month) order by month
        ) as link_level
    from steps
    where follows_on
),

scaled as (
    select
        linked.*,
        coalesce(monthly.weight_pct / previous_level, yearly.weight_pct / link_level) as quantity,
        100 * quantity / sum(quantity * previous_level) over (partition by vintage, month) as scale
    from linked
    join mart.weights as yearly using (vintage, year, code)
    left join mart.monthly_weights as monthly using (vintage, month, code)
    where link_level > 0
        and yearly.weight_pct > 0
        and (monthly.weight_pct > 0 or vintage not in (select vintage from mart.monthly_weights))
)

select
    vintage,
    month,
    code,
    name_tr,
    name_en,
    scale * previous_level as effective_weight_pct, -- Its share of the basket at last month's prices.
    scale * (index_level - previous_level) as contribution_pp, -- Unadjusted. A month's rows add up to the headline's change, as nearly as the weights rebuild it.
    case
        when is_excluded then contribution_pp
        else effective_weight_pct * sa_monthly_pct / 100
    end as sa_contribution_pp, -- The effective weight times the adjusted change; a listed event enters as published.
    is_excluded
from scaled
join staging.adjusted using (vintage, code, month)
join staging.names using (vintage, code);

-- The reading with which each vintage's bulletin opens. Every run rewrites the page, bulletin.html.
-- key: vintage
-- replace: vintage
create view mart.bulletin as
with recent as (
    select
        *,
        monthly_pct - lag(monthly_pct) over (partition by vintage, measure order by month) as change
    from mart.measures
    where origin <> 'annual' and month >= cast(vintage || '-01' as date) - interval 1 month
    qualify month = cast(vintage || '-01' as date)
),

extremes as (
    select
        vintage,
        count(*) as n_measures,
        min(monthly_pct) as lowest_pct,
        arg_min(measure, (monthly_pct, measure)) as lowest_measure,
        max(monthly_pct) as highest_pct,
        arg_max(measure, (monthly_pct, measure)) as highest_measure
    from recent
    where measure not in ('CPI', 'Composite')
    group by vintage
)

select
    vintage,
    month,
    monthly_pct, -- The DFM's seasonally adjusted monthly rate.
    change as change_pp, -- That less the month before's, as this vintage estimates both.
    three_month_annualised_pct,
    annual_pct,
    n_measures, -- The measures in the range: all but the headline, the composite and trims of annual rates.
    lowest_pct, -- The lowest of their monthly rates.
    lowest_measure, -- The measure that has it.
    highest_pct, -- The highest of their monthly rates.
    highest_measure -- The measure that has it.
from recent
join extremes using (vintage)
where measure = 'DFM';
