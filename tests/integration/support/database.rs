//! One Postgres cluster for the test process, and a fresh database for each test.

use std::{
    env, fs, future, mem,
    path::PathBuf,
    process,
    sync::{LazyLock, Mutex, mpsc},
    thread,
};

use holdgate::Cluster;
use nix::{errno::Errno, sys::signal::kill, unistd::Pid};
use sqlx::{AssertSqlSafe, Connection, PgConnection, PgPool, Row, postgres::PgPoolOptions};
use url::Url;
use uuid::Uuid;

const FOLDER_PREFIX: &str = "holdgate-tests-";

// No test crashes Postgres itself, so durability would only cost time.
const SETTINGS: &[(&str, &str)] = &[
    ("fsync", "off"),
    ("full_page_writes", "off"),
    ("max_connections", "500"),
    ("max_wal_size", "64MB"),
    ("min_wal_size", "32MB"),
];

static CLUSTER: LazyLock<(Url, PathBuf)> = LazyLock::new(start_cluster);
static FINISHED_DATABASES: Mutex<Vec<String>> = Mutex::new(Vec::new());

/// Each test's runtime ends with the test, so the cluster lives on a thread of its own.
fn start_cluster() -> (Url, PathBuf) {
    let (started, access) = mpsc::channel();
    thread::spawn(move || {
        let runtime = tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .build();
        runtime.unwrap().block_on(async {
            let cluster = Cluster::start(&fresh_folder(), SETTINGS).await.unwrap();
            started
                .send((cluster.url(), cluster.bin_dir().to_owned()))
                .unwrap();
            future::pending::<()>().await;
        });
    });
    let (url, programs) = access.recv().expect("Postgres did not start");
    (Url::parse(&url).unwrap(), programs)
}

/// A test process cannot clean up after its last test, so the next one does.
fn fresh_folder() -> PathBuf {
    for entry in fs::read_dir(env::temp_dir()).unwrap().flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        let owner = name.strip_prefix(FOLDER_PREFIX).map(str::parse::<i32>);
        if let Some(Ok(owner)) = owner
            && kill(Pid::from_raw(owner), None) == Err(Errno::ESRCH)
        {
            let _ = fs::remove_dir_all(entry.path());
        }
    }
    env::temp_dir().join(format!("{FOLDER_PREFIX}{}", process::id()))
}

/// An empty database. Its SQL is text, so that tests can splice in ids.
pub struct Database {
    /// Set where it is on the shared cluster, from which it has to be dropped.
    name: Option<String>,
    pub url: Url,
    pub pool: PgPool,
}

impl Database {
    pub async fn create() -> Self {
        let name = format!("test_{}", Uuid::new_v4().simple());
        let finished = mem::take(&mut *FINISHED_DATABASES.lock().unwrap());
        let statements = finished
            .iter()
            .map(|name| format!("DROP DATABASE {name} WITH (FORCE)"))
            .chain([format!("CREATE DATABASE {name}")]);
        let mut admin = PgConnection::connect(CLUSTER.0.as_str()).await.unwrap();
        for statement in statements {
            let statement = sqlx::raw_sql(AssertSqlSafe(statement));
            statement.execute(&mut admin).await.unwrap();
        }
        admin.close().await.unwrap();

        let mut url = CLUSTER.0.clone();
        url.set_path(&name);
        let mut database = Self::at(url);
        database.name = Some(name);
        database
    }

    /// The folder of the shared cluster's programs.
    #[cfg(feature = "postgres-tools")]
    pub fn programs() -> PathBuf {
        CLUSTER.1.clone()
    }

    /// A database that exists already, on a Postgres of the test's own.
    pub fn at(url: Url) -> Self {
        let pool = PgPoolOptions::new().max_connections(3);
        let pool = pool.connect_lazy(url.as_str()).unwrap();
        Self {
            name: None,
            url,
            pool,
        }
    }

    pub async fn try_execute(&self, sql: &str) -> Result<u64, sqlx::Error> {
        let done = sqlx::raw_sql(AssertSqlSafe(sql)).execute(&self.pool).await;
        Ok(done?.rows_affected())
    }

    /// Runs a statement that must change something.
    pub async fn execute(&self, sql: &str) {
        let changed = self.try_execute(sql).await.expect(sql);
        assert!(changed > 0, "nothing changed by {sql}");
    }

    /// The first column of each row, which must be text.
    pub async fn texts(&self, sql: &str) -> Vec<String> {
        let rows = sqlx::raw_sql(AssertSqlSafe(sql)).fetch_all(&self.pool);
        let rows = rows.await.expect(sql);
        rows.iter().map(|row| row.get(0)).collect()
    }

    /// Counts `approvals`, or `approvals WHERE ...`.
    pub async fn count(&self, rows: &str) -> usize {
        let sql = format!("SELECT count(*)::text FROM {rows}");
        self.texts(&sql).await[0].parse().unwrap()
    }

    /// Whether the entry's row meets the SQL condition.
    pub async fn entry_has(&self, id: &str, condition: &str) -> bool {
        let rows = format!("approvals WHERE id = '{id}' AND {condition}");
        self.count(&rows).await == 1
    }

    /// Moves one of an entry's times into the past, to save waiting for it.
    pub async fn backdate(&self, id: &str, column: &str, ago: &str) {
        let change = format!("{column} = now() - interval '{ago}'");
        self.execute(&format!("UPDATE approvals SET {change} WHERE id = '{id}'"))
            .await;
    }

    /// Every row of every table, as text.
    pub async fn dump(&self) -> String {
        let tables = "SELECT format('%I.%I', schemaname, tablename) FROM pg_tables \
                      WHERE schemaname NOT IN ('pg_catalog', 'information_schema')";
        let mut rows = Vec::new();
        for table in self.texts(tables).await {
            let sql = format!("SELECT whole_row::text FROM {table} whole_row");
            rows.extend(self.texts(&sql).await);
        }
        rows.join("\n")
    }
}

impl Drop for Database {
    fn drop(&mut self) {
        FINISHED_DATABASES.lock().unwrap().extend(self.name.take());
    }
}
