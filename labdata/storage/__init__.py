"""Files by hash, Parquet series and the zoom index, on a disk or in S3. Knows no record."""
