-- TurkStat's seasonally adjusted indices of every release, as published.
-- key: snapshot_id, code, month
-- replace: snapshot_id
create table raw.adjusted_indices (
    snapshot_id varchar not null,
    code varchar not null, -- CPI, B, C, or a group such as energy or rent.
    month date not null,
    index_level double not null -- The seasonally adjusted index.
);

-- TurkStat's yearly tables of models that were loaded: a row for each seasonal group in each block of years.
-- key: snapshot_id, first_month, code
-- replace: snapshot_id
create table raw.adjustment_models (
    snapshot_id varchar not null,
    year integer not null, -- The year whose releases use the table.
    first_month date not null, -- The first month of the block.
    code varchar not null, -- The group.
    arima varchar not null, -- The orders (p,d,q)(P,D,Q).
    is_log boolean not null, -- Whether the model is in logarithms.
    has_constant boolean not null, -- Whether it has a constant.
    has_calendar boolean not null, -- Whether it has calendar effects, which are not reproduced.
    outliers varchar not null, -- Its outliers, such as LS 2021-12, AO 2022-01.
    added varchar not null -- Outliers that TurkStat added after their month's first release.
);

-- Our own figures by TurkStat's method, from the unadjusted groups alone.
-- key: vintage, code, month
-- replace: vintage
create table mart.official_reproduction (
    vintage varchar not null,
    month date not null,
    code varchar not null, -- CPI, B, C, or a group such as energy or rent.
    monthly_pct double not null, -- The seasonally adjusted change from the month before.
    contribution_pp double, -- For the groups that make up the CPI, their part of its change.
    origin varchar not null, -- reproduced, or approximated where TurkStat's figure may differ.
    caveat varchar -- Why it is approximated: no_table, carried_table, model_failed, short_history, calendar_effects, missing_group, carried_weights, back_cast, or frozen for a month that TurkStat no longer revises.
);

-- The model of each seasonal group in the reproduction, for each block of years.
-- key: vintage, code, first_month
-- replace: vintage
create table mart.official_models (
    vintage varchar not null,
    code varchar not null, -- The group.
    first_month date not null, -- The block's first month.
    last_month date not null, -- The block's last month.
    table_year integer, -- The year of TurkStat's table that gave the model; empty if it was identified here.
    arima varchar, -- The orders (p,d,q)(P,D,Q); empty if the group passed through unadjusted.
    outliers varchar not null, -- The outliers that were used.
    failure varchar -- Why the intended model could not be used.
);

-- TurkStat's release of the vintage's month, or else of the month before, beside what we had for it a day earlier.
-- key: vintage, code
-- replace: vintage
create table mart.official_gaps (
    vintage varchar not null,
    month date not null,
    code varchar not null, -- CPI, B, C, or a group such as energy or rent.
    own_pct double not null, -- Our monthly rate on the data up to that month.
    origin varchar not null, -- Whether ours was reproduced or approximated.
    published_pct double not null, -- TurkStat's first release.
    gap_pp double not null -- Ours less TurkStat's.
);

-- The CPI, B, C and the groups by TurkStat's method: as it published them where that release is loaded, and else ours.
-- key: vintage, code, month
-- replace: vintage
create view mart.official_adjusted as
with newest as (
    select last_month as vintage, code, month, index_level
    from raw.adjusted_indices
    join raw.releases using (snapshot_id)
    join raw.snapshots using (snapshot_id)
    where kind = 'adjusted' and subject = 'cpi'
    qualify sequence = max(sequence) over (partition by last_month, code)
),

theirs as (
    select vintage, code, month, 100 * (index_level / lag(index_level) over own - 1) as monthly_pct
    from newest
    window own as (partition by vintage, code order by month)
    qualify monthly_pct is not null
)

select
    vintage,
    month,
    code,
    coalesce(theirs.monthly_pct, ours.monthly_pct) as monthly_pct,
    case when theirs.monthly_pct is null then ours.origin else 'published' end as origin, -- published, reproduced, or approximated where TurkStat's figure may differ.
    case when theirs.monthly_pct is null then ours.caveat end as caveat,
    ours.monthly_pct as own_pct -- Our figure, which no published one affects; empty if the vintage is not built.
from mart.official_reproduction as ours
full join theirs using (vintage, code, month);
