//! Evaluates conditions against one write.

use std::{collections::BTreeSet, sync::Arc};

use super::{
    Amount, Answer, Condition, Unknown,
    budget::Budget,
    compare,
    expr::{Expr, Input, Loop, LoopResult},
    functions,
    pattern::Pattern,
    settle,
    value::Value,
};
use crate::domain::{body::names, policy::Write};

pub struct Evaluator<'a> {
    write: &'a Write<'a>,
    budget: Budget,
    locals: Vec<Value<'a>>,
}

impl<'a> Evaluator<'a> {
    pub fn new(write: &'a Write<'a>) -> Self {
        Self {
            write,
            budget: Budget::default(),
            locals: Vec::new(),
        }
    }

    pub fn test(&mut self, condition: &Condition) -> Answer<bool> {
        self.truth(&condition.0)
    }

    pub fn amount(&mut self, amount: &Amount) -> Answer<rust_decimal::Decimal> {
        match self.value(&amount.0)? {
            Value::Number(number) => Ok(number.exact()),
            _ => Err(Unknown),
        }
    }

    fn truth(&mut self, expr: &Expr) -> Answer<bool> {
        self.value(expr)?.as_bool()
    }

    fn pair(&mut self, [a, b]: &[Expr; 2]) -> Answer<(Value<'a>, Value<'a>)> {
        Ok((self.value(a)?, self.value(b)?))
    }

    fn values(&mut self, exprs: &[Expr]) -> Answer<Vec<Value<'a>>> {
        exprs.iter().map(|expr| self.value(expr)).collect()
    }

    fn value(&mut self, expr: &Expr) -> Answer<Value<'a>> {
        self.budget.spend(1)?;
        match expr {
            Expr::Null => Ok(Value::Null),
            Expr::Bool(value) => Ok(Value::Bool(*value)),
            Expr::Number(number) => Ok(Value::Number(*number)),
            Expr::Text(text) => Ok(Value::Text(text.clone())),
            Expr::Type(name) => Ok(Value::Type(*name)),
            Expr::List(items) => self.values(items).map(|items| Value::List(items.into())),
            Expr::Map(entries) => {
                let entries = entries
                    .iter()
                    .map(|(k, v)| Ok((self.value(k)?, self.value(v)?)));
                entries.collect::<Answer<_>>().map(Value::Map)
            }
            Expr::Input(input) => self.input(*input),
            Expr::Local(at) => self.locals.get(*at).cloned().ok_or(Unknown),
            Expr::Index(operands) => {
                let (container, key) = self.pair(operands)?;
                container.index(&key, &self.budget)
            }
            Expr::Choice(operands) => {
                let [test, then, otherwise] = operands.as_ref();
                let chosen = if self.truth(test)? { then } else { otherwise };
                self.value(chosen)
            }
            Expr::Arithmetic(operation, operands) => {
                let (a, b) = self.pair(operands)?;
                functions::arithmetic(*operation, &a, &b, &self.budget)
            }
            Expr::Call(function, args) => function.apply(&self.values(args)?, &self.budget),
            Expr::Loop(each) => self.run(each),
            _ => self.predicate(expr).map(Value::Bool),
        }
    }

    fn predicate(&mut self, expr: &Expr) -> Answer<bool> {
        match expr {
            Expr::Not(operand) => Ok(!self.truth(operand)?),
            Expr::And(operands) => settle(false, operands.iter().map(|expr| self.truth(expr))),
            Expr::Or(operands) => settle(true, operands.iter().map(|expr| self.truth(expr))),
            Expr::Has(operands) => {
                let (map, key) = self.pair(operands)?;
                map.has(&key, &self.budget)
            }
            Expr::Equal(operands) => {
                let (a, b) = self.pair(operands)?;
                compare::equal(&a, &b, &self.budget)
            }
            Expr::Order(test, operands) => {
                let (a, b) = self.pair(operands)?;
                compare::order(&a, &b, &self.budget).map(test)
            }
            Expr::In(operands) => {
                let (item, container) = self.pair(operands)?;
                compare::contains(&container, &item, &self.budget)
            }
            Expr::InSet(item, set) => is_in_set(&self.value(item)?, set, &self.budget),
            Expr::Matches(text, pattern) => is_match(&self.value(text)?, pattern, &self.budget),
            _ => Err(Unknown),
        }
    }

    fn input(&self, input: Input) -> Answer<Value<'a>> {
        let write = self.write;
        let entry = |key: &str, value: &str| {
            self.budget.spend_on_text(key.len() + value.len())?;
            Ok((Value::text(key), Value::text(value)))
        };
        Ok(match input {
            Input::Body => Value::Object(write.body.root()),
            Input::Action => Value::text(write.action),
            Input::Agent => {
                let id = entry("id", &write.agent_id.to_string())?;
                Value::Map([id, entry("name", write.agent_name)?].into())
            }
            Input::Labels => {
                let labels = write.labels.iter().map(|(key, value)| entry(key, value));
                Value::Map(labels.collect::<Answer<_>>()?)
            }
        })
    }

    fn run(&mut self, each: &Loop) -> Answer<Value<'a>> {
        let items = self.value(&each.range)?.items(&self.budget)?;
        let mut answers = items
            .iter()
            .map(|item| self.with(item, &each.test)?.as_bool());
        match &each.gives {
            LoopResult::All => settle(false, answers).map(Value::Bool),
            LoopResult::Exists => settle(true, answers).map(Value::Bool),
            LoopResult::ExistsOne => {
                let passed = answers.try_fold(0, |count, answer| Ok(count + usize::from(answer?)));
                passed.map(|count| Value::Bool(count == 1))
            }
            LoopResult::List(result) => {
                let mut list = Vec::new();
                for item in items.iter() {
                    if self.with(item, &each.test)?.as_bool()? {
                        list.push(self.with(item, result)?);
                    }
                }
                Ok(Value::List(list.into()))
            }
        }
    }

    fn with(&mut self, local: &Value<'a>, expr: &Expr) -> Answer<Value<'a>> {
        self.locals.push(local.clone());
        let value = self.value(expr);
        self.locals.pop();
        value
    }
}

fn is_in_set(item: &Value<'_>, set: &BTreeSet<Arc<str>>, budget: &Budget) -> Answer<bool> {
    budget.spend_on_text(item.as_str()?.len())?;
    let found = set.contains(item.as_str()?);
    if !found && matches!(item, Value::Name(_)) {
        for other in set {
            compare::test_text(item, other, budget, |a, b| a == b)?;
        }
    }
    Ok(found)
}

/// As with the other tests of text, a key of the body must not match in another spelling only.
fn is_match(subject: &Value<'_>, pattern: &Pattern, budget: &Budget) -> Answer<bool> {
    let found = pattern.is_match(subject.as_str()?, budget)?;
    if let (false, Value::Name(name)) = (found, subject) {
        budget.spend_on_name(name)?;
        for spelling in [name.to_lowercase(), names::fold(name)] {
            if pattern.is_match(&spelling, budget)? {
                return Err(Unknown);
            }
        }
    }
    Ok(found)
}
