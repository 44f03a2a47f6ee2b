-- The monthly rates that the persistence tests ran on.
-- key: source, spec, vintage, series, month
-- replace: source, spec, vintage
create table staging.persistence_series (
    source varchar not null, -- prices for a spec's own series, measures for the warehouse's.
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    series varchar not null, -- The series' name in the spec, or the measure's.
    label varchar not null, -- Its name for readers.
    position integer not null, -- Its place in the spec, from 0.
    month date not null,
    inflation_pct double not null, -- 100 times the change in the log, unless the spec transforms otherwise.
    is_simulated boolean not null
);

-- Every test for a change in persistence, with its simulated p-value.
-- key: source, spec, vintage, series, model, name, variant
-- replace: source, spec, vintage
create table mart.persistence_tests (
    source varchar not null, -- prices for a spec's own series, measures for the warehouse's.
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    series varchar not null, -- The series' name in the spec, or the measure's.
    model varchar not null, -- constant or trend: the paper's Models 1 and 2.
    name varchar not null, -- The statistic as Erlat (2008) names it, such as KL_1^-1 or ADF^F.
    variant varchar not null, -- plain, hlt (Harvey-Leybourne-Taylor) or wild (bootstrap).
    test varchar not null, -- KL, KS, RS, ADF, R or DFGLS.
    summary varchar not null, -- How the path becomes one number: max, mean, exp, min or ratio.
    direction varchar not null, -- The change tested for: rise, fall or either.
    null_hypothesis varchar not null, -- The null, in words.
    alternative varchar not null, -- The alternative, in words.
    statistic double not null, -- For hlt, modified with the 5% level's constant.
    p_value double not null, -- Simulated for this sample's length; it stops at 0.001 and 0.999.
    critical_10 double not null, -- The critical value at 10%.
    critical_5 double not null, -- The critical value at 5%.
    critical_1 double not null, -- The critical value at 1%.
    rejects_large boolean not null, -- Whether values above the critical value reject, or those below.
    points_to varchar not null, -- rise or fall: the test's direction, or that of its stronger side.
    break_month date, -- The last month of the earlier regime; empty where the whole sample fits best.
    at_edge boolean not null, -- Whether that month is on the limit of the search.
    lags integer, -- Lagged differences in the regression at the minimum; empty for ratio tests.
    is_simulated boolean not null
);

-- Each statistic at each candidate break.
-- key: source, spec, vintage, series, model, statistic, month
-- replace: source, spec, vintage
create table mart.persistence_paths (
    source varchar not null, -- prices for a spec's own series, measures for the warehouse's.
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    series varchar not null, -- The series' name in the spec, or the measure's.
    model varchar not null, -- constant or trend.
    statistic varchar not null, -- KL, KS, RS, the dating criterion Lambda, or a recursive t-ratio such as ADF^F.
    month date not null, -- The last month of the earlier regime.
    value double not null, -- The statistic for a break after that month.
    is_simulated boolean not null
);

-- Whether, which way and when each series' persistence changed.
-- key: source, spec, vintage, series, model
-- replace: source, spec, vintage
create table mart.persistence_verdicts (
    source varchar not null, -- prices for a spec's own series, measures for the warehouse's.
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    series varchar not null, -- The series' name in the spec, or the measure's.
    model varchar not null, -- constant or trend.
    label varchar not null, -- The series' name for readers.
    position integer not null, -- Its place in the spec, from 0.
    first_month date not null, -- The first month tested.
    last_month date not null, -- The last month tested.
    n_obs integer not null, -- The number of months.
    level double not null, -- The significance level of the votes.
    finding varchar not null, -- rose, fell, unclear, or no change found.
    votes_rise integer not null, -- How many of the four main tests find a rise.
    votes_fall integer not null, -- How many find a fall.
    break_month date, -- The last month of the earlier regime, where persistence rose or fell.
    at_edge boolean not null, -- Whether that month is on the limit of the search.
    mean_before_pct double, -- Mean monthly inflation up to the break.
    mean_after_pct double, -- Mean monthly inflation after it.
    stdev_before_pct double, -- The standard deviation up to the break.
    stdev_after_pct double, -- The standard deviation after it.
    autocorrelation_before double, -- The first-order autocorrelation up to the break.
    autocorrelation_after double, -- The first-order autocorrelation after it.
    sentence varchar not null, -- The finding in words.
    is_simulated boolean not null
);

-- Where the tests behind a verdict disagree.
-- key: source, spec, vintage, series, model, number
-- replace: source, spec, vintage
create table mart.persistence_notes (
    source varchar not null, -- prices for a spec's own series, measures for the warehouse's.
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    series varchar not null, -- The series' name in the spec, or the measure's.
    model varchar not null, -- constant or trend.
    number integer not null, -- The note's place among the verdict's, from 0.
    kind varchar not null, -- The kind of disagreement, such as level_shift, volatility or other_date.
    tests varchar not null, -- The tests that it names, or empty.
    direction varchar not null, -- The change that they point to: rise, fall, or empty.
    month date, -- The break month that they give.
    at_edge boolean not null, -- Whether that month is on the limit of the search.
    text varchar not null, -- The note in words.
    is_simulated boolean not null
);

-- Whether persistence changed once one shift in level and in volatility is allowed for.
-- key: source, spec, vintage, series, model
-- replace: source, spec, vintage
create table mart.persistence_level_shifts (
    source varchar not null, -- prices for a spec's own series, measures for the warehouse's.
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    series varchar not null, -- The series' name in the spec, or the measure's.
    model varchar not null, -- constant or trend.
    shift_month date not null, -- The last month before the likeliest shift.
    lags integer not null, -- The order of each regime's autoregression.
    mean_before_pct double not null, -- Mean monthly inflation up to the shift.
    mean_after_pct double not null, -- Mean monthly inflation after it.
    persistence_before double not null, -- The sum of the autoregressive coefficients up to the shift; 1 is a unit root.
    persistence_after double not null, -- Their sum after it.
    statistic double not null, -- The t-ratio of the change in that sum.
    p_value double not null, -- Two-sided, by wild bootstrap; small if the shift does not explain the change.
    is_simulated boolean not null
);
