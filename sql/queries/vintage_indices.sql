-- The index levels that play a role in a vintage, each level from the file chosen for it.
select
    indices.code,
    indices.month,
    indices.index_level
from raw.cpi_indices as indices
join staging.vintage_inputs as inputs
    on indices.snapshot_id = inputs.snapshot_id and inputs.digits in (length(indices.code), -1)
where inputs.vintage = $vintage
    and inputs.role = $role
    and strftime(indices.month, '%Y-%m') between inputs.first_month and inputs.last_month;
