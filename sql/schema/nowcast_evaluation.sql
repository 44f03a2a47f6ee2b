-- Each fit of the nowcast's pseudo real-time evaluation.
-- key: spec, vintage, model, method, as_of
-- replace: spec, vintage
create table mart.nowcast_eval_fits (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    model varchar not null, -- qoq (adjusted, on the quarter before) or yoy (unadjusted, on the year).
    method varchar not null, -- DFM, or the DFM without a group.
    as_of date not null, -- The day whose data were used.
    n_series integer not null, -- Series in the model, the target included.
    n_factors integer not null, -- Common factors.
    n_lags integer not null, -- Lags of their VAR.
    iterations integer not null, -- Passes of the smoother that EM took.
    converged boolean not null, -- Whether EM met its tolerance.
    log_likelihood double not null, -- Of the standardised data.
    largest_root double not null -- Of the factors' VAR, in modulus.
);

-- What each method would have said at each horizon, beside the outcome.
-- key: spec, vintage, model, method, period, horizon
-- replace: spec, vintage
create table mart.nowcast_eval_predictions (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    model varchar not null, -- qoq, yoy, or annual for the year's growth.
    method varchar not null, -- DFM, compounded or without a group, BE, AR, Mean, RW or an institution.
    period date not null, -- The quarter or year predicted, as its first day.
    horizon varchar not null, -- Q(0)M01 to Q(1)M02 from the quarter's start; annual: M01 to M12.
    as_of date not null, -- The day whose data were used.
    growth_pct double not null, -- The prediction.
    standard_error_pp double, -- Its standard error, for the factor models.
    actual_pct double not null -- The outcome in the newest release.
);

-- What moved the evaluation's nowcast from each horizon to the next.
-- key: spec, vintage, model, quarter, horizon, cause
-- replace: spec, vintage
create table mart.nowcast_eval_news (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    model varchar not null, -- qoq (adjusted, on the quarter before) or yoy (unadjusted, on the year).
    quarter date not null, -- The quarter estimated, as its first day.
    horizon varchar not null, -- Q(0)M02 to Q(1)M02.
    as_of date not null, -- The day whose data were used.
    cause varchar not null, -- A group's news, revision or reestimation.
    impact_pp double not null, -- The sum of its parts.
    relative_impact_pct double not null -- The sizes of its parts over those of all parts.
);

-- Forecast errors by method and horizon (Tables 2, 5 and 8 of Modugno, Soybilgen and Yazgan).
-- key: spec, vintage, sample, model, method, horizon
-- replace: spec, vintage
create table mart.nowcast_eval_accuracy (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    sample varchar not null, -- A sample's name in the spec.
    model varchar not null, -- qoq, yoy, or annual for the year's growth.
    method varchar not null, -- DFM, compounded or without a group, BE, AR, Mean, RW or an institution.
    horizon varchar not null, -- Q(0)M01 to Q(1)M02, M01 to M12, or Average for their mean.
    first_period date not null, -- The first quarter or year scored.
    last_period date not null, -- The last.
    n_obs integer not null, -- Predictions scored.
    rmsfe_pp double not null, -- Root mean squared forecast error.
    dfm_rmsfe_pp double not null, -- The DFM's, over the same periods.
    bias_pp double not null, -- Mean of prediction less outcome.
    coverage_pct double -- Share of outcomes inside the interval, for the factor models.
);

-- White's reality check of the DFM against its rivals (the paper's Tables 3 and 6).
-- key: spec, vintage, sample, model, horizon
-- replace: spec, vintage
create table mart.nowcast_eval_tests (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    sample varchar not null, -- A sample's name in the spec.
    model varchar not null, -- qoq, yoy, annual, or compounded for that estimate against the yoy DFM.
    horizon varchar not null, -- Q(0)M01 to Q(1)M02 from the quarter's start; annual: M01 to M12.
    n_obs integer not null, -- Periods that every method tested has predicted.
    best_rival varchar not null, -- The rival with the smallest errors in them.
    p_inferior double not null, -- Small if some rival beats the DFM.
    p_superior double not null -- Small if the DFM beats the best rival.
);

-- The mean relative impact of news, revisions and re-estimation (the paper's Table 7).
-- key: spec, vintage, sample, model, horizon, cause
-- replace: spec, vintage
create table mart.nowcast_eval_impacts (
    spec varchar not null, -- A shipped spec's name, a user's file name, or demo.
    vintage varchar not null,
    sample varchar not null, -- A sample's name in the spec.
    model varchar not null, -- qoq (adjusted, on the quarter before) or yoy (unadjusted, on the year).
    horizon varchar not null, -- Q(0)M02 to Q(1)M02, or Average for their mean.
    cause varchar not null, -- A group's news, revision or reestimation.
    n_obs integer not null, -- Changes averaged.
    relative_impact_pct double not null -- Its mean share of the sizes of all parts.
);
