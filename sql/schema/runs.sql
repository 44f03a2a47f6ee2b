-- Every input file that the warehouse was built from. The bytes are in the home's snapshots.
-- key: subject, snapshot_id
-- replace: subject
create table raw.snapshots (
    subject varchar not null, -- What the file is about: cpi or macro.
    snapshot_id varchar not null,
    sequence integer not null, -- The order of loading. A later file corrects an earlier one.
    file_name varchar not null, -- The file's name when it was first loaded.
    source varchar not null, -- Where it came from: a file, the inbox, a service or the demo.
    size_bytes bigint not null, -- The file's size.
    loaded_at timestamp not null, -- When it was loaded, in UTC.
    is_simulated boolean not null
);

-- The result of every gate in every published run. A failed error is never here, because
-- it stops the run; `underlying status` shows those.
-- key: pipeline, spec, vintage, asset, name
-- replace: pipeline, spec, vintage, asset
create table mart.checks (
    pipeline varchar not null, -- The job: inflation, or a study's name.
    spec varchar not null, -- The study's spec; empty for inflation.
    vintage varchar not null,
    asset varchar not null, -- The table, or the part of one, that was checked.
    name varchar not null, -- The check's name.
    severity varchar not null, -- error stops a run; warn does not.
    passed boolean not null, -- Whether the rows met the expectation.
    detail varchar not null -- What failed and what to do, or else what was checked.
);

-- What each published result was built from, so that a run with nothing new can be skipped.
-- key: pipeline, spec, vintage
-- replace: pipeline, spec, vintage
create table mart.builds (
    pipeline varchar not null, -- The job: inflation, or a study's name.
    spec varchar not null, -- The study's spec; empty for inflation.
    vintage varchar not null,
    fingerprint varchar not null, -- A digest of the inputs, the settings and the methods' versions.
    built_at timestamp not null, -- When it was built, in UTC.
    version varchar not null -- The release of underlying that built it.
);
