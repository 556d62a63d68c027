//! Remembers the events that this replica has committed until they are chained, which saves the
//! audit task from reading them back. Whatever is missing here is read from the table.

use std::{
    collections::{HashMap, HashSet, VecDeque},
    sync::Mutex,
};

use crate::domain::{audit::record::UnchainedEvent, ids::TenantId};

/// About 10 MB.
const MOST_EVENTS: usize = 24_576;
/// An event with more text than this is not remembered.
const MOST_TEXT_BYTES: usize = 512;

/// Empty until the audit task has run here.
#[derive(Default)]
pub struct UnchainedEvents(Mutex<Option<Kept>>);

#[derive(Default)]
struct Kept {
    by_tenant: HashMap<TenantId, VecDeque<UnchainedEvent>>,
    count: usize,
}

impl UnchainedEvents {
    pub fn keep(&self, tenant: TenantId, events: impl Iterator<Item = UnchainedEvent>) {
        let mut kept = self.0.lock().unwrap();
        let Some(kept) = kept.as_mut() else { return };
        let is_small = |event: &UnchainedEvent| {
            let paths = event.details.edited_paths.iter().map(String::len);
            event.details.reason.len() + paths.sum::<usize>() <= MOST_TEXT_BYTES
        };
        let own = kept.by_tenant.entry(tenant).or_default();
        let before = own.len();
        own.extend(events.filter(is_small).take(MOST_EVENTS - kept.count));
        kept.count += own.len() - before;
    }

    /// Forgets the other tenants' events, which some other replica has chained.
    pub fn expect_passes_for(&self, tenants: HashSet<TenantId>) {
        let mut kept = self.0.lock().unwrap();
        let kept = kept.get_or_insert_default();
        kept.by_tenant.retain(|tenant, _| tenants.contains(tenant));
        kept.count = kept.by_tenant.values().map(VecDeque::len).sum();
    }

    /// One place for each number in the range. Everything up to its end is forgotten.
    pub fn take(&self, tenant: TenantId, after: i64, through: i64) -> Vec<Option<UnchainedEvent>> {
        let mut places = Vec::from_iter((after..through).map(|_| None));
        let mut kept = self.0.lock().unwrap();
        if let Some(Kept { by_tenant, count }) = kept.as_mut()
            && let Some(own) = by_tenant.get_mut(&tenant)
        {
            while let Some(event) = own.pop_front_if(|event| event.details.sequence <= through) {
                *count -= 1;
                if let Ok(place) = usize::try_from(event.details.sequence - after - 1) {
                    places[place] = Some(event);
                }
            }
        }
        places
    }
}
