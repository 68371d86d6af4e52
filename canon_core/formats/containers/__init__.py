"""Files that are not text: archives, workbooks and Parquet. Each gives text for the readers."""
