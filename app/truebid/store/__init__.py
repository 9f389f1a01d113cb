"""Tables, queries and locks. Nothing outside this package knows SQLite from PostgreSQL."""
