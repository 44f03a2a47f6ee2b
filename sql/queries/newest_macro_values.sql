-- The monthly values of some codes, each from the newest release that has it.
select code, period as month, arg_max(value, vintage) as value
from mart.macro_series
where frequency = 'monthly' and list_contains($codes, code)
group by all;
