-- Each monetary asset with what it pays and what holding it costs.
-- key: spec, vintage, asset, month
-- replace: spec, vintage
create table mart.favar_user_costs (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    asset varchar not null, -- The asset's name in the spec.
    month date not null,
    quantity double not null, -- The stock, in the source's unit.
    rate_pct double not null, -- What the asset pays a year.
    benchmark_pct double not null, -- The benchmark rate, with its premium.
    user_cost_pct double not null -- The real user cost, (benchmark - rate) / (1 + benchmark).
);

-- Divisia indices beside the simple sums of the same assets.
-- key: spec, vintage, aggregate, month
-- replace: spec, vintage
create table mart.favar_divisia (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    aggregate varchar not null, -- The aggregate's name in the spec.
    month date not null,
    divisia_level double not null, -- The Törnqvist-Theil index, equal to the simple sum in its first month.
    simple_sum double not null, -- The sum of the assets.
    divisia_annual_pct double, -- The index's change on a year before.
    simple_sum_annual_pct double -- The sum's change on a year before.
);

-- Each asset's share of the spending on an aggregate's monetary services.
-- key: spec, vintage, aggregate, asset, month
-- replace: spec, vintage
create table mart.favar_divisia_shares (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    aggregate varchar not null, -- The aggregate's name in the spec.
    asset varchar not null, -- The asset's name in the spec.
    month date not null,
    share_pct double not null -- Quantity times user cost, as a share of the aggregate's total.
);

-- Each estimated FAVAR: its sample, shape, stability and shock.
-- key: spec, vintage, model
-- replace: spec, vintage
create table mart.favar_models (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    model varchar not null, -- The model's name in the spec.
    position integer not null, -- The model's place in the spec.
    label varchar not null, -- Its name for readers.
    instrument varchar not null, -- The series that is shocked.
    first_month date not null, -- The sample's first month, after differencing.
    last_month date not null, -- The sample's last month.
    n_series integer not null, -- The number of series that the factors come from.
    n_factors integer not null, -- The number of common factors.
    n_policy_factors integer not null, -- The number of policy factors; none in the baseline model.
    exogenous varchar not null, -- The foreign factors and dummies in the VAR.
    n_lags integer not null, -- The VAR's order.
    largest_root double not null, -- The companion matrix's largest eigenvalue in modulus.
    shock double not null, -- The instrument's move in the month of the shock.
    shock_unit varchar not null, -- The unit of that move.
    variance_horizon_months integer not null, -- The horizon of the variance shares.
    band_pct double not null, -- The nominal coverage of the bands.
    draws integer not null, -- The number of bootstrap draws.
    seed bigint not null -- The seed of the draws and permutations.
);

-- How each FAVAR's shock was identified, and which months it left out.
-- key: spec, vintage, model
-- replace: spec, vintage
create table mart.favar_identification (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    model varchar not null, -- The model's name in the spec.
    scheme varchar not null, -- recursive or signs.
    restricted varchar, -- With signs, the series restricted beside the instrument.
    restricted_months integer, -- For how many months, from that of the shock.
    admitted_pct double, -- The share of candidate shocks that met the restrictions.
    skipped varchar -- The months within the sample that took no part in the estimate.
);

-- Each series' fit, and the policy shock's share of its forecast-error variance.
-- key: spec, vintage, model, series
-- replace: spec, vintage
create table mart.favar_series (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    model varchar not null, -- The model's name in the spec.
    series varchar not null, -- The series' name in the spec.
    label varchar not null, -- Its name for readers.
    role varchar not null, -- slow, fast, policy, foreign or input.
    show_position integer, -- Its place among the series that the spec shows, if it is one.
    is_complete boolean not null, -- Whether it covers the sample. Only then does it help to form factors.
    n_months integer not null, -- Its months in the sample.
    n_outliers integer not null, -- How many of them the outlier rule replaced.
    unit varchar not null, -- The unit of its responses.
    is_cumulated boolean not null, -- Whether its responses are summed over months, to undo differencing.
    r2_pct double, -- The share of its variance that the VAR's variables explain; empty if foreign.
    share_pct double, -- The shock's share of its forecast-error variance.
    common_share_pct double -- The same for its common component alone.
);

-- Series that a model could not use.
-- key: spec, vintage, model, series
-- replace: spec, vintage
create table mart.favar_left_out (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    model varchar not null, -- The model's name in the spec.
    series varchar not null, -- The series' name in the spec.
    reason varchar not null -- Why not.
);

-- Each series' response to the policy shock, in the unit that mart.favar_series gives.
-- key: spec, vintage, model, series, horizon_months
-- replace: spec, vintage
create table mart.favar_responses (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    model varchar not null, -- The model's name in the spec.
    series varchar not null, -- The series' name in the spec.
    horizon_months integer not null, -- Months after the shock, from 0.
    response double not null, -- The estimate.
    lower double not null, -- The lower percentile of the bootstrap.
    upper double not null -- The upper percentile of the bootstrap.
);

-- Responses of the first year whose whole band lies against the sign that theory expects.
-- key: spec, vintage, model, series, horizon_months
-- replace: spec, vintage
create table mart.favar_puzzles (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    model varchar not null, -- The model's name in the spec.
    series varchar not null, -- The series' name in the spec.
    horizon_months integer not null, -- Months after the shock, from 0.
    response double not null, -- The estimate.
    lower double not null, -- The lower percentile of the bootstrap.
    upper double not null -- The upper percentile of the bootstrap.
);

-- The first model's responses after a year, with some of its settings changed.
-- key: spec, vintage, variant, series
-- replace: spec, vintage
create table mart.favar_sensitivity (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    variant varchar not null, -- Its label in the spec.
    position integer not null, -- Its place in the spec.
    series varchar not null, -- The series' name in the spec.
    horizon_months integer not null, -- Months after the shock.
    response double, -- The estimate, in the unit that mart.favar_series gives.
    failure varchar -- Why the variant could not be estimated, if it could not.
);

-- The VAR's variables and exogenous terms, month by month.
-- key: spec, vintage, model, variable, month
-- replace: spec, vintage
create table mart.favar_factors (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    model varchar not null, -- The model's name in the spec.
    variable varchar not null, -- A factor, an observed series or a dummy.
    month date not null,
    value double not null -- Factors have mean zero and variance one.
);

-- The number of factors that each of Bai and Ng's criteria chooses.
-- key: spec, vintage, model, criterion, max_factors
-- replace: spec, vintage
create table mart.favar_factor_criteria (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    model varchar not null, -- The model's name in the spec.
    criterion varchar not null, -- PC1 to PC3, IC1 to IC3, AIC3 or BIC3.
    max_factors integer not null, -- The most that it was allowed to choose.
    n_factors integer not null -- Its choice.
);

-- The eigenvalues of each block of standardised series.
-- key: spec, vintage, model, block, component
-- replace: spec, vintage
create table mart.favar_scree (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    model varchar not null, -- The model's name in the spec.
    block varchar not null, -- common, slow, policy or foreign.
    component integer not null, -- The principal component's number.
    eigenvalue double not null, -- Its variance.
    share_pct double not null -- Its share of the block's variance.
);

-- The criteria for the order of the VAR, all on one sample.
-- key: spec, vintage, model, criterion, n_lags
-- replace: spec, vintage
create table mart.favar_lag_criteria (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    model varchar not null, -- The model's name in the spec.
    criterion varchar not null, -- LR, AIC, SC or HQ.
    n_lags integer not null, -- The order.
    value double not null, -- The criterion's value.
    is_chosen boolean not null -- Whether the criterion chooses this order.
);

-- Tests of the VAR's residuals.
-- key: spec, vintage, model, test, subject
-- replace: spec, vintage
create table mart.favar_diagnostics (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    model varchar not null, -- The model's name in the spec.
    test varchar not null, -- autocorrelation (LM) or normality (Doornik and Hansen).
    subject varchar not null, -- The lag or the variable tested.
    statistic double not null, -- Chi-squared if the residuals are uncorrelated, or normal.
    degrees_of_freedom integer not null, -- Of that distribution.
    p_value double not null -- A small value rejects.
);

-- The correlation of each rotated factor with each series.
-- key: spec, vintage, model, factor, series
-- replace: spec, vintage
create table mart.favar_correlations (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    model varchar not null, -- The model's name in the spec.
    factor varchar not null, -- The factor.
    series varchar not null, -- The series' name in the spec.
    correlation double not null, -- Pearson's coefficient.
    p_value double not null -- Two-sided, by permuting months, which takes them to be independent.
);
