-- Each unbroken run of months in which a listed event keeps a subgroup's changes out.
with numbered as (
    select
        *,
        year(month) * 12 + month(month) - row_number() over (partition by code order by month) as run
    from staging.subgroups
    where vintage = $vintage and is_excluded
)

select code, name_tr, name_en, min(month) as first_month, max(month) as last_month
from numbered
join staging.names using (vintage, code)
group by code, name_tr, name_en, run
order by last_month desc, code
