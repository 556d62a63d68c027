//! Ticking entries in a list, and acting on all that are ticked.

use std::collections::{BTreeMap, BTreeSet};

use axum::response::Response;
use maud::{Markup, html};

use super::{
    controls::Tone,
    entry::named,
    form::no_default_button,
    text::{counted, grouped},
    visit::Visit,
};
use crate::{
    domain::{
        error::{Error, Reason, Result},
        ids::EntryId,
    },
    service::MAX_ENTRIES_AT_ONCE,
};

pub const MAX_SELECTED: usize = 1000;
/// A message names this many entries and causes at most.
const MOST_NAMED: usize = 3;

/// The values of the entries that are ticked as the page arrives. The script adds those of other pages.
pub struct Selection(BTreeSet<String>);

impl Selection {
    /// Those of a form that was refused, or `all_that_match` if the address asks for it.
    pub async fn of(
        visit: &Visit,
        all_that_match: impl Future<Output = Result<Vec<String>>>,
    ) -> Result<Self> {
        let values = match visit.query.has("select") {
            true => all_that_match.await?,
            false if visit.problem.as_ref().is_some_and(outdates_tick) => Vec::new(),
            false => visit.form.all("entry").to_vec(),
        };
        Ok(Self(values.into_iter().take(MAX_SELECTED).collect()))
    }

    /// Call it for each entry on the page, before [`Self::form`].
    pub fn tick(&mut self, value: &str, action: &str) -> Markup {
        html! {
            input type="checkbox" form="many" name="entry" value=(value) checked[self.0.remove(value)]
                autocomplete="off" aria-label={ "Select " (action) };
        }
    }

    /// `list` is the address of the list's first page, and `here` that of this page.
    pub fn form(self, visit: &Visit, list: &str, here: &str, controls: Markup) -> Markup {
        let is_given = visit.query.has("select") || visit.form.has("entry");
        let content = html! {
            (no_default_button())
            div #elsewhere hidden { @for value in &self.0 { input type="hidden" name="entry" value=(value); } }
            div.count {
                strong #selected { "Selected entries" @if !self.0.is_empty() { ", with " (grouped(self.0.len())) " on other pages" } }
                button #clear.quiet.scripted type="button" { "Clear" }
            }
            (controls)
        };
        html! { div #bulk data-list=(list) data-given[is_given] { (visit.post_as("many", here, content)) } }
    }
}

/// Whether the entry is past what it was ticked for, so that trying again is no use.
fn outdates_tick(refusal: &Error) -> bool {
    use Reason::*;
    matches!(
        refusal.reason,
        NotFound | NotPending | BodyChanged | NotReconcilable | NotResubmittable
    )
}

/// `matching` is `None` where only some of the list's entries can be ticked.
pub fn select_buttons(matching: Option<i64>, has_other_pages: bool) -> Markup {
    html! {
        button #select-all.quiet.scripted type="button" { @if has_other_pages { "Select this page" } @else { "Select all" } }
        @if has_other_pages {
            // It leads to another page by the filters' form, so that it takes them as they are typed.
            button.quiet role="link" form="filters" name="select" value="all" { span {
                @match matching {
                    Some(count) if count as usize > MAX_SELECTED => { "Select the first " (grouped(MAX_SELECTED)) " that match" }
                    Some(count) => { "Select all that match" span.matching { " (" (grouped(count)) ")" } }
                    None => "Select all that match",
                }
            } }
        }
    }
}

/// Calls `act` on the ticked values, as many at a time as the service takes.
pub async fn act_on_ticked<T, Outcomes>(
    visit: &Visit,
    act: impl Fn(Vec<String>) -> Outcomes,
) -> Result<Vec<Result<T>>>
where
    Outcomes: Future<Output = Result<Vec<Result<T>>>>,
{
    let ticked = visit.form.all("entry");
    if ticked.is_empty() || ticked.len() > MAX_SELECTED {
        let most = grouped(MAX_SELECTED);
        return Err(Error::invalid(format!(
            "Select between 1 and {most} entries."
        )));
    }
    let mut outcomes = Vec::new();
    for part in ticked.chunks(MAX_ENTRIES_AT_ONCE) {
        outcomes.extend(act(part.to_vec()).await?);
    }
    Ok(outcomes)
}

/// Leads to `next`, which says what was done. `sentence` gets such words as "2 writes (pay, refund)".
pub async fn report<T>(
    visit: &Visit,
    next: &str,
    outcomes: &[Result<T>],
    sentence: impl Fn(&str) -> String,
) -> Result<Response> {
    let ticked = visit.form.all("entry").iter().zip(outcomes);
    let refusals = Vec::from_iter(
        ticked
            .clone()
            .filter_map(|(value, it)| Some((value.as_str(), it.as_ref().err()?))),
    );
    let causes = causes(visit, &refusals).await;
    let taken = Vec::from_iter(
        ticked
            .filter(|it| it.1.is_ok())
            .filter_map(|it| id_in(it.0).ok()),
    );
    if taken.is_empty() {
        // The ticks stay if any of them is still of use.
        let errors = refusals.iter().map(|(_, error)| *error);
        let reason = errors
            .min_by_key(|it| outdates_tick(it))
            .map_or(Reason::InvalidArgument, |it| it.reason);
        return Err(Error::new(
            reason,
            format!("Every selected entry was refused.\n{causes}"),
        ));
    }
    let mut which = counted(taken.len(), "write", "writes");
    if taken.len() <= MOST_NAMED
        && let Ok(entries) = visit
            .service
            .entries
            .get_many(&visit.permit()?, &taken)
            .await
    {
        let actions = Vec::from_iter(entries.iter().map(|it| it.entry.submission.action.as_str()));
        which = format!("{which} ({})", actions.join(", "));
    }
    Ok(match refusals.len() {
        0 => visit.done(next, &sentence(&which)),
        left => {
            let left = counted(left, "other was", "others were");
            visit.tell(
                Tone::Warn,
                next,
                &format!("{} {left} refused.\n{causes}", sentence(&which)),
            )
        }
    })
}

/// A line for each cause, which names the first entry that was refused for it.
async fn causes(visit: &Visit, refusals: &[(&str, &Error)]) -> String {
    let mut causes = BTreeMap::<_, Vec<_>>::new();
    for (value, error) in refusals {
        causes.entry(&error.message).or_default().push(*value);
    }
    let mut lines = Vec::new();
    for (cause, values) in causes.into_iter().take(MOST_NAMED) {
        let first = async {
            visit
                .service
                .entries
                .get(&visit.permit()?, id_in(values[0])?)
                .await
        };
        let name = first.await.map(|it| named(&it.entry.submission));
        lines.push(match (name, values.len() - 1) {
            (Err(_), _) => cause.clone(),
            (Ok(name), 0) => format!("{name}: {cause}"),
            (Ok(name), more) => format!("{name} and {} more: {cause}", grouped(more)),
        });
    }
    lines.join("\n")
}

/// A ticked value is an entry's id, and may go on with a colon and more.
pub fn id_in(value: &str) -> Result<EntryId> {
    crate::domain::ids::parse("entry", value.split(':').next().unwrap_or_default())
}
