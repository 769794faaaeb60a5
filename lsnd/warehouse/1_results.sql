-- Each run as it stands. lsnd sets gone_runs to those whose process has died; other clients see them running.
CREATE OR REPLACE VIEW run_history AS
WITH latest AS (
    SELECT
        events.run_id,
        arg_max(value, ledger.position) FILTER (events.kind = 'status') AS status,
        arg_max(value, ledger.position) FILTER (events.kind = 'label') AS label,
        arg_max(value, ledger.position) FILTER (events.kind = 'note') AS note,
        max(detail) FILTER (events.kind = 'status') AS error,
        max(happened_at) FILTER (events.kind = 'status') AS finished_at
    FROM events JOIN ledger ON record_id = event_id
    GROUP BY ALL
),
counts AS (
    SELECT
        choices.run_id,
        count(*) FILTER (reused_from IS NULL AND status <> 'failed') AS solved,
        count(*) FILTER (reused_from IS NOT NULL) AS reused,
        count(*) FILTER (status = 'failed') AS failed
    FROM choices JOIN solves USING (solve_id)
    WHERE NOT closing
    GROUP BY ALL
)
SELECT
    run_id,
    command,
    case_name,
    coalesce(
        status, CASE WHEN list_contains(getvariable('gone_runs')::VARCHAR[], run_id) THEN 'interrupted' END, 'running'
    ) AS status,
    started_at,
    finished_at,
    scenarios,
    coalesce(solved, 0) AS solved,
    coalesce(reused, 0) AS reused,
    coalesce(failed, 0) AS failed,
    nullif(label, '') AS label,
    nullif(note, '') AS note,
    error,
    runs.* EXCLUDE (run_id, command, case_name, started_at, scenarios)
FROM runs LEFT JOIN latest USING (run_id) LEFT JOIN counts USING (run_id);

-- Each scenario that has an answer, with the solve that was finally chosen for it.
CREATE OR REPLACE VIEW results AS
SELECT
    scenarios.* EXCLUDE (part_id),
    final.reused_from,
    solves.* EXCLUDE (run_id, settings)
FROM (
    SELECT * FROM choices QUALIFY row_number() OVER (PARTITION BY run_id, position ORDER BY closing DESC) = 1
) AS final
JOIN scenarios USING (run_id, position)
JOIN solves USING (solve_id);

-- One row a scenario, against its run's base and against today's services.
-- A network's speed in a zone is its miles there over its hours there. Without ECA miles it has no ECA speed.
CREATE OR REPLACE VIEW comparison AS
WITH plans AS (
    SELECT
        solve_id,
        count(service) AS services,
        coalesce(string_agg(rotation, ' | ' ORDER BY service), '') AS rotation,
        coalesce(string_agg(DISTINCT vessel_class, ' | ' ORDER BY vessel_class), '') AS vessel_class,
        coalesce(sum(ships), 0)::BIGINT AS ships,
        CASE
            WHEN count(service) > 1 THEN sum(eca_nm) / nullif(sum(eca_nm / speed_eca_kn), 0)
            ELSE avg(speed_eca_kn)
        END AS speed_eca_kn,
        CASE
            WHEN count(service) > 1 AND sum(open_nm) > 0 THEN sum(open_nm) / sum(open_nm / speed_open_kn)
            ELSE avg(speed_open_kn)
        END AS speed_open_kn,
        coalesce(
            string_agg(
                ships || ' x ' || vessel_class || ': ' || canonical_rotation || coalesce(' via ' || via, ''), ' | '
                ORDER BY canonical_rotation, vessel_class, ships, via
            ),
            'no services'
        ) AS design,
        max(cii_rating) AS worst_cii_rating
    FROM solves LEFT JOIN services USING (solve_id) LEFT JOIN (
        -- In format 1 the rotation and the class settled the passages.
        SELECT solve_id, service, string_agg(passage, ', ' ORDER BY port, next_port, passage) AS via
        FROM legs SEMI JOIN (FROM solves WHERE format > 1) USING (solve_id)
        WHERE passage IS NOT NULL GROUP BY solve_id, service
    ) USING (solve_id, service)
    WHERE profit_usd IS NOT NULL
    GROUP BY solve_id
),
charges AS (
    SELECT solve_id, 0 - sum(usd) FILTER (line = 'ets') AS ets_usd, 0 - sum(usd) FILTER (line = 'fueleu') AS fueleu_usd
    FROM lines WHERE line IN ('ets', 'fueleu')
    GROUP BY solve_id
)
SELECT
    run_id,
    position,
    scenario_id,
    name,
    is_base,
    status,
    profit_usd,
    profit_usd - max(profit_usd) FILTER (is_base) OVER run AS profit_change_usd,
    100 * profit_change_usd / nullif(abs(max(profit_usd) FILTER (is_base) OVER run), 0) AS profit_change_pct,
    today_profit_usd,
    profit_usd - today_profit_usd AS gain_over_today_usd,
    bound_usd,
    co2_t,
    co2_t - max(co2_t) FILTER (is_base) OVER run AS co2_change_t,
    today_co2_t,
    so2_t,
    teu,
    transshipped_teu,
    unserved_teu,
    plans.* EXCLUDE (solve_id, worst_cii_rating),
    settings,
    error,
    reused_from,
    solve_id,
    teu_days,
    late_teu_days,
    on_time_share,
    ets_t,
    today_ets_t,
    ets_usd,
    fueleu_usd,
    coalesce(ets_usd + fueleu_usd, ets_usd, fueleu_usd) / nullif(teu, 0) AS charges_usd_per_teu,
    fueleu_intensity_g_per_mj,
    fueleu_balance_t,
    worst_cii_rating,
    last_tonne_usd,
    changes
FROM results LEFT JOIN plans USING (solve_id) LEFT JOIN charges USING (solve_id)
WINDOW run AS (PARTITION BY run_id);

-- One row for each plan and class. A class that is neither owned nor limited has no row in fleet_use.
CREATE OR REPLACE VIEW fleet AS
SELECT
    run_id,
    position,
    name,
    vessel_class,
    coalesce(services, 0) AS services,
    coalesce(ships, 0)::BIGINT AS ships,
    coalesce(fleet_use.available, classes.available) AS available,
    coalesce(owned, 0) AS owned,
    coalesce(chartered, ships, 0)::BIGINT AS chartered,
    coalesce(idle, 0) AS idle
FROM results
JOIN (SELECT run_id, vessel_class, available FROM run_inputs JOIN input_vessels USING (table_hash)) AS classes
    USING (run_id)
LEFT JOIN (SELECT solve_id, vessel_class, count(*) AS services, sum(ships) AS ships FROM services GROUP BY ALL)
    USING (solve_id, vessel_class)
LEFT JOIN fleet_use USING (solve_id, vessel_class)
WHERE profit_usd IS NOT NULL;
