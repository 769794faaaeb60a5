"""The tables that say which cases have been stored, so that a case's id can stand for its files."""

from lsnd.schemas.table import Column, Table

_INGEST = Column("ingest_id", "text", "The ingest.")

INGESTS = Table(
    "ingests",
    "Each time that a case was stored with new tables, a new name or new warnings. The latest counts.",
    (
        _INGEST,
        Column("case_hash", "text", "The case's id: a hash of all its input tables, as in runs."),
        Column("case_name", "text", "The case's folder, workbook or bundled name."),
        Column("ingested_at", "time", "In UTC."),
        Column("table_hashes", "text", "The hash of each of its tables by name, as JSON."),
        Column("warnings", "text", "What looked suspicious in it, as JSON."),
        Column("format", "integer", "The warehouse format that wrote it."),
    ),
    since=2,
)

KINDS: dict[str, tuple[Table, ...]] = {"ingest": (INGESTS,)}
