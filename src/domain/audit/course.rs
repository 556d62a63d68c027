//! Follows the events in a trail, to catch what was done to them or their entries before they were chained.

use std::collections::HashMap;

use super::{record::Record, verify::Verdict};
use crate::domain::{approvals::Status, events::TYPE_PREFIX};

/// What the records so far say of the events.
#[derive(Clone, Debug)]
pub struct LifecycleCheck {
    last_sequence: Option<i64>,
    unfinished: HashMap<String, Stage>,
}

#[derive(Clone, Debug)]
enum Stage {
    Held,
    Approved { body_commitment: String },
}

impl LifecycleCheck {
    pub fn from_position(first: i64) -> Self {
        Self {
            last_sequence: (first == 1).then_some(0),
            unfinished: HashMap::new(),
        }
    }

    pub fn follow(&mut self, record: &Record) -> Verdict {
        let (position, fact) = (record.position, &record.fact);
        let Some(event) = &fact.event else {
            return Ok(());
        };
        if let Some(before) = self.last_sequence.replace(event.sequence)
            && before.checked_add(1) != Some(event.sequence)
        {
            return Err(format!(
                "a record is missing before record {position}: it has event {}, after event {before}",
                event.sequence
            ));
        }
        let stage = match fact.kind.strip_prefix(TYPE_PREFIX).map(str::parse) {
            Some(Ok(Status::PendingApproval)) => Stage::Held,
            Some(Ok(Status::Approved)) => Stage::Approved {
                body_commitment: event.body_commitment.clone(),
            },
            Some(Ok(end)) => {
                return match self.unfinished.remove(&fact.subject) {
                    Some(Stage::Held) if matches!(end, Status::Executed | Status::Failed) => Err(
                        format!("record {position} ends a held write that nobody had approved"),
                    ),
                    Some(Stage::Approved { body_commitment })
                        if body_commitment != event.body_commitment =>
                    {
                        Err(format!(
                            "record {position} has another body than the approved one"
                        ))
                    }
                    _ => Ok(()),
                };
            }
            _ => return Ok(()),
        };
        self.unfinished.insert(fact.subject.clone(), stage);
        Ok(())
    }
}
