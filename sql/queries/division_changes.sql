-- Each division's seasonally adjusted change: its subgroups' contributions over their weight.
with divisions as (
    select
        vintage,
        month,
        left(code, $length) as code,
        100 * sum(sa_contribution_pp) / nullif(sum(effective_weight_pct), 0) as sa_monthly_pct
    from mart.contributions
    where vintage = $vintage and sa_contribution_pp is not null
    group by all
)

select month, code, name_tr, name_en, sa_monthly_pct
from divisions
left join staging.names using (vintage, code)
order by code, month;
