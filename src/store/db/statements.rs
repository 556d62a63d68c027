//! Runs one statement on the [`Pool`]: in its turn, within a time limit, and with or without a
//! pooler such as PgBouncer in between.

use futures_util::{
    FutureExt, StreamExt, TryFutureExt, TryStreamExt,
    future::BoxFuture,
    stream::{self, BoxStream},
};
use sqlx::{
    Describe, Either, Execute, Executor, Postgres, SqlStr,
    postgres::{PgQueryResult, PgRow, PgStatement, PgTypeInfo},
};

use super::{
    errors::{carried, in_time},
    pool::{Borrowed, Pool},
};
use crate::admission::Allowance;

const READ_ONLY: &str = "25006";

/// A pool, as one allowance may use it.
#[derive(Clone, Copy)]
pub struct Db<'a> {
    pub pool: &'a Pool,
    pub allowance: &'a Allowance,
}

impl std::fmt::Debug for Db<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.pool.connections.status().fmt(f)
    }
}

impl Db<'_> {
    /// For what is more than one statement. It has the turn, so it must not ask for another.
    pub async fn bounded<T>(self, work: impl Future<Output = sqlx::Result<T>>) -> sqlx::Result<T> {
        let _turn = self.allowance.turn_at_database().await.map_err(carried)?;
        in_time(work).await
    }
}

impl Pool {
    pub fn on<'a>(&'a self, allowance: &'a Allowance) -> Db<'a> {
        Db {
            pool: self,
            allowance,
        }
    }

    /// sqlx prepares a statement and runs it in two round trips. Outside a transaction a pooler
    /// may send the second to another session, which would run whatever it had prepared last.
    async fn for_one_statement(&self) -> sqlx::Result<Borrowed> {
        if self.behind_pooler {
            self.begin().await
        } else {
            self.borrow().await
        }
    }

    async fn finish<T>(&self, connection: Borrowed, result: sqlx::Result<T>) -> sqlx::Result<T> {
        if let Err(sqlx::Error::Database(error)) = &result
            && error.code().as_deref() == Some(READ_ONLY)
        {
            // This may be a demoted primary, whose name has moved on to the new one.
            self.reconnect.raise();
        }
        let answer = result?;
        connection.commit().await?;
        Ok(answer)
    }
}

impl<'p> Executor<'p> for Db<'p> {
    type Database = Postgres;

    fn fetch_many<'e, 'q: 'e, E>(
        self,
        query: E,
    ) -> BoxStream<'e, sqlx::Result<Either<PgQueryResult, PgRow>>>
    where
        'p: 'e,
        E: 'q + Execute<'q, Postgres>,
    {
        let all = self.bounded(async move {
            let mut connection = self.pool.for_one_statement().await?;
            let steps: sqlx::Result<Vec<_>> = connection.fetch_many(query).try_collect().await;
            self.pool.finish(connection, steps).await
        });
        all.map_ok(|steps| stream::iter(steps).map(Ok))
            .try_flatten_stream()
            .boxed()
    }

    fn fetch_optional<'e, 'q: 'e, E>(self, query: E) -> BoxFuture<'e, sqlx::Result<Option<PgRow>>>
    where
        'p: 'e,
        E: 'q + Execute<'q, Postgres>,
    {
        Box::pin(self.bounded(async move {
            let mut connection = self.pool.for_one_statement().await?;
            let row = connection.fetch_optional(query).await;
            self.pool.finish(connection, row).await
        }))
    }

    fn prepare_with<'e>(
        self,
        sql: SqlStr,
        parameters: &'e [PgTypeInfo],
    ) -> BoxFuture<'e, sqlx::Result<PgStatement>>
    where
        'p: 'e,
    {
        async move {
            let mut connection = self.pool.for_one_statement().await?;
            connection.prepare_with(sql, parameters).await
        }
        .boxed()
    }

    fn describe<'e>(self, sql: SqlStr) -> BoxFuture<'e, sqlx::Result<Describe<Postgres>>>
    where
        'p: 'e,
    {
        async move { self.pool.for_one_statement().await?.describe(sql).await }.boxed()
    }
}
