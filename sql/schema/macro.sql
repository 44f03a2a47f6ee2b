-- Each macroeconomic series as each file gives it.
-- key: snapshot_id, code, frequency
create table raw.macro_releases (
    snapshot_id varchar not null,
    code varchar not null, -- The code in capitals, with dots and without EVDS's TP prefix.
    frequency varchar not null, -- daily, weekly, monthly, quarterly or annual.
    vintage varchar not null, -- The last month that this release covers, as YYYY-MM.
    header varchar not null, -- The code as the file writes it.
    first_period date not null, -- The first period with a value.
    n_obs integer not null, -- The number of values.
    digest varchar -- Identifies the values, so that a file that now reads otherwise is loaded again.
);

-- The values of every release.
-- key: snapshot_id, code, frequency, period
-- replace: snapshot_id
create table raw.macro_observations (
    snapshot_id varchar not null,
    code varchar not null, -- The code in capitals, with dots and without EVDS's TP prefix.
    frequency varchar not null, -- daily, weekly, monthly, quarterly or annual.
    period date not null, -- The day, or the first day of the month, quarter or year.
    value double not null -- In the source's unit.
);

-- Macroeconomic series by code and vintage. Of two files that give one vintage, the later counts.
-- key: code, frequency, vintage, period
create view mart.macro_series as
with latest as (
    select r.snapshot_id, r.code, r.frequency, r.vintage, s.file_name, s.is_simulated
    from raw.macro_releases as r
    inner join raw.snapshots as s on s.subject = 'macro' and r.snapshot_id = s.snapshot_id
    qualify s.sequence = max(s.sequence) over (partition by r.code, r.frequency, r.vintage)
)
select code, frequency, latest.vintage, o.period, o.value, latest.file_name, latest.is_simulated
from latest
inner join raw.macro_observations as o using (snapshot_id, code, frequency);

-- The series that a study's spec asks for, and what was found for each.
-- key: study, spec, vintage, series
-- replace: study, spec, vintage
create table staging.macro_inputs (
    study varchar not null, -- The study's job.
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    series varchar not null, -- The series' name in the spec.
    label varchar not null, -- Its name for readers.
    series_group varchar not null, -- Its group in the spec, or empty.
    codes varchar not null, -- The codes that it is made of.
    files varchar not null, -- The files that its values came from.
    frequency varchar not null, -- monthly or quarterly.
    transform varchar not null, -- The transformation.
    is_seasonal boolean not null, -- Whether the spec asks for its seasonal adjustment.
    lag_days integer not null, -- Days from the end of a period to its publication.
    first_period date, -- Its first period; empty for an optional series that was left out.
    last_period date, -- Its last period.
    is_simulated boolean not null
);

-- The series that a study ran on, at each stage of their preparation.
-- key: study, spec, vintage, series, period
-- replace: study, spec, vintage
create table staging.macro_panel (
    study varchar not null, -- The study's job.
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    series varchar not null, -- The series' name in the spec.
    period date not null, -- The first day of the month or quarter.
    level double not null, -- After conversion and splicing, in the source's unit.
    adjusted_level double, -- After seasonal adjustment, where the spec asks for it.
    value double -- After the transformation. Growth rates are in percent.
);
