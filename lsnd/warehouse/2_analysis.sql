-- These views cover the runs that `lsnd analyse` or `lsnd report` has seen.
CREATE OR REPLACE VIEW latest_analyses AS
SELECT * FROM analyses QUALIFY row_number() OVER (PARTITION BY run_id ORDER BY choices DESC) = 1;

CREATE OR REPLACE VIEW axis_curves AS
SELECT run_id, analysis_curves.* EXCLUDE (analysis_id)
FROM latest_analyses JOIN analysis_curves USING (analysis_id)
ORDER BY run_id, axis, step;

CREATE OR REPLACE VIEW design_map AS
SELECT run_id, analysis_plane.* EXCLUDE (analysis_id)
FROM latest_analyses JOIN analysis_plane USING (analysis_id)
ORDER BY run_id, y_step, x_step;

-- An elasticity is (Δy / |y|) / (Δx / x), between the base's neighbours, or the base itself at an end.
-- Dividing by |y| keeps its sign that of the slope when the base makes a loss. A year has no zero, and so no elasticity.
CREATE OR REPLACE VIEW sensitivity AS
WITH spans AS (
    SELECT
        run_id,
        axis,
        max(label) FILTER (is_base) AS base_label,
        max(value) FILTER (is_base AND axis <> 'year') AS base_value,
        max(profit_usd) FILTER (is_base) AS base_profit_usd,
        max(co2_t) FILTER (is_base) AS base_co2_t,
        nullif(max(value) FILTER (near) - min(value) FILTER (near), 0) AS width,
        (arg_max(profit_usd, value) FILTER (near) - arg_min(profit_usd, value) FILTER (near)) / width
            AS profit_usd_per_unit,
        (arg_max(co2_t, value) FILTER (near) - arg_min(co2_t, value) FILTER (near)) / width AS co2_t_per_unit,
        arg_min(label, (profit_usd, abs(step))) AS worst_label,
        arg_min(label, (-profit_usd, abs(step))) AS best_label,
        min(profit_usd) AS min_profit_usd,
        max(profit_usd) AS max_profit_usd,
        min(co2_t) AS min_co2_t,
        max(co2_t) AS max_co2_t
    FROM (SELECT *, abs(step) <= 1 AS near FROM axis_curves WHERE profit_usd IS NOT NULL)
    GROUP BY run_id, axis
)
SELECT
    run_id,
    axis,
    profit_usd_per_unit * nullif(base_value, 0) / nullif(abs(base_profit_usd), 0) AS profit_elasticity,
    co2_t_per_unit * nullif(base_value, 0) / nullif(base_co2_t, 0) AS co2_elasticity,
    max_profit_usd - min_profit_usd AS profit_swing_usd,
    max_co2_t - min_co2_t AS co2_swing_t,
    spans.* EXCLUDE (run_id, axis, width)
FROM spans
ORDER BY run_id, abs(profit_elasticity) DESC NULLS LAST, profit_swing_usd DESC, axis;

-- Each change is read outwards from the base.
CREATE OR REPLACE VIEW design_changes AS
SELECT
    there.run_id,
    there.axis,
    here.label AS from_label,
    there.label AS to_label,
    there.changed,
    there.change,
    there.gain_usd,
    here.vessel_class AS from_vessel_class,
    here.ships AS from_ships,
    here.rotation AS from_rotation,
    here.services AS from_services,
    here.service_ships AS from_service_ships,
    there.vessel_class,
    there.ships,
    there.rotation,
    there.services,
    there.service_ships,
    there.position IS NULL AS repriced
FROM axis_curves AS there
JOIN axis_curves AS here ON (here.run_id, here.axis, here.step) = (there.run_id, there.axis, there.from_step)
ORDER BY there.run_id, there.axis, there.step;

CREATE OR REPLACE VIEW robust_design AS
SELECT run_id, analysis_regrets.* EXCLUDE (analysis_id, number)
FROM latest_analyses JOIN analysis_regrets USING (analysis_id)
ORDER BY run_id, number;

-- The carbon bill is a transfer, so a tonne avoided costs the fall in profit before that bill.
-- Less than a kilogram avoided is rounding, and has no price.
CREATE OR REPLACE VIEW carbon_tradeoff AS
WITH points AS (
    SELECT *, profit_usd + value * co2_t AS profit_before_carbon_usd
    FROM axis_curves
    WHERE axis = 'carbon_usd_per_t' AND profit_usd IS NOT NULL
)
SELECT
    run_id,
    value AS carbon_usd_per_t,
    is_base,
    profit_usd,
    co2_t,
    profit_before_carbon_usd,
    lag(co2_t) OVER rising - co2_t AS avoided_t,
    lag(profit_before_carbon_usd) OVER rising - profit_before_carbon_usd AS cost_usd,
    CASE WHEN avoided_t > 0.001 THEN cost_usd / avoided_t END AS cost_usd_per_t,
    position IS NULL AS repriced
FROM points
WINDOW rising AS (PARTITION BY run_id ORDER BY value)
ORDER BY run_id, value;

-- From the loosest promise to the tightest. A day costs the profit given up since the row before, over the
-- days by which the mean promise has shortened.
CREATE OR REPLACE VIEW transit_tradeoff AS
SELECT
    run_id,
    value AS transit_factor,
    curve.is_base,
    promised_days,
    curve.profit_usd,
    teu,
    teu_days / nullif(teu, 0) AS transit_days,
    on_time_share,
    lag(promised_days) OVER tightening - promised_days AS shortened_days,
    lag(curve.profit_usd) OVER tightening - curve.profit_usd AS cost_usd,
    cost_usd / nullif(shortened_days, 0) AS cost_usd_per_day,
    position IS NULL AS repriced
FROM axis_curves AS curve LEFT JOIN results USING (run_id, position)
WHERE axis = 'transit_factor' AND curve.profit_usd IS NOT NULL AND promised_days IS NOT NULL
WINDOW tightening AS (PARTITION BY run_id ORDER BY value DESC)
ORDER BY run_id, value DESC;

-- From no cap to the tightest. A tonne avoided costs the profit given up since the row before, with the
-- design free to change; last_tonne_usd holds the design. A cap that no plan meets has no profit.
CREATE OR REPLACE VIEW co2_frontier AS
SELECT
    run_id,
    value AS max_co2_t,
    curve.is_base,
    curve.profit_usd,
    curve.co2_t,
    teu,
    lag(curve.co2_t) OVER tightening - curve.co2_t AS avoided_t,
    lag(curve.profit_usd) OVER tightening - curve.profit_usd AS cost_usd,
    CASE WHEN avoided_t > 0.001 THEN cost_usd / avoided_t END AS cost_usd_per_t,
    last_tonne_usd,
    position IS NULL AS repriced
FROM axis_curves AS curve LEFT JOIN results USING (run_id, position)
WHERE axis = 'max_co2_t'
WINDOW tightening AS (PARTITION BY run_id ORDER BY value DESC NULLS FIRST)
ORDER BY run_id, value DESC NULLS FIRST;

-- From the fewest changes allowed to no limit, with the other axes as in the base. It needs no analysis.
-- A further change earns the profit gained since the plan before, over the further changes made.
CREATE OR REPLACE VIEW change_tradeoff AS
WITH places AS (
    SELECT
        run_id,
        position,
        max(value) FILTER (axis = 'max_changes')::BIGINT AS max_changes,
        coalesce(list([axis, label] ORDER BY axis) FILTER (axis <> 'max_changes'), []) AS elsewhere
    FROM scenario_axes SEMI JOIN (FROM scenario_axes WHERE axis = 'max_changes') USING (run_id, position)
    GROUP BY run_id, position
),
points AS (
    SELECT * FROM places JOIN results USING (run_id, position)
    QUALIFY bool_or(is_base) OVER (PARTITION BY run_id, elsewhere)
        AND row_number() OVER (PARTITION BY run_id, elsewhere, max_changes ORDER BY is_base DESC, position) = 1
)
SELECT
    run_id,
    name,
    max_changes,
    changes,
    profit_usd,
    profit_usd - today_profit_usd AS gain_over_today_usd,
    profit_usd - lag(profit_usd IGNORE NULLS) OVER loosening AS gain_usd,
    gain_usd / nullif(greatest(changes - lag(changes IGNORE NULLS) OVER loosening, 0), 0) AS gain_usd_per_change,
    co2_t
FROM points
WINDOW loosening AS (PARTITION BY run_id ORDER BY max_changes NULLS LAST)
ORDER BY run_id, max_changes NULLS LAST;
