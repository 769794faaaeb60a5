"""The best of given services where time matters: speeds, waits, start hours, and cargo that is on time."""
