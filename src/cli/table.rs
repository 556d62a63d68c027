//! Aligned text for people: rows under headings, or one thing's fields.

use anyhow::Result;
use clap::builder::styling::{AnsiColor, Style};
use unicode_width::UnicodeWidthStr;

use super::output;

/// With no rows, `if_empty` goes to standard error in the table's place.
pub fn rows<const N: usize>(
    headings: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
    if_empty: &str,
) -> Result<()> {
    let cell = |text: String| {
        if text.is_empty() {
            "-".to_owned()
        } else {
            output::inert(&text)
        }
    };
    let mut lines = vec![headings.map(str::to_owned)];
    lines.extend(rows.into_iter().map(|row| row.map(cell)));
    if lines.len() == 1 {
        output::note(if_empty);
        return Ok(());
    }
    let widths: [usize; N] = std::array::from_fn(|column| {
        lines
            .iter()
            .map(|line| line[column].width())
            .max()
            .unwrap_or(0)
    });
    let colour = output::wants_colour();
    let mut text = String::new();
    for (at, line) in lines.iter().enumerate() {
        for (column, cell) in line.iter().enumerate() {
            let style = match headings[column] {
                _ if !colour => Style::new(),
                _ if at == 0 => Style::new().bold(),
                "STATUS" => status_style(cell),
                _ => Style::new(),
            };
            text += &format!("{style}{cell}{style:#}");
            if column + 1 < N {
                text += &" ".repeat(widths[column] - cell.width() + 2);
            }
        }
        text.push('\n');
    }
    output::write(&text)
}

#[derive(Default)]
pub struct Fields(Vec<(&'static str, String)>);

impl Fields {
    /// An empty value is left out.
    pub fn add(&mut self, label: &'static str, value: impl AsRef<str>) -> &mut Self {
        self.add_each(
            label,
            Some(value).filter(|value| !value.as_ref().is_empty()),
        )
    }

    /// A line for each value, with the label on the first.
    pub fn add_each(
        &mut self,
        mut label: &'static str,
        values: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> &mut Self {
        for value in values {
            self.0
                .push((std::mem::take(&mut label), output::inert(value.as_ref())));
        }
        self
    }

    pub fn print(&self) -> Result<()> {
        let width = self
            .0
            .iter()
            .map(|(label, _)| label.len())
            .max()
            .unwrap_or(0);
        let colour = output::wants_colour();
        let line = |(label, value): &(&str, String)| {
            let (bold, style) = match *label {
                _ if !colour => (Style::new(), Style::new()),
                "Status" => (Style::new().bold(), status_style(value)),
                _ => (Style::new().bold(), Style::new()),
            };
            format!("{bold}{label:width$}{bold:#}  {style}{value}{style:#}\n")
        };
        output::write(&self.0.iter().map(line).collect::<String>())
    }
}

fn status_style(status: &str) -> Style {
    match status.split(' ').next() {
        Some("PENDING_APPROVAL" | "PENDING") => AnsiColor::Yellow.on_default(),
        Some("APPROVED" | "EXECUTED" | "DELIVERED" | "ACTIVE") => AnsiColor::Green.on_default(),
        Some("REJECTED" | "FAILED" | "FAILING" | "DEAD") => AnsiColor::Red.on_default(),
        _ => Style::new(),
    }
}
