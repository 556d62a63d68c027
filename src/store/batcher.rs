//! Lets concurrent writes share a commit.

use tokio::sync::{mpsc, oneshot};

use crate::domain::error::{Error, Reason, Result};

const QUEUE_ITEMS: usize = 8192;
const BATCH_ITEMS: usize = 512;
const BATCH_BYTES: usize = 4 << 20;

/// A statement that writes many items in one commit.
pub trait Batch: Send + Sync + 'static {
    type Item: Send + Sync;
    type Answer: Send;

    fn bytes(item: &Self::Item) -> usize;

    /// One answer for each item, in order. An error stands for all of them.
    fn write(&self, items: &[Self::Item])
    -> impl Future<Output = Result<Vec<Self::Answer>>> + Send;
}

type Reply<B> = oneshot::Sender<Result<<B as Batch>::Answer>>;

pub struct Batcher<B: Batch>(mpsc::Sender<(B::Item, Reply<B>)>);

impl<B: Batch> Batcher<B> {
    pub fn start(batch: B) -> Self {
        let (sender, queue) = mpsc::channel(QUEUE_ITEMS);
        tokio::spawn(drain(batch, queue));
        Self(sender)
    }

    /// Returns after the commit. The write may still happen if this future is dropped.
    pub async fn write(&self, item: B::Item) -> Result<B::Answer> {
        let (reply, answer) = oneshot::channel();
        self.0
            .try_send((item, reply))
            .map_err(|_| Error::unavailable("Holdgate is overloaded. Try again shortly."))?;
        answer.await.map_err(Error::internal)?
    }
}

/// Takes what is already waiting, and never waits to fill a batch.
async fn drain<B: Batch>(batch: B, mut queue: mpsc::Receiver<(B::Item, Reply<B>)>) {
    while let Some(first) = queue.recv().await {
        let mut bytes = B::bytes(&first.0);
        let (mut items, mut replies) = (vec![first.0], vec![first.1]);
        while items.len() < BATCH_ITEMS
            && bytes < BATCH_BYTES
            && let Ok((item, reply)) = queue.try_recv()
        {
            bytes += B::bytes(&item);
            items.push(item);
            replies.push(reply);
        }

        match batch.write(&items).await {
            Ok(answers) => send::<B>(replies, answers.into_iter().map(Ok)),
            Err(error) if error.reason == Reason::Unavailable || items.len() == 1 => {
                send::<B>(replies, std::iter::repeat_with(|| Err(error.clone())));
            }
            // Postgres refused the statement, so nothing committed. One item may be to blame.
            Err(_) => {
                for (item, reply) in items.chunks(1).zip(replies) {
                    let answer = batch.write(item).await;
                    let _ = reply.send(answer.map(|mut answers| answers.remove(0)));
                }
            }
        }
    }
}

fn send<B: Batch>(replies: Vec<Reply<B>>, answers: impl Iterator<Item = Result<B::Answer>>) {
    for (reply, answer) in replies.into_iter().zip(answers) {
        let _ = reply.send(answer);
    }
}

#[cfg(test)]
mod tests {
    use std::sync::{Arc, Mutex};

    use futures_util::future::join_all;

    use super::*;

    /// Doubles numbers, refuses a batch with a zero in it, and records each batch's size.
    struct Doubler(Arc<Mutex<Vec<usize>>>);

    impl Batch for Doubler {
        type Item = u32;
        type Answer = u32;

        fn bytes(_: &u32) -> usize {
            4
        }

        async fn write(&self, items: &[u32]) -> Result<Vec<u32>> {
            self.0.lock().unwrap().push(items.len());
            if items.contains(&0) {
                return Err(Error::invalid("zero"));
            }
            Ok(items.iter().map(|item| item * 2).collect())
        }
    }

    #[tokio::test]
    async fn waiting_writes_share_a_batch_and_a_bad_one_fails_alone() {
        let sizes = Arc::default();
        let batcher = Batcher::start(Doubler(Arc::clone(&sizes)));

        let answers = join_all([1, 0, 3].map(|item| batcher.write(item))).await;

        assert_eq!(answers, [Ok(2), Err(Error::invalid("zero")), Ok(6)]);
        assert_eq!(*sizes.lock().unwrap(), [3, 1, 1, 1]);
    }
}
