-- Each special aggregate may now come from a file of its own.
alter table staging.vintage_inputs add column if not exists codes varchar;
