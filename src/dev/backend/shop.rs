//! The demo's vouchers, campaigns and webhooks. Ids count up: `voucher_1`, `voucher_2`.

use std::collections::{BTreeMap, HashMap};

use http::StatusCode;
use serde_json::{Value, json};

use super::change::{Change, Refusal, Verb};

const SHOWN_IDS: usize = 10;
const SHOWN_ENTITIES: usize = 100;

pub struct Shop {
    vouchers: Shelf,
    campaigns: Shelf,
    webhooks: Shelf,
    redemptions: HashMap<u64, u64>,
}

impl Shop {
    /// Starts with one of each, so that every action has something to act on.
    pub fn with_samples() -> Self {
        let mut shop = Self {
            vouchers: Shelf::of("voucher"),
            campaigns: Shelf::of("campaign"),
            webhooks: Shelf::of("webhook"),
            redemptions: HashMap::new(),
        };
        shop.vouchers
            .add(1, json!({ "name": "Sample", "count": 1 }));
        shop.campaigns.add(1, json!({ "name": "Sample" }));
        shop.webhooks
            .add(1, json!({ "name": "Sample", "url": null, "events": [] }));
        shop
    }

    pub fn apply(&mut self, change: Change) -> Result<Value, Refusal> {
        let Change {
            verb,
            id,
            name,
            count,
            url,
            events,
        } = change;
        let new_name = name.as_deref().unwrap_or("Untitled");
        Ok(match verb {
            Verb::CreateVoucher => {
                let numbers = (self.vouchers.made + 1..=self.vouchers.made + count).take(SHOWN_IDS);
                let ids: Vec<_> = numbers.map(|number| self.vouchers.id(number)).collect();
                let batch = json!({ "name": new_name, "count": count, "first_ids": ids });
                self.vouchers.add(count, batch)
            }
            Verb::RedeemVoucher => {
                let (number, batch) = self.vouchers.find(id)?;
                let name = batch["name"].clone();
                let times = self.redemptions.entry(number).or_default();
                *times += 1;
                json!({ "id": self.vouchers.id(number), "name": name, "redemptions": times })
            }
            Verb::CreateCampaign => self.campaigns.add(1, json!({ "name": new_name })),
            Verb::UpdateCampaign => {
                let (_, campaign) = self.campaigns.find(id)?;
                if let Some(name) = name {
                    campaign["name"] = name.into();
                }
                campaign.clone()
            }
            Verb::CreateWebhook => {
                let webhook = json!({ "name": new_name, "url": url, "events": events });
                self.webhooks.add(1, webhook)
            }
            Verb::DeleteWebhook => {
                let (number, webhook) = self.webhooks.find(id)?;
                let mut webhook = webhook.take();
                self.webhooks.batches.remove(&number);
                webhook["deleted"] = true.into();
                webhook
            }
        })
    }

    pub fn overview(&self) -> Value {
        json!({
            "vouchers": self.vouchers.newest(),
            "campaigns": self.campaigns.newest(),
            "webhooks": self.webhooks.newest(),
        })
    }
}

/// Things of one kind. Those made by one call share a record, so a million vouchers cost little.
struct Shelf {
    kind: &'static str,
    made: u64,
    /// By the number of their first thing.
    batches: BTreeMap<u64, Batch>,
}

struct Batch {
    last: u64,
    entity: Value,
}

impl Shelf {
    fn of(kind: &'static str) -> Self {
        Self {
            kind,
            made: 0,
            batches: BTreeMap::new(),
        }
    }

    fn id(&self, number: u64) -> String {
        format!("{}_{number}", self.kind)
    }

    fn add(&mut self, count: u64, mut entity: Value) -> Value {
        let (first, last) = (self.made + 1, self.made + count);
        self.made = last;
        entity["id"] = self.id(first).into();
        let answer = entity.clone();
        self.batches.insert(first, Batch { last, entity });
        answer
    }

    /// Takes `campaign_3` or `3`. Without an id, it is the newest.
    fn find(&mut self, id: Option<String>) -> Result<(u64, &mut Value), Refusal> {
        let kind = self.kind;
        let newest = self.batches.values().next_back().map(|batch| batch.last);
        let hint = match newest {
            Some(number) => format!("The newest is {}.", self.id(number)),
            None => format!("Make one with create_{kind}."),
        };
        let number = id.map_or(newest, |id| {
            id.trim()
                .trim_start_matches(&format!("{kind}_"))
                .parse()
                .ok()
        });
        number
            .and_then(|number| {
                let (_, batch) = self.batches.range_mut(..=number).next_back()?;
                (number <= batch.last).then_some((number, &mut batch.entity))
            })
            .ok_or_else(|| {
                Refusal(
                    StatusCode::NOT_FOUND,
                    format!("There is no such {kind}. {hint}"),
                )
            })
    }

    fn newest(&self) -> Vec<&Value> {
        let batches = self.batches.values().rev().take(SHOWN_ENTITIES);
        batches.map(|batch| &batch.entity).collect()
    }
}
