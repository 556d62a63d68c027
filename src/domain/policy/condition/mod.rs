//! A rule's `when`. The cel crate parses it, and this module evaluates it.
//!
//! The crate's own interpreter has no cost limit, and it answers where a policy must not:
//! to it `"500" == 500` is false and `{"Count": 500}` has no `count`.

mod budget;
mod compare;
mod evaluate;
mod expr;
mod functions;
mod implication;
mod lower;
mod number;
mod pattern;
mod re2;
mod syntax;
#[cfg(test)]
mod tests;
mod value;

pub use evaluate::Evaluator;
pub use implication::Claim;
pub use pattern::PatternAllowance;

#[derive(Debug)]
pub struct Condition(expr::Expr);

impl Condition {
    /// The error says what is wrong, as a clause.
    pub fn compile(source: &str, patterns: &mut PatternAllowance) -> Result<Self, String> {
        let expr = lower::lower(&syntax::parse(source)?, patterns)?;
        if !expr.may_be_boolean() {
            return Err("a condition must be true or false, such as `body.count > 100`".into());
        }
        Ok(Self(expr))
    }
}

/// An expression that gives a number, such as a budget's `sum`.
#[derive(Debug)]
pub struct Amount(expr::Expr);

impl Amount {
    pub fn compile(source: &str, patterns: &mut PatternAllowance) -> Result<Self, String> {
        let expr = lower::lower(&syntax::parse(source)?, patterns)?;
        if !expr.may_be_number() {
            return Err("a sum must be a number, such as `body.count`".into());
        }
        Ok(Self(expr))
    }
}

/// There is no one answer: something is missing, of the wrong type, open to two readings or too
/// costly to work out. It carries no detail, so that nothing of the body can escape in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unknown;

type Answer<T> = Result<T, Unknown>;

/// `||` where `decisive` is true and `&&` where it is false. As in CEL, one decisive answer
/// outweighs any unknown ones, in whatever order they come.
fn settle(decisive: bool, answers: impl Iterator<Item = Answer<bool>>) -> Answer<bool> {
    let mut otherwise = Ok(!decisive);
    for answer in answers {
        match answer {
            Ok(answer) if answer == decisive => return Ok(decisive),
            Ok(_) => {}
            Err(Unknown) => otherwise = Err(Unknown),
        }
    }
    otherwise
}
