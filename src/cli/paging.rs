//! Gathers a list from its pages.

use anyhow::Result;

use super::output;

const PAGE_SIZE: usize = 500;

#[derive(clap::Args)]
pub struct Limit {
    /// List at most this many
    #[arg(long, value_name = "N", default_value = "50")]
    limit: std::num::NonZeroUsize,

    /// List them all
    #[arg(long, conflicts_with = "limit")]
    all: bool,
}

impl Limit {
    /// `page` takes a size and a token. Both it and this return items and the next token.
    pub async fn gather<T>(
        &self,
        page: impl AsyncFnMut(i32, String) -> Result<(Vec<T>, String)>,
    ) -> Result<(Vec<T>, String)> {
        let limit = if self.all {
            usize::MAX
        } else {
            self.limit.get()
        };
        let (items, token) = gather(limit, page).await?;
        if !token.is_empty() {
            output::note(&format!(
                "There are more than these {limit}. Use --limit or --all."
            ));
        }
        Ok((items, token))
    }
}

pub async fn all<T>(
    page: impl AsyncFnMut(i32, String) -> Result<(Vec<T>, String)>,
) -> Result<Vec<T>> {
    Ok(gather(usize::MAX, page).await?.0)
}

async fn gather<T>(
    limit: usize,
    mut page: impl AsyncFnMut(i32, String) -> Result<(Vec<T>, String)>,
) -> Result<(Vec<T>, String)> {
    let (mut items, mut token) = (Vec::new(), String::new());
    loop {
        let (more, next) = page(PAGE_SIZE.min(limit - items.len()) as i32, token).await?;
        items.extend(more);
        if next.is_empty() || items.len() >= limit {
            return Ok((items, next));
        }
        token = next;
    }
}
