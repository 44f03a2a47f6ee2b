-- Every reading as it was published. Rows are only ever added: a measure is entered again when a
-- rebuilt vintage changes it. The home's record/ holds the same rows as files.
-- Our figures by the publisher's method of adjustment stand as official_CPI, official_B and official_C.
-- key: published_at, vintage, measure, month
create table mart.published_readings (
    published_at timestamp not null, -- When it was published, in UTC.
    vintage varchar not null,
    month date not null,
    measure varchar not null,
    monthly_pct double not null, -- The seasonally adjusted change from the month before.
    base_year integer not null,
    is_pseudo boolean not null, -- Whether the vintage was a later release, cut back.
    version varchar not null -- The release of underlying that published it.
);

-- Each month's rate as first published, beside the newest vintage's on the same base. A pseudo
-- vintage was never a first release, so it stands as it was last computed.
-- key: measure, month
create view mart.first_releases as
with based as (
    select * from mart.measures join mart.vintages using (vintage)
),

newest as (
    select
        base_year,
        measure,
        month,
        max(vintage) as latest_vintage,
        arg_max(monthly_pct, vintage) as latest_pct
    from based
    group by all
),

candidates as (
    select vintage, base_year, measure, month, monthly_pct, is_pseudo, published_at
    from mart.published_readings
    where not is_pseudo and not starts_with(measure, 'official_')
    union all
    select vintage, base_year, measure, month, monthly_pct, is_pseudo, null
    from based
),

firsts as (
    select *
    from candidates
    where vintage = strftime(month, '%Y-%m')
    qualify row_number() over (partition by measure, month order by published_at nulls last) = 1
)

select
    month,
    measure,
    monthly_pct as first_pct, -- The monthly rate that the month's own vintage first gave.
    latest_pct, -- The same month in the newest vintage on that base, so that a rebase is no revision.
    latest_pct - monthly_pct as revision_pp, -- The latest less the first.
    latest_vintage, -- The vintage that gave latest_pct.
    is_pseudo,
    published_at -- When a real vintage was first published here, in UTC: for a backfill, long after its month.
from firsts
left join newest using (base_year, measure, month);

-- How much each measure's first releases were revised. Months with no later vintage are left out.
-- key: sample, measure
create view mart.revisions as
select
    measure,
    sample, -- full, pre_2018_09 or from_2018_09, by the month revised.
    count(*) as n_obs, -- The number of first releases.
    avg(revision_pp) as mean_pp, -- The mean revision; positive if first releases were too low.
    avg(abs(revision_pp)) as mean_abs_pp, -- The mean absolute revision.
    sqrt(avg(revision_pp ** 2)) as rms_pp, -- The root mean squared revision.
    max(abs(revision_pp)) as max_abs_pp -- The largest revision either way.
from mart.first_releases
join (values ('full'), ('pre_2018_09'), ('from_2018_09')) as samples (sample)
    on sample = 'full' or (sample = 'pre_2018_09') = (month < date '2018-09-01')
where latest_vintage > strftime(month, '%Y-%m')
group by all;
