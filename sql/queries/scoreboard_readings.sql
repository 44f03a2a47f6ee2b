-- Each measure's mean monthly rate over its last 1, 3, 6 and 12 months, in every vintage.
select
    max(month) as month,
    measure,
    rate_months,
    100 * (exp(avg(ln(1 + monthly_pct / 100))) - 1) as rate_pct
from mart.measures
join (values (1), (3), (6), (12)) as spans (rate_months)
    on date_diff('month', month, (vintage || '-01')::date) < rate_months
group by vintage, measure, rate_months
having count(*) = rate_months;
