-- Record each measure that is new to these vintages, or differs from its last publication.
insert into mart.published_readings by name
with readings as (
    select vintage, month, measure, monthly_pct, base_year, is_pseudo
    from staging.measures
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
