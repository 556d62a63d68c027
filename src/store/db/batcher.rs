//! Lets concurrent calls share a statement, and so a commit, with each party's calls taking turns.

use std::{
    collections::{HashMap, VecDeque},
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
};

use tokio::{
    sync::{Notify, oneshot},
    task::yield_now,
};

use crate::{
    admission::{Allowance, Limit, Party, Share, Shares},
    domain::error::{Error, Reason, Result},
    supervision,
};

/// One party alone may queue half of this: about 4,000 small items, or 120 of the largest.
const QUEUE_BYTES: usize = 256 << 20;
/// What an item counts for beside its bytes, so that one bound covers both their size and number.
const ITEM_BYTES: usize = 32 << 10;
const BATCH_ITEMS: usize = 512;
/// A batch of this size is not worth splitting.
const SMALL_BATCH_ITEMS: usize = 32;
const BATCH_BYTES: usize = 4 << 20;

/// A statement that takes many items at once.
pub trait Batch: Send + Sync + 'static {
    type Item: Send + Sync;
    type Answer: Send;

    fn bytes(item: &Self::Item) -> usize;

    /// One answer for each item, in order. An error stands for all of them.
    fn run(&self, items: &[Self::Item]) -> impl Future<Output = Result<Vec<Self::Answer>>> + Send;
}

/// The item's room in the queue is held until it is answered.
type Reply<B> = (oneshot::Sender<Result<<B as Batch>::Answer>>, Share);

pub struct Batcher<B: Batch>(Arc<Shared<B>>);

struct Shared<B: Batch> {
    room: Shares,
    queue: Mutex<Queue<(B::Item, Reply<B>)>>,
    wake: Notify,
    has_failed: AtomicBool,
}

/// A line for each party that has something waiting, served in rotation.
struct Queue<T> {
    lines: HashMap<Party, VecDeque<T>>,
    rotation: VecDeque<Party>,
    len: usize,
}

impl<T> Queue<T> {
    fn push(&mut self, party: Party, item: T) {
        let line = self.lines.entry(party).or_default();
        if line.is_empty() {
            self.rotation.push_back(party);
        }
        line.push_back(item);
        self.len += 1;
    }

    fn pop(&mut self) -> Option<T> {
        let party = self.rotation.pop_front()?;
        let line = self.lines.get_mut(&party)?;
        let item = line.pop_front();
        self.len -= 1;
        if line.is_empty() {
            self.lines.remove(&party);
        } else {
            self.rotation.push_back(party);
        }
        item
    }
}

impl<B: Batch> Batcher<B> {
    pub fn start(batch: B) -> Self {
        let shared = Arc::new(Shared {
            room: Shares::new(QUEUE_BYTES),
            queue: Mutex::new(Queue {
                lines: HashMap::new(),
                rotation: VecDeque::new(),
                len: 0,
            }),
            wake: Notify::new(),
            has_failed: AtomicBool::new(false),
        });
        let (queue, batch) = (shared.clone(), Arc::new(batch));
        supervision::spawn("batcher", move || queue.clone().drain(batch.clone()));
        Self(shared)
    }

    /// Whether a batch has failed since this was last asked.
    pub fn take_failure(&self) -> bool {
        self.0.has_failed.swap(false, Relaxed)
    }

    /// Returns after the commit, which may still happen if this future is dropped.
    pub async fn ask(&self, allowance: &Allowance, item: B::Item) -> Result<B::Answer> {
        let party = allowance.party();
        let room = self.0.room.take(party, ITEM_BYTES + B::bytes(&item));
        let room = room.ok_or_else(|| Limit::Queue.overloaded("its queue is full"))?;
        let (reply, answer) = oneshot::channel();
        let queued = (item, (reply, room));
        self.0.queue.lock().unwrap().push(party, queued);
        self.0.wake.notify_one();
        answer.await.map_err(Error::internal)?
    }
}

impl<B: Batch> Shared<B> {
    async fn drain(self: Arc<Self>, batch: Arc<B>) {
        let mut just_answered = 0;
        loop {
            let (items, replies) = self.next_batch(just_answered);
            just_answered = items.len();
            if items.is_empty() {
                self.wake.notified().await;
                // Calls that came in the same packet are ready to run, and join the batch.
                yield_now().await;
                continue;
            }
            let answers = batch.run(&items).await;
            self.has_failed.fetch_or(answers.is_err(), Relaxed);
            match answers {
                Ok(answers) => send::<B>(replies, answers.into_iter().map(Ok)),
                Err(error) if error.reason == Reason::Unavailable || items.len() == 1 => {
                    send::<B>(replies, std::iter::repeat_with(|| Err(error.clone())));
                }
                // Postgres refused the statement, so nothing committed. One item may be to blame.
                Err(_) => {
                    for (item, (reply, _room)) in items.chunks(1).zip(replies) {
                        let answer = batch.run(item).await;
                        let _ = reply.send(answer.map(|mut answers| answers.remove(0)));
                    }
                }
            }
        }
    }

    /// Takes what is already waiting, and never waits to fill a batch.
    ///
    /// Callers who are answered together come back together. If one batch held them all, the server
    /// and Postgres would take turns at being idle, so a batch takes no more than half of them.
    fn next_batch(&self, just_answered: usize) -> (Vec<B::Item>, Vec<Reply<B>>) {
        let mut queue = self.queue.lock().unwrap();
        let half = (queue.len + just_answered).div_ceil(2);
        let most = half.clamp(SMALL_BATCH_ITEMS, BATCH_ITEMS);
        let (mut items, mut replies, mut bytes) = (Vec::new(), Vec::new(), 0);
        while items.len() < most
            && bytes < BATCH_BYTES
            && let Some((item, reply)) = queue.pop()
        {
            bytes += B::bytes(&item);
            items.push(item);
            replies.push(reply);
        }
        (items, replies)
    }
}

fn send<B: Batch>(replies: Vec<Reply<B>>, answers: impl Iterator<Item = Result<B::Answer>>) {
    for ((reply, _room), answer) in replies.into_iter().zip(answers) {
        let _ = reply.send(answer);
    }
}

#[cfg(test)]
mod tests {
    use futures_util::future::join_all;

    use super::*;
    use crate::admission::{BACKGROUND, Call, Limits};

    /// Doubles numbers, refuses a batch with a zero in it, crashes on overflow, and records each batch's size.
    struct Doubler(Arc<Mutex<Vec<usize>>>);

    impl Batch for Doubler {
        type Item = u32;
        type Answer = u32;

        fn bytes(_: &u32) -> usize {
            4
        }

        async fn run(&self, items: &[u32]) -> Result<Vec<u32>> {
            self.0.lock().unwrap().push(items.len());
            if items.contains(&0) {
                return Err(Error::invalid("zero"));
            }
            Ok(items.iter().map(|item| item.strict_mul(2)).collect())
        }
    }

    #[tokio::test]
    async fn waiting_writes_share_a_batch_and_a_bad_one_fails_alone() {
        let sizes = Arc::default();
        let batcher = Batcher::start(Doubler(Arc::clone(&sizes)));

        let answers = join_all([1, 0, 3].map(|item| batcher.ask(BACKGROUND, item))).await;

        assert_eq!(answers, [Ok(2), Err(Error::invalid("zero")), Ok(6)]);
        assert_eq!(*sizes.lock().unwrap(), [3, 1, 1, 1]);
    }

    #[tokio::test]
    async fn a_crash_fails_its_own_batch_and_no_later_one() {
        let batcher = Batcher::start(Doubler(Arc::default()));

        assert_eq!(
            batcher.ask(BACKGROUND, u32::MAX).await.unwrap_err().reason,
            Reason::Internal
        );
        assert_eq!(batcher.ask(BACKGROUND, 1).await, Ok(2));
    }

    #[tokio::test]
    async fn callers_who_come_all_at_once_are_split_in_two() {
        let sizes = Arc::default();
        let batcher = Batcher::start(Doubler(Arc::clone(&sizes)));

        tokio::task::unconstrained(join_all(
            (1..=100).map(|item| batcher.ask(BACKGROUND, item)),
        ))
        .await;

        assert_eq!(*sizes.lock().unwrap(), [50, 50]);
    }

    #[tokio::test]
    async fn a_flood_is_bounded_and_a_newcomer_joins_the_next_batch() {
        let batcher = &Batcher::start(Doubler(Arc::default()));
        let limits = Arc::new(Limits::new(0, 1));
        let answered = &Mutex::new(Vec::new());
        let write = |item: u32| {
            let call = Call::new(limits.clone(), [127, 0, 0, item as u8].into());
            async move {
                let answer = batcher.ask(&Allowance::Call(call), item).await?;
                answered.lock().unwrap().push(answer);
                Ok::<_, Error>(())
            }
        };

        let writes = [1; 5000].into_iter().chain([2]).map(write);
        let results = tokio::task::unconstrained(join_all(writes)).await;

        let shed: Vec<_> = results.into_iter().filter_map(Result::err).collect();
        assert_eq!(shed.len(), 5000 - QUEUE_BYTES / 2 / (ITEM_BYTES + 4));
        assert!(shed[0].retry_after.is_some());
        assert_eq!(answered.lock().unwrap()[..3], [2, 4, 2]);
    }
}
