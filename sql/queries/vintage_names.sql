-- A name for each code of a vintage: the index file's, else the newest weights file's.
select
    names.code,
    coalesce(arg_max(nullif(name_tr, ''), (role = 'indices', last_month)), '') as name_tr,
    coalesce(arg_max(nullif(name_en, ''), (role = 'indices', last_month)), '') as name_en
from raw.cpi_names as names
join staging.vintage_inputs as inputs
    on names.snapshot_id = inputs.snapshot_id and inputs.digits in (length(names.code), -1)
where inputs.vintage = $vintage and inputs.role in ('indices', 'weights')
group by names.code;
