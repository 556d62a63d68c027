//! Whether one condition holds wherever another does, as far as their form shows it.

use std::{cell::Cell, cmp::Ordering, collections::BTreeSet, sync::Arc};

use super::{Condition, expr::Expr, number::Number};

const MAX_STEPS: usize = 200;

/// A condition, with only what can be compared. A subject is the same wherever it reads the same.
pub enum Claim {
    All(Vec<Claim>),
    Any(Vec<Claim>),
    /// The subject's order against the number is one that is accepted: less, equal or greater.
    Bound(String, [bool; 3], Number),
    OneOf(String, BTreeSet<Arc<str>>),
    Plain(String),
    Opaque,
}

impl Condition {
    pub fn claim(&self) -> Claim {
        Claim::of(&self.0)
    }
}

impl Claim {
    fn of(expr: &Expr) -> Self {
        use Ordering::*;
        let both = |pair: &[Expr; 2]| Vec::from_iter(pair.iter().map(Self::of));
        let claim = match expr {
            Expr::Bool(true) => Some(Self::All(Vec::new())),
            Expr::And(pair) => Some(Self::All(both(pair))),
            Expr::Or(pair) => Some(Self::Any(both(pair))),
            Expr::Order(test, pair) => Self::bound(pair, [Less, Equal, Greater].map(test)),
            Expr::Equal(pair) => match &**pair {
                [field, Expr::Text(text)] | [Expr::Text(text), field] => {
                    subject(field).map(|field| Self::OneOf(field, [text.clone()].into()))
                }
                _ => Self::bound(pair, [false, true, false]),
            },
            Expr::InSet(field, texts) => {
                subject(field).map(|field| Self::OneOf(field, texts.clone()))
            }
            Expr::Not(inner) => match Self::of(inner) {
                Self::Bound(field, accepted, number) => {
                    Some(Self::Bound(field, accepted.map(|it| !it), number))
                }
                _ => None,
            },
            _ => None,
        };
        claim
            .or_else(|| subject(expr).map(Self::Plain))
            .unwrap_or(Self::Opaque)
    }

    fn bound(pair: &[Expr; 2], [less, equal, greater]: [bool; 3]) -> Option<Self> {
        match pair {
            [field, Expr::Number(number)] => Some(Self::Bound(
                subject(field)?,
                [less, equal, greater],
                *number,
            )),
            [Expr::Number(number), field] => Some(Self::Bound(
                subject(field)?,
                [greater, equal, less],
                *number,
            )),
            _ => None,
        }
    }

    /// False also where it cannot tell.
    pub fn implies(&self, other: &Self) -> bool {
        self.implies_within(other, &Cell::new(MAX_STEPS))
    }

    fn implies_within(&self, other: &Self, steps: &Cell<usize>) -> bool {
        if steps.replace(steps.get().saturating_sub(1)) == 0 {
            return false;
        }
        match (self, other) {
            (Self::Any(ways), _) => ways.iter().all(|it| it.implies_within(other, steps)),
            (_, Self::All(needs)) => needs.iter().all(|it| self.implies_within(it, steps)),
            (Self::All(given), _) if given.iter().any(|it| it.implies_within(other, steps)) => true,
            (_, Self::Any(ways)) => ways.iter().any(|it| self.implies_within(it, steps)),
            (Self::Plain(one), Self::Plain(other)) => one == other,
            (Self::OneOf(a, fewer), Self::OneOf(b, more)) => a == b && fewer.is_subset(more),
            (Self::Bound(a, ours, x), Self::Bound(b, theirs, y)) if a == b => {
                // Every way in which a value can lie against the two numbers.
                let places: &[(usize, usize)] = match x.compare(*y) {
                    Ok(Ordering::Less) => &[(0, 0), (1, 0), (2, 0), (2, 1), (2, 2)],
                    Ok(Ordering::Equal) => &[(0, 0), (1, 1), (2, 2)],
                    Ok(Ordering::Greater) => &[(0, 0), (0, 1), (0, 2), (1, 2), (2, 2)],
                    Err(_) => return false,
                };
                places.iter().all(|&(x, y)| !ours[x] || theirs[y])
            }
            _ => false,
        }
    }
}

/// The same text for the same expression, if it is one of the simple kinds.
fn subject(expr: &Expr) -> Option<String> {
    let applied = |name: &str, operands: &[Expr]| {
        let operands = operands.iter().map(subject).collect::<Option<Vec<_>>>()?;
        Some(format!("{name}({})", operands.join(", ")))
    };
    match expr {
        Expr::Null | Expr::Bool(_) | Expr::Number(_) | Expr::Text(_) | Expr::Input(_) => {
            Some(format!("{expr:?}"))
        }
        Expr::Index(pair) => applied("index", &**pair),
        Expr::Has(pair) => applied("has", &**pair),
        Expr::Equal(pair) => applied("equal", &**pair),
        Expr::Not(inner) => applied("not", std::slice::from_ref(inner)),
        Expr::Arithmetic(operation, pair) => applied(&format!("{operation:?}"), &**pair),
        Expr::Call(function, operands) => applied(&format!("{function:?}"), operands),
        _ => None,
    }
}
