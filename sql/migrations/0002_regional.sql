-- A unit-root test says when the panel is too short for it.
alter table mart.regional_unit_roots add column if not exists is_too_short boolean;
