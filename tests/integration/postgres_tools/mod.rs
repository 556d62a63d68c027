//! Holdgate with PgBouncer and with `pg_dump`, which `scripts/tools` installs. `scripts/test` turns
//! these tests on, with the feature `postgres-tools`.

mod pgbouncer;
mod restore;
