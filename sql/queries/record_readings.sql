-- Record each measure that is new to these vintages, or differs from its last publication.
insert into mart.published_readings by name
with readings as (
    select vintage, month, measure, monthly_pct, base_year, is_pseudo
    from (
        select vintage, month, measure, monthly_pct from mart.measures
        union all
        -- The terminal leads with these, so ours go on the record too.
        select vintage, month, 'official_' || code, own_pct from mart.official_adjusted
        where code in ('CPI', 'B', 'C') and own_pct is not null
    )
    join mart.vintages using (vintage)
    where list_contains($vintages, vintage)
),

last_published as (
    select vintage, month, measure, monthly_pct, base_year, is_pseudo
    from mart.published_readings
    where list_contains($vintages, vintage)
    qualify published_at = max(published_at) over (partition by vintage, measure)
)

select *, $published_at as published_at, $version as version
from readings
semi join (from readings except from last_published) as changed using (vintage, measure);
