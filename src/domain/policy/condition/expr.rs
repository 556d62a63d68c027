//! A condition whose names are all known to exist.

use std::{collections::BTreeSet, sync::Arc};

use super::{
    functions::Function,
    number::{Arithmetic, Number},
    pattern::Pattern,
    value::Type,
};

#[derive(Debug)]
pub enum Expr {
    Null,
    Bool(bool),
    Number(Number),
    Text(Arc<str>),
    Type(Type),
    List(Vec<Expr>),
    Map(Vec<(Expr, Expr)>),
    Input(Input),
    /// A loop's variable, by how many loops lie outside that one.
    Local(usize),
    Index(Box<[Expr; 2]>),
    Has(Box<[Expr; 2]>),
    Not(Box<Expr>),
    And(Box<[Expr; 2]>),
    Or(Box<[Expr; 2]>),
    Choice(Box<[Expr; 3]>),
    Equal(Box<[Expr; 2]>),
    /// True when the order of the two passes the test.
    Order(fn(std::cmp::Ordering) -> bool, Box<[Expr; 2]>),
    In(Box<[Expr; 2]>),
    /// `in` with a list of literal strings, which costs little however long the list is.
    InSet(Box<Expr>, BTreeSet<Arc<str>>),
    Arithmetic(Arithmetic, Box<[Expr; 2]>),
    Matches(Box<Expr>, Box<Pattern>),
    Call(Function, Vec<Expr>),
    Loop(Box<Loop>),
}

#[derive(Clone, Copy, Debug, strum::EnumString)]
#[strum(serialize_all = "lowercase")]
pub enum Input {
    Body,
    Action,
    Agent,
    Labels,
}

#[derive(Debug)]
pub struct Loop {
    pub range: Expr,
    pub test: Expr,
    pub gives: LoopResult,
}

#[derive(Debug)]
pub enum LoopResult {
    All,
    Exists,
    ExistsOne,
    /// The expression's value for each item that passes the test.
    List(Expr),
}

impl Expr {
    pub fn may_be_number(&self) -> bool {
        matches!(
            self,
            Self::Number(_)
                | Self::Index(_)
                | Self::Choice(_)
                | Self::Arithmetic(..)
                | Self::Call(..)
        )
    }

    pub fn may_be_boolean(&self) -> bool {
        match self {
            Self::Null
            | Self::Number(_)
            | Self::Text(_)
            | Self::Type(_)
            | Self::List(_)
            | Self::Map(_)
            | Self::Input(_)
            | Self::Arithmetic(..) => false,
            Self::Index(operands) => {
                !matches!(operands[0], Self::Input(Input::Agent | Input::Labels))
            }
            Self::Not(operand) => operand.may_be_boolean(),
            Self::And(operands) | Self::Or(operands) => operands.iter().all(Self::may_be_boolean),
            Self::Choice(operands) => operands.iter().all(Self::may_be_boolean),
            Self::Call(function, _) => function.may_give_boolean(),
            Self::Loop(each) => !matches!(each.gives, LoopResult::List(_)),
            _ => true,
        }
    }
}
