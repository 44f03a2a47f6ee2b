-- The record begins with the readings that the warehouse holds, dated as they were built.
create table mart.published_readings (
    published_at timestamp not null,
    vintage varchar not null,
    month date not null,
    measure varchar not null,
    monthly_pct double not null,
    base_year integer not null,
    is_pseudo boolean not null,
    version varchar not null
);

-- A withdrawal takes away the newest vintage's build, and leaves its readings.
insert into mart.published_readings
select
    coalesce(built_at, (select max(loaded_at) from raw.snapshots)),
    vintage,
    month,
    measure,
    monthly_pct,
    base_year,
    is_pseudo,
    coalesce(version, '0.1.0')
from staging.measures
join mart.vintages using (vintage)
left join (from mart.builds where pipeline = 'inflation') as builds using (vintage);

-- A file's observations are loaded again when it no longer reads as it did.
alter table raw.macro_releases add column if not exists digest varchar;
