-- The vintages that have been built.
-- key: vintage
-- replace: vintage
create table mart.vintages (
    vintage varchar not null,
    base_year integer not null,
    is_pseudo boolean not null, -- Whether a later release was cut back, for lack of this month's own.
    is_simulated boolean not null,
    release_month varchar not null, -- The last month of the release that was used.
    file_name varchar not null -- The file of that release.
);

-- The economy as it was described when each vintage was built.
-- key: vintage
-- replace: vintage
create table staging.economy (
    vintage varchar not null,
    name varchar not null, -- The economy's name.
    fields json not null -- Its whole description, with the measures that the settings name.
);

-- The measures, tables and gates that do not apply to the economy.
-- key: vintage, kind, name
-- replace: vintage
create table mart.left_out (
    vintage varchar not null,
    kind varchar not null, -- measure, table or gate.
    name varchar not null, -- Its name.
    reason varchar not null, -- Why it is left out.
    reason_tr varchar not null -- The same in the bulletin's other language.
);

-- The files behind each vintage.
-- key: vintage, role, digits, first_month, last_month, snapshot_id
-- replace: vintage
create table staging.vintage_inputs (
    vintage varchar not null,
    role varchar not null, -- indices, special_aggregates, weights, or weight_evidence for recovery.
    digits integer not null, -- The length of the codes taken from the file.
    first_month varchar not null, -- The first month that the file covers, as YYYY-MM.
    last_month varchar not null, -- The last month that the file covers, as YYYY-MM.
    snapshot_id varchar not null,
    file_name varchar not null, -- The file's name when it was loaded.
    codes varchar -- The series taken from the file, with spaces between; empty for weights.
);

-- The name of each code in a vintage, at every level and for the special aggregates.
-- key: vintage, code
-- replace: vintage
create table staging.names (
    vintage varchar not null,
    code varchar not null,
    name_tr varchar not null, -- The Turkish name; empty if no file has one.
    name_en varchar not null -- The English name; empty if no file has one.
);

-- The subgroups, in the months in which they were in the basket.
-- key: vintage, code, month
-- replace: vintage
create table staging.subgroups (
    vintage varchar not null,
    month date not null,
    code varchar not null,
    index_level double not null, -- As published.
    monthly_pct double, -- The unadjusted change from the month before.
    is_excluded boolean not null -- Whether a listed event keeps this change out of models and measures.
);

-- Each subgroup's weight in each year. Where the weights are monthly, this is their mean.
-- key: vintage, year, code
-- replace: vintage
create table mart.weights (
    vintage varchar not null,
    year integer not null, -- The year in which the weight applies.
    code varchar not null,
    weight_pct double not null, -- The share of the basket at the previous December's prices.
    origin varchar not null -- published, recovered from the index tree, or carried from last year.
);

-- Each subgroup's weight in each month, for a basket whose weights are monthly.
-- key: vintage, month, code
-- replace: vintage
create table mart.monthly_weights (
    vintage varchar not null,
    month date not null,
    code varchar not null,
    weight_pct double not null, -- The weight of the subgroup's change in that month.
    origin varchar not null -- published, or carried from the month before.
);

-- The published headline beside the one that the subgroups and weights give.
-- key: vintage, month
-- replace: vintage
create table staging.headline_check (
    vintage varchar not null,
    month date not null,
    published_level double not null, -- The published headline index.
    rebuilt_level double not null, -- Last December's headline, or for listed weights last month's, times the subgroups' growth.
    error_pct double not null, -- How far the rebuilt level is from the published one.
    weights_origin varchar not null, -- The origin of that year's weights.
    missing_weight_pct double not null -- The weight of the subgroups that could not take part.
);

-- The headline and the special aggregates, unadjusted.
-- key: vintage, code, month
-- replace: vintage
create table staging.aggregates (
    vintage varchar not null,
    month date not null,
    code varchar not null, -- CPI, A to F, or a group such as energy or rent.
    index_level double not null, -- The unadjusted index.
    origin varchar not null -- published, or computed from membership lists.
);
