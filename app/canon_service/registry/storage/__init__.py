"""The two databases, the tables, and the SQL that differs between them."""
