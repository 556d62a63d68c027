//! The fault suite. Three replicas share one Postgres and serve racing clients while a seeded
//! schedule breaks things, and then a checker reads the history. `scripts/faults` runs it for long.

mod aftermath;
mod broken_histories;
mod checker;
mod figures;
mod fleet;
mod history;
mod injection;
mod receiver;
mod schedule;
mod stories;
mod unknowns;
mod watcher;

use std::{
    env,
    str::FromStr,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering::Relaxed},
    },
    time::Instant,
};

use futures_util::future::try_join_all;
use tokio::sync::{Mutex, Semaphore};

use self::{
    fleet::Fleet,
    history::{History, Write},
    receiver::Receiver,
    stories::Cast,
    watcher::Seen,
};
use crate::support::*;

const CLIENTS: usize = 192;
const WATCHERS: usize = 2;

struct World {
    fleet: Fleet,
    cast: Cast,
    receiver: Receiver,
    postgres: Mutex<Postgres>,
}

fn given<T: FromStr>(name: &str, otherwise: T) -> T {
    let parse = |text: String| text.parse().ok().expect(name);
    env::var(name).map_or(otherwise, parse)
}

#[tokio::test(flavor = "multi_thread")]
async fn the_guarantees_hold_under_faults() {
    let seed = given("FAULTS_SEED", 1);
    let (writes, faults) = (given("FAULTS_ENTRIES", 1500), given("FAULTS_COUNT", 24));
    // Kept unless the run passes.
    let logs = tempfile::Builder::new()
        .prefix("holdgate-faults-")
        .tempdir();
    let logs = logs.unwrap().keep();
    println!("seed {seed}; the replicas log to {}", logs.display());
    let world = Arc::new(set_up(&logs).await);

    let began = Instant::now();
    let history = run(&world, seed, writes, faults).await;
    let replicas = || world.fleet.replicas.iter();
    let lost: usize = replicas().map(|it| it.link.lost_answers()).sum();
    print!("{}", figures::table(&history));
    println!("{lost:>8} answers from Postgres lost after their commit");
    println!("{:>8} seconds", began.elapsed().as_secs());

    let breaches = checker::check(&history);
    println!("{:>8} breaches", breaches.len());
    for (rule, breach) in breaches.iter().take(20) {
        let subject = breach.split(':').next().unwrap();
        println!(
            "{rule:?}: {breach}\n{}",
            figures::dossier(&history, subject)
        );
    }
    assert!(breaches.is_empty(), "a guarantee was broken");
    let resubmissions = history
        .entries
        .iter()
        .filter(|it| it.is_resubmission)
        .count();
    assert!(resubmissions > 0);
    assert_eq!(history.entries.len(), writes + resubmissions);
    let alarms: Vec<_> = replicas().flat_map(|it| it.alarms()).take(20).collect();
    assert!(alarms.is_empty(), "{alarms:#?}");
    std::fs::remove_dir_all(logs).unwrap();
}

async fn set_up(logs: &std::path::Path) -> World {
    let postgres = Postgres::create().await;
    let database = Database::at(postgres.url());
    let mut settings = Settings::new(&database);
    if let Ok(binary) = env::var("FAULTS_BIN") {
        settings = settings.running(&binary);
    }
    let mut app = App::start_on(database, settings.clone()).await;
    let receiver = Receiver::start().await;
    let mut cast = Cast::set_up(&app, &receiver.url).await;
    cast.secret.id = app
        .db
        .texts("SELECT id::text FROM api_keys WHERE type = 'secret'")
        .await
        .remove(0);
    app.server.kill().await;
    app.db.try_execute(aftermath::NOTE_CLAIMS).await.unwrap();
    World {
        fleet: Fleet::start(&app.db, &settings, logs).await,
        cast,
        receiver,
        postgres: Mutex::new(postgres),
    }
}

async fn run(world: &Arc<World>, seed: u64, writes: usize, faults: usize) -> History {
    let watchers = Vec::from_iter((0..WATCHERS).map(|first| {
        let seen = Seen::default();
        tokio::spawn(watcher::watch(world.clone(), first, seen.clone()));
        seen
    }));
    let (starts, next) = (Arc::new(Semaphore::new(0)), Arc::<AtomicUsize>::default());
    let clients = (0..CLIENTS).map(|_| {
        let (world, starts, next) = (world.clone(), starts.clone(), next.clone());
        tokio::spawn(async move {
            let mut played: Vec<(usize, Write)> = Vec::new();
            while let number = next.fetch_add(1, Relaxed)
                && number < writes
            {
                starts.acquire().await.unwrap().forget();
                played.push((number, world.cast.play(&world.fleet, seed, number).await));
            }
            played
        })
    });
    let schedule = schedule::draw(seed, faults);
    let faults = async { Ok(injection::conduct(world, schedule, writes, &starts).await) };
    let (played, faults) = tokio::try_join!(try_join_all(clients), faults).unwrap();
    let mut played = Vec::from_iter(played.into_iter().flatten());
    played.sort_by_key(|(number, _)| *number);

    let database = Database::at(world.postgres.lock().await.url());
    aftermath::come_to_rest(world, &database, &watchers).await;
    let (calls, delivered) = world.receiver.finish();
    History {
        writes: played.into_iter().map(|(_, write)| write).collect(),
        entries: aftermath::entries(world).await,
        calls,
        events: aftermath::events(&database).await,
        watchers: Vec::from_iter(watchers.iter().map(|seen| seen.lock().unwrap().clone())),
        delivered,
        claims: aftermath::claims(&database).await,
        faults,
    }
}
