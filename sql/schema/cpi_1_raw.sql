-- What each loaded CPI file holds: a row for each kind of table and level, and for weights each year.
-- key: snapshot_id, kind, digits, first_month
create table raw.releases (
    snapshot_id varchar not null,
    base_year integer not null,
    kind varchar not null, -- indices, special_aggregates, weights, yearly_weights or monthly_weights.
    digits integer not null, -- The length of the codes: 1 is the headline, 0 the special aggregates, -1 any.
    first_month varchar not null, -- The first month covered, as YYYY-MM.
    last_month varchar not null -- The last month covered, as YYYY-MM.
);

-- Index levels of every release, as published.
-- key: snapshot_id, code, month
-- replace: snapshot_id
create table raw.cpi_indices (
    snapshot_id varchar not null,
    code varchar not null,
    month date not null,
    index_level double -- As published. Empty or zero means that the item was not in the basket.
);

-- The special aggregates of every release, as published.
-- key: snapshot_id, code, month
-- replace: snapshot_id
create table raw.special_aggregates (
    snapshot_id varchar not null,
    code varchar not null, -- A to F, or a group such as energy or rent.
    month date not null,
    index_level double -- As published.
);

-- Published weights, at any level.
-- key: snapshot_id, year, code
-- replace: snapshot_id
create table raw.cpi_weights (
    snapshot_id varchar not null,
    year integer not null, -- The year in which the weight applies.
    code varchar not null,
    weight_pct double not null -- The share of the basket.
);

-- The weights of a basket whose codes are any text, as they were given.
-- key: snapshot_id, code, month
-- replace: snapshot_id
create table raw.listed_weights (
    snapshot_id varchar not null,
    code varchar not null,
    month date not null, -- The month in which the weight applies, or the January of its year.
    weight double not null, -- On any scale.
    is_yearly boolean not null -- Whether it is a year's.
);

-- The names that each file gives its codes.
-- key: snapshot_id, code
-- replace: snapshot_id
create table raw.cpi_names (
    snapshot_id varchar not null,
    code varchar not null,
    name_tr varchar not null, -- The Turkish name; empty if the file has none.
    name_en varchar not null -- The English name; empty if the file has none.
);
