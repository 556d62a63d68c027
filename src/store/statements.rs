//! Runs one statement on the [`Pool`], with or without a pooler such as PgBouncer in between.

use futures_util::{
    FutureExt, StreamExt, TryFutureExt, TryStreamExt,
    future::BoxFuture,
    stream::{self, BoxStream},
};
use sqlx::{
    Describe, Either, Execute, Executor, Postgres, SqlStr,
    postgres::{PgQueryResult, PgRow, PgStatement, PgTypeInfo},
};

use super::pool::{Borrowed, Pool};

const READ_ONLY: &str = "25006";

impl Pool {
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
            self.retirement.begin();
        }
        let answer = result?;
        connection.commit().await?;
        Ok(answer)
    }
}

impl<'p> Executor<'p> for &'p Pool {
    type Database = Postgres;

    fn fetch_many<'e, 'q: 'e, E>(
        self,
        query: E,
    ) -> BoxStream<'e, sqlx::Result<Either<PgQueryResult, PgRow>>>
    where
        'p: 'e,
        E: 'q + Execute<'q, Postgres>,
    {
        let all = async move {
            let mut connection = self.for_one_statement().await?;
            let steps: sqlx::Result<Vec<_>> = connection.fetch_many(query).try_collect().await;
            self.finish(connection, steps).await
        };
        all.map_ok(|steps| stream::iter(steps).map(Ok))
            .try_flatten_stream()
            .boxed()
    }

    fn fetch_optional<'e, 'q: 'e, E>(self, query: E) -> BoxFuture<'e, sqlx::Result<Option<PgRow>>>
    where
        'p: 'e,
        E: 'q + Execute<'q, Postgres>,
    {
        Box::pin(async move {
            let mut connection = self.for_one_statement().await?;
            let row = connection.fetch_optional(query).await;
            self.finish(connection, row).await
        })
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
            let mut connection = self.for_one_statement().await?;
            connection.prepare_with(sql, parameters).await
        }
        .boxed()
    }

    fn describe<'e>(self, sql: SqlStr) -> BoxFuture<'e, sqlx::Result<Describe<Postgres>>>
    where
        'p: 'e,
    {
        async move { self.for_one_statement().await?.describe(sql).await }.boxed()
    }
}
