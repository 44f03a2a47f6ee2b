-- The listed weights that a vintage uses, each period's from the file chosen for it.
select weights.code, weights.month, weights.weight, weights.is_yearly
from raw.listed_weights as weights
join staging.vintage_inputs as inputs using (snapshot_id)
where inputs.vintage = $vintage
    and inputs.role = 'weights'
    and strftime(weights.month, '%Y-%m') between inputs.first_month and inputs.last_month;
