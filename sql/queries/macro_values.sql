-- Every stored release of some codes.
select snapshot_id, header, frequency, period, value
from raw.macro_observations
join raw.macro_releases using (snapshot_id, code, frequency)
where list_contains($codes, code)
order by all;
