-- The regions of the regional study, and where they lie.
-- key: spec, vintage, region
-- replace: spec, vintage
create table mart.regional_regions (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    region varchar not null, -- The region's name in the spec.
    name varchar not null, -- Its name for readers.
    latitude double not null, -- Degrees north.
    longitude double not null -- Degrees east.
);

-- The regional price changes that were modelled: 100 times the change in the logarithm.
-- key: spec, vintage, region, period
-- replace: spec, vintage
create table mart.regional_panel (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    region varchar not null, -- The region's name in the spec.
    period date not null, -- The first day of the month or quarter.
    rate_pct double not null, -- On the period before; seasonally adjusted if the spec asks.
    unadjusted_rate_pct double not null -- Before any adjustment.
);

-- Each region's part in the weighted total.
-- key: spec, vintage, region
-- replace: spec, vintage
create table mart.regional_shares (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    region varchar not null, -- The region's name in the spec.
    share_pct double not null, -- The shares sum to 100.
    origin varchar not null, -- given (by the spec), recovered (from the national series) or equal.
    tracking_rmse_pp double -- How far recovered shares miss the national rate.
);

-- The spatial weights that are not zero.
-- key: spec, vintage, space_lag, region, neighbour
-- replace: spec, vintage
create table mart.regional_weights (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    space_lag integer not null, -- The order of neighbours, from 1.
    region varchar not null, -- The region's name in the spec.
    neighbour varchar not null, -- A neighbour of that order.
    weight double not null, -- A region's weights sum to one at each order.
    is_stand_in boolean not null -- The region had no neighbour of this order, and borrows this one.
);

-- Panel unit-root tests and the test of cross-section dependence, after any differencing.
-- key: spec, vintage, test
-- replace: spec, vintage
create table mart.regional_unit_roots (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    test varchar not null, -- Its authors.
    null_hypothesis varchar not null, -- What a small p-value rejects.
    statistic double not null, -- Standard normal under the null.
    p_value double not null, -- Left-tailed for unit roots, two-sided for dependence.
    lags integer not null, -- Lagged differences in each region's regression.
    assumes_independence boolean not null, -- If so, it is unreliable when Pesaran CD rejects.
    is_too_short boolean -- The panel is shorter than any that the test's authors tabulate.
);

-- The chosen space-time model, and what it is a model of.
-- key: spec, vintage
-- replace: spec, vintage
create table mart.regional_summary (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    title varchar not null, -- The spec's title.
    subject varchar not null, -- What the prices are of, such as house prices.
    subject_tr varchar not null, -- The same in Turkish.
    frequency varchar not null, -- monthly or quarterly.
    weights varchar not null, -- How neighbours were found.
    model varchar not null, -- STARMA(p,q,k,m): time lags, then space lags, of the AR and MA parts.
    criterion varchar not null, -- aic, bic or hq.
    covariance varchar not null, -- scalar, common or full.
    likelihood varchar not null, -- conditional or exact.
    log_likelihood double not null, -- At the estimate.
    ar_radius double not null, -- The largest autoregressive root; below 1 is stationary.
    ma_radius double not null, -- The largest moving-average root; below 1 is invertible.
    residual_stdev_pp double not null, -- Over all regions and periods.
    level_pct double not null, -- The nominal coverage of forecast intervals and response bands.
    is_simulated boolean not null
);

-- Every candidate of the order search, scored on the same periods.
-- key: spec, vintage, model
-- replace: spec, vintage
create table mart.regional_models (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    model varchar not null, -- STARMA(p,q,k,m).
    n_terms integer not null, -- Its AR and MA coefficients.
    log_likelihood double, -- Conditional; empty if there is no estimate.
    aic double, -- Akaike's criterion.
    bic double, -- Schwarz's criterion.
    hq double, -- Hannan and Quinn's criterion.
    problem varchar, -- Why it could not be chosen.
    is_chosen boolean not null -- True for the model in the other tables.
);

-- The chosen model's coefficients. Moving-average terms enter with a plus sign.
-- key: spec, vintage, term
-- replace: spec, vintage
create table mart.regional_coefficients (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    term varchar not null, -- phi(time lag,space lag), theta(time lag,space lag) or an intercept.
    part varchar not null, -- intercept, ar or ma.
    time_lag integer not null, -- In periods.
    space_lag integer not null, -- The order of neighbours; 0 is the region itself, and -1 the national term.
    estimate double not null, -- By maximum likelihood, with the spec's ridge if it has one.
    std_error double not null, -- Clustered by period.
    classical_std_error double not null, -- From the inverse Hessian.
    p_value double not null -- Two-sided, from the clustered error.
);

-- Actual rates beside the model's one-step predictions, in sample.
-- key: spec, vintage, region, period
-- replace: spec, vintage
create table mart.regional_fitted (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    region varchar not null, -- The region's name in the spec, or total.
    period date not null, -- The first day of the month or quarter.
    actual_pct double not null, -- The modelled rate.
    fitted_pct double not null -- Its prediction from earlier periods.
);

-- Space-time autocorrelations, with the half-widths of 95% bands about zero.
-- key: spec, vintage, series, time_lag, space_lag
-- replace: spec, vintage
create table mart.regional_correlogram (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    series varchar not null, -- panel (after any differencing) or residuals.
    time_lag integer not null, -- In periods.
    space_lag integer not null, -- The order of neighbours; 0 is the region itself.
    acf double not null, -- The autocorrelation.
    acf_band double not null, -- Allows for shocks that regions share.
    pacf double not null, -- The partial autocorrelation.
    pacf_band double not null, -- Allows for shocks that regions share.
    classical_band double not null -- Takes the regions as independent.
);

-- Tests of the null that the residuals are white noise.
-- key: spec, vintage, test
-- replace: spec, vintage
create table mart.regional_portmanteau (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    test varchar not null, -- robust, or classical, which takes the regions as independent.
    lags integer not null, -- The time lags tested, at every space lag.
    statistic double not null, -- Large values reject.
    df integer not null, -- Its degrees of freedom.
    p_value double not null -- Small if correlation is left.
);

-- Forecasts of the modelled rate.
-- key: spec, vintage, region, horizon
-- replace: spec, vintage
create table mart.regional_forecasts (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    region varchar not null, -- The region's name in the spec, or total.
    horizon integer not null, -- Periods after the last one observed.
    period date not null, -- The first day of the month or quarter.
    forecast_pct double not null, -- The rate on the period before.
    lower_pct double not null, -- The lower end of its interval.
    upper_pct double not null, -- The upper end of its interval.
    cumulative_pct double not null, -- The sum up to this horizon: the change in the log price level.
    cumulative_lower_pct double not null, -- The lower end of the sum's interval.
    cumulative_upper_pct double not null -- The upper end of the sum's interval.
);

-- The effect on each region's rate of a shock of one point in one region alone.
-- key: spec, vintage, origin, region, horizon
-- replace: spec, vintage
create table mart.regional_spread (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    origin varchar not null, -- The region that is shocked.
    region varchar not null, -- The region's name in the spec, or total.
    horizon integer not null, -- Periods after the shock.
    response_pp double not null, -- The effect on that period's rate.
    lower_pp double not null, -- The lower end of its band.
    upper_pp double not null, -- The upper end of its band.
    cumulative_pp double not null, -- The sum up to this horizon: the change in the log price level.
    cumulative_lower_pp double not null, -- The lower end of the sum's band.
    cumulative_upper_pp double not null -- The upper end of the sum's band.
);

-- Every out-of-sample forecast, made with no later data.
-- key: spec, vintage, model, origin, horizon, region
-- replace: spec, vintage
create table mart.regional_backtest (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    model varchar not null, -- STARMA or a rival.
    origin date not null, -- The last period known.
    horizon integer not null, -- Periods after it.
    region varchar not null, -- The region's name in the spec, or total.
    forecast_pct double not null, -- The forecast of that period's rate.
    actual_pct double not null, -- The outcome, less the seasonal part expected at the last refit.
    is_covered boolean -- Whether the STARMA's interval held the outcome.
);

-- Out-of-sample errors by model and horizon.
-- key: spec, vintage, scope, horizon, model
-- replace: spec, vintage
create table mart.regional_evaluation (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    scope varchar not null, -- regions (pooled) or total.
    horizon integer not null, -- In periods.
    model varchar not null, -- STARMA or a rival.
    n_origins integer not null, -- The periods from which forecasts were made.
    rmse_pp double not null, -- Root mean squared error.
    mae_pp double not null, -- Mean absolute error.
    rmse_ratio double not null, -- Over the STARMA's; below 1, the rival did better.
    p_value double, -- Diebold-Mariano against the STARMA; empty with too few origins.
    coverage_pct double -- The outcomes within the STARMA's intervals.
);

-- Refits that failed in the out-of-sample comparison.
-- key: spec, vintage, note
-- replace: spec, vintage
create table mart.regional_notes (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    note varchar not null -- Which model, on which data, and why.
);
