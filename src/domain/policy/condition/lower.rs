//! Turns CEL's syntax tree into an [`Expr`], refusing whatever could never be evaluated.

use std::cmp::Ordering;

use cel::{
    IdedExpr,
    common::ast::{
        CallExpr, ComprehensionExpr, EntryExpr, Expr as Cel, LiteralValue, MapExpr, SelectExpr,
        operators as op,
    },
};

use super::{
    expr::{Expr, Input, Loop, LoopResult},
    functions::Function,
    number::{Arithmetic, Number},
    pattern::{Pattern, PatternAllowance},
};

/// Bounds the recursion here and in evaluation.
const MAX_DEPTH: usize = 48;

type Lowered<T = Expr> = Result<T, String>;

pub fn lower(tree: &IdedExpr, patterns: &mut PatternAllowance) -> Lowered {
    let mut lowering = Lowering {
        patterns,
        locals: Vec::new(),
        depth: 0,
    };
    lowering.expr(tree)
}

struct Lowering<'a> {
    patterns: &'a mut PatternAllowance,
    locals: Vec<&'a str>,
    depth: usize,
}

impl<'a> Lowering<'a> {
    fn expr(&mut self, tree: &'a IdedExpr) -> Lowered {
        if self.depth == MAX_DEPTH {
            return Err(format!(
                "the condition is nested deeper than the limit of {MAX_DEPTH} operations"
            ));
        }
        self.depth += 1;
        let expr = match &tree.expr {
            Cel::Literal(value) => literal(value),
            Cel::Ident(name) => self.variable(name),
            Cel::Select(select) => self.select(select),
            Cel::List(list) => self.each(&list.elements).map(Expr::List),
            Cel::Map(map) => self.map(map),
            Cel::Call(call) => self.call(call),
            Cel::Comprehension(each) => self.comprehension(each),
            Cel::Struct(_) | Cel::Unspecified => Err(unsupported("a message literal")),
        };
        self.depth -= 1;
        expr
    }

    fn each(&mut self, trees: impl IntoIterator<Item = &'a IdedExpr>) -> Lowered<Vec<Expr>> {
        trees.into_iter().map(|tree| self.expr(tree)).collect()
    }

    fn variable(&self, name: &str) -> Lowered {
        let local = self.locals.iter().rposition(|local| *local == name);
        local
            .map(Expr::Local)
            .or_else(|| name.parse().ok().map(Expr::Input))
            .or_else(|| name.parse().ok().map(Expr::Type))
            .ok_or_else(|| {
                format!(
                    "unknown variable `{name}`; a condition can use `body`, `action`, `agent` \
                     and `labels`, and text goes in quotes"
                )
            })
    }

    fn select(&mut self, select: &'a SelectExpr) -> Lowered {
        let field = select.field.as_str();
        let operands = Box::new([self.expr(&select.operand)?, Expr::Text(field.into())]);
        match operands[0] {
            Expr::Input(Input::Agent) if !matches!(field, "id" | "name") => {
                Err(format!("`agent` has `id` and `name`, but no `{field}`"))
            }
            Expr::Input(Input::Action) => Err(format!("`action` is a string and has no `{field}`")),
            _ if select.test => Ok(Expr::Has(operands)),
            _ => Ok(Expr::Index(operands)),
        }
    }

    fn map(&mut self, map: &'a MapExpr) -> Lowered {
        let entries = map.entries.iter().map(|entry| match &entry.expr {
            EntryExpr::MapEntry(entry) => Ok((self.expr(&entry.key)?, self.expr(&entry.value)?)),
            EntryExpr::StructField(_) => Err(unsupported("a message literal")),
        });
        entries.collect::<Lowered<_>>().map(Expr::Map)
    }

    fn call(&mut self, call: &'a CallExpr) -> Lowered {
        let args = self.each(call.target.as_deref().into_iter().chain(&call.args))?;
        apply(&call.func_name, args, self.patterns)
    }

    /// The parser has expanded each macro into a fold; the fold's step tells which it was.
    fn comprehension(&mut self, each: &'a ComprehensionExpr) -> Lowered {
        let range = self.expr(&each.iter_range)?;
        self.locals.push(&each.iter_var);
        let step = &each.loop_step;
        let (test, gives) = match as_call(step) {
            Some((op::LOGICAL_AND, [_, test])) => (self.expr(test)?, LoopResult::All),
            Some((op::LOGICAL_OR, [_, test])) => (self.expr(test)?, LoopResult::Exists),
            Some((op::CONDITIONAL, [test, then, _])) => (self.expr(test)?, self.added(then)?),
            _ => (Expr::Bool(true), self.added(step)?),
        };
        self.locals.pop();
        Ok(Expr::Loop(Box::new(Loop { range, test, gives })))
    }

    /// A step adds either a list of one item or, to count, the number 1.
    fn added(&mut self, step: &'a IdedExpr) -> Lowered<LoopResult> {
        match as_call(step).and_then(|(_, args)| Some(&args.get(1)?.expr)) {
            Some(Cel::List(list)) if list.elements.len() == 1 => {
                self.expr(&list.elements[0]).map(LoopResult::List)
            }
            Some(Cel::Literal(_)) => Ok(LoopResult::ExistsOne),
            _ => Err(unsupported("this macro")),
        }
    }
}

fn as_call(tree: &IdedExpr) -> Option<(&str, &[IdedExpr])> {
    match &tree.expr {
        Cel::Call(call) => Some((&call.func_name, &call.args)),
        _ => None,
    }
}

fn literal(value: &LiteralValue) -> Lowered {
    Ok(match value {
        LiteralValue::Null => Expr::Null,
        LiteralValue::Boolean(value) => Expr::Bool(*value.inner()),
        LiteralValue::String(value) => Expr::Text(value.inner().into()),
        LiteralValue::Int(value) => Expr::Number(Number::integer(*value.inner())),
        LiteralValue::UInt(value) => Expr::Number(Number::integer(*value.inner())),
        LiteralValue::Double(value) => Number::literal(*value.inner())
            .map(Expr::Number)
            .ok_or_else(|| unsupported("a number of more than 28 digits"))?,
        LiteralValue::Bytes(_) => return Err(unsupported("a bytes literal")),
    })
}

fn apply(name: &str, mut args: Vec<Expr>, patterns: &mut PatternAllowance) -> Lowered {
    let order = |test, args| exactly(name, args).map(|pair| Expr::Order(test, pair));
    let arithmetic = |kind, args| exactly(name, args).map(|pair| Expr::Arithmetic(kind, pair));
    let not = |operand| Expr::Not(Box::new(operand));
    match name {
        op::LOGICAL_AND => exactly(name, args).map(Expr::And),
        op::LOGICAL_OR => exactly(name, args).map(Expr::Or),
        op::LOGICAL_NOT => exactly(name, args).map(|one| {
            let [operand] = *one;
            not(operand)
        }),
        op::CONDITIONAL => exactly(name, args).map(Expr::Choice),
        op::INDEX => exactly(name, args).map(Expr::Index),
        op::EQUALS => exactly(name, args).map(Expr::Equal),
        op::NOT_EQUALS => exactly(name, args).map(Expr::Equal).map(not),
        op::LESS => order(Ordering::is_lt, args),
        op::LESS_EQUALS => order(Ordering::is_le, args),
        op::GREATER => order(Ordering::is_gt, args),
        op::GREATER_EQUALS => order(Ordering::is_ge, args),
        op::IN => exactly(name, args).map(|pair| membership(*pair)),
        op::ADD => arithmetic(Arithmetic::Add, args),
        op::SUBSTRACT => arithmetic(Arithmetic::Subtract, args),
        op::MULTIPLY => arithmetic(Arithmetic::Multiply, args),
        op::DIVIDE => arithmetic(Arithmetic::Divide, args),
        op::MODULO => arithmetic(Arithmetic::Remainder, args),
        op::NEGATE => {
            args.insert(0, Expr::Number(Number::integer(0)));
            arithmetic(Arithmetic::Subtract, args)
        }
        "matches" => match *exactly(name, args)? {
            [text, Expr::Text(source)] => {
                let pattern = Pattern::compile(&source, patterns)?;
                Ok(Expr::Matches(Box::new(text), Box::new(pattern)))
            }
            _ => Err("`matches` takes its pattern as a literal string".into()),
        },
        _ => Function::call(name, args),
    }
}

fn membership([item, list]: [Expr; 2]) -> Expr {
    let text = |expr: &Expr| match expr {
        Expr::Text(text) => Some(text.clone()),
        _ => None,
    };
    if let Expr::List(items) = &list
        && !items.is_empty()
        && let Some(set) = items.iter().map(text).collect()
    {
        return Expr::InSet(Box::new(item), set);
    }
    Expr::In(Box::new([item, list]))
}

fn exactly<const N: usize>(name: &str, args: Vec<Expr>) -> Lowered<Box<[Expr; N]>> {
    let wrong = |_| format!("`{name}` has the wrong number of arguments");
    args.try_into().map_err(wrong)
}

fn unsupported(what: &str) -> String {
    format!("{what} is not supported in a condition")
}
