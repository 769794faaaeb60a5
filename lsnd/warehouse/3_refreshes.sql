-- Each price as its source last gave it.
CREATE OR REPLACE VIEW latest_prices AS
SELECT source, series, price_date, usd_per_t, revision, read_at
FROM prices
QUALIFY row_number() OVER (PARTITION BY source, series, price_date ORDER BY revision DESC, read_at DESC) = 1;

-- Each refresh, with the prices before it and, if it solved, its decision.
CREATE OR REPLACE VIEW refresh_history AS
SELECT
    this.* EXCLUDE (fingerprint, today_services),
    this.outcome = 'solved' AND row_number() OVER (
        PARTITION BY this.track_id, this.outcome ORDER BY this.as_of DESC, ledger.position DESC
    ) = 1 AS is_current,
    previous.run_id AS previous_run_id,
    previous.price_date AS previous_price_date,
    previous.open_sea_fuel_usd_per_t AS previous_open_sea_fuel_usd_per_t,
    previous.eca_fuel_usd_per_t AS previous_eca_fuel_usd_per_t,
    previous.carbon_usd_per_t AS previous_carbon_usd_per_t,
    previous.ets_usd_per_t AS previous_ets_usd_per_t,
    advice,
    last_usd,
    as_is_usd,
    adapted_usd,
    best_usd,
    gain_usd,
    search_gain_usd,
    advised_usd,
    ledger.position
FROM refreshes AS this
JOIN ledger ON ledger.kind = 'refresh' AND ledger.record_id = this.refresh_id
LEFT JOIN refreshes AS previous ON previous.refresh_id = this.previous_id
LEFT JOIN decisions ON decisions.refresh_id = this.refresh_id AND this.outcome = 'solved';
