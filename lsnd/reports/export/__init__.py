"""Results as workbooks, CSV and Parquet."""
