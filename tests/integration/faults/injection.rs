//! Carries out a schedule while it feeds the clients, so that each fault meets work in flight.

use std::{sync::Arc, time::Duration};

use nix::sys::signal::Signal;
use tokio::{sync::Semaphore, task::JoinSet, time::sleep};

use super::{
    World,
    fleet::REPLICAS,
    history::{Answer, Fault, now},
    schedule::Kind,
};
use crate::support::Outage;

const LONGER_THAN_A_LEASE: Duration = Duration::from_secs(18);
const BRIEFLY: Duration = Duration::from_millis(1500);
/// One fault's share of the writes starts in this many steps, and the fault comes after the last.
const STEPS: usize = 8;
const STEP: Duration = Duration::from_millis(100);

/// Each permit that is added to `starts` lets a client begin one write.
pub async fn conduct(
    world: &Arc<World>,
    schedule: Vec<(Kind, usize)>,
    writes: usize,
    starts: &Semaphore,
) -> Vec<Fault> {
    let (mut running, mut occupied) = (JoinSet::<Fault>::new(), Vec::new());
    let (mut done, mut released) = (Vec::new(), 0);
    let (steps, share) = (schedule.len() * STEPS, writes / schedule.len().max(1));
    for (place, (kind, first)) in schedule.into_iter().enumerate() {
        let replica = loop {
            while let Some(ended) = running.try_join_next() {
                let fault = ended.unwrap();
                occupied.retain(|part| !fault.kind.parts(fault.replica).contains(part));
                done.push(fault);
            }
            let mut replicas = (first..first + REPLICAS).map(|it| it % REPLICAS);
            let free = |&it: &usize| kind.parts(it).iter().all(|part| !occupied.contains(part));
            match replicas.find(free) {
                Some(replica) if starts.available_permits() <= 4 * share => break replica,
                _ => sleep(STEP).await,
            }
        };
        for step in 1..=STEPS {
            sleep(STEP).await;
            let due = writes * (place * STEPS + step) / steps;
            starts.add_permits(due - released);
            released = due;
        }
        occupied.extend(kind.parts(replica));
        running.spawn(inject(world.clone(), kind, replica));
    }
    starts.add_permits(writes - released);
    done.extend(running.join_all().await);
    done
}

async fn inject(world: Arc<World>, kind: Kind, number: usize) -> Fault {
    let replica = &world.fleet.replicas[number];
    let (link, from) = (&replica.link, now());
    match kind {
        Kind::Kill => replica.replace(Signal::SIGKILL).await,
        Kind::Terminate => replica.replace(Signal::SIGTERM).await,
        Kind::Freeze => replica.freeze(LONGER_THAN_A_LEASE).await,
        Kind::TerminateOnBadLink | Kind::LostAcknowledgements => {
            link.lose_an_answer_in(3);
            let mending = async {
                sleep(BRIEFLY).await;
                link.mend();
            };
            let terminating = async {
                if kind.ends_process() {
                    sleep(BRIEFLY / 3).await;
                    replica.replace(Signal::SIGTERM).await;
                }
            };
            tokio::join!(mending, terminating);
        }
        Kind::Cut => {
            link.cut();
            sleep(BRIEFLY / 3).await;
            link.mend();
        }
        Kind::BlackHole => {
            link.silence_open_connections();
            // As long as it can take the replica to notice.
            sleep(Duration::from_secs(10)).await;
        }
        Kind::Partition => {
            link.partition();
            sleep(LONGER_THAN_A_LEASE).await;
            link.mend();
        }
        Kind::PostgresRestart => interrupt(&world, Outage::Shutdown, Duration::ZERO).await,
        Kind::PostgresCrash => interrupt(&world, Outage::Crash, Duration::ZERO).await,
        Kind::PostgresOutage => interrupt(&world, Outage::Crash, LONGER_THAN_A_LEASE).await,
        Kind::BackendHangs => world.receiver.spoil_calls(Answer::Hung, 4),
        // Enough for one of the two backends to count as down.
        Kind::BackendDrops => world.receiver.spoil_calls(Answer::Dropped, 10),
        Kind::WebhookDrops => world.receiver.drop_deliveries(8),
    }
    Fault {
        kind,
        replica: number,
        from,
        until: now(),
    }
}

async fn interrupt(world: &World, outage: Outage, time: Duration) {
    let mut postgres = world.postgres.lock().await;
    postgres.stop(outage).await;
    sleep(time).await;
    postgres.start(&[]).await;
    for replica in &world.fleet.replicas {
        replica.link.point_to(&postgres.url());
    }
}
