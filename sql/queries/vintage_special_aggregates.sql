-- The published special aggregates of a vintage, each from the file chosen for it.
select
    specials.code,
    specials.month,
    specials.index_level
from raw.special_aggregates as specials
join staging.vintage_inputs as inputs using (snapshot_id)
where inputs.vintage = $vintage
    and inputs.role = 'special_aggregates'
    and (coalesce(inputs.codes, '') = '' or list_contains(string_split(inputs.codes, ' '), code))
    and strftime(specials.month, '%Y-%m') between inputs.first_month and inputs.last_month
    and specials.index_level > 0;
