-- Every subgroup in a vintage's last month.
select
    code,
    subindices.name_tr,
    subindices.name_en,
    month,
    coalesce(monthly.weight_pct, yearly.weight_pct) as weight_pct,
    index_level,
    monthly_pct,
    sa_monthly_pct,
    contribution_pp,
    sa_contribution_pp,
    subindices.is_excluded
from mart.subindices
left join (from mart.contributions where vintage = $vintage) using (vintage, code, month)
left join (
    select vintage, code, weight_pct from mart.weights
    where year = cast(left($vintage, 4) as integer)
) as yearly using (vintage, code)
left join mart.monthly_weights as monthly using (vintage, code, month)
where vintage = $vintage and month = cast($vintage || '-01' as date)
order by code;
