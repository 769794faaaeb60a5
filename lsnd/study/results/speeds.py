"""A run's comparison as a reader should see it."""

# The rows of `comparison` for $run, with no speed for a zone in which a plan has no miles.
SAILED_COMPARISON = """(
    SELECT compared.* REPLACE (
        if(miles.eca > 0, speed_eca_kn, NULL) AS speed_eca_kn,
        if(miles.open_sea > 0, speed_open_kn, NULL) AS speed_open_kn)
    FROM (SELECT * FROM comparison WHERE run_id = $run) AS compared
    LEFT JOIN (SELECT solve_id, sum(eca_nm) AS eca, sum(open_nm) AS open_sea FROM services GROUP BY ALL)
        AS miles USING (solve_id))"""
