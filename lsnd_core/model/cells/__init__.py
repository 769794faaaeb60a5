"""Settings that name cells of a case's tables, such as ports.DEHAM.call_fee_usd_factor."""
