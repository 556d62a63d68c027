//! Parses CEL within bounds. The parser recurses, and so does dropping its tree, so size is
//! checked on the tokens first: a stack overflow would end the process.

use cel::{
    IdedExpr,
    parser::{
        PrattParser,
        pratt_parser::{Lexer, TokenKind},
    },
};

const MAX_CONDITION_BYTES: usize = 32 * 1024;
const MAX_OPERATORS: usize = 400;
const MAX_BRACKET_LEVELS: u16 = 32;

pub fn parse(source: &str) -> Result<IdedExpr, String> {
    if source.trim().is_empty() {
        return Err("the condition is empty; leave `when` out to match every write".into());
    }
    if source.len() > MAX_CONDITION_BYTES {
        return Err("the condition is longer than the limit of 32 KiB".into());
    }
    if source.contains('\0') {
        return Err("the condition has a NUL character in it".into());
    }
    check_tokens(source)?;
    let parser = PrattParser::new()
        .max_recursion_depth(MAX_BRACKET_LEVELS)
        .enable_ident_escape_syntax(true);
    parser.parse(source).map_err(|failure| {
        let first = failure.errors.first();
        first.map_or_else(
            || "the condition is not valid CEL".to_owned(),
            |error| {
                format!(
                    "{} (at {}:{} of the condition)",
                    error.msg, error.pos.0, error.pos.1
                )
            },
        )
    })
}

fn check_tokens(source: &str) -> Result<(), String> {
    use TokenKind::*;
    let mut lexer = Lexer::new(source);
    let mut operators = 0;
    let mut previous = TokEnd;
    loop {
        let token = lexer.lex();
        match token.kind {
            TokEnd => return Ok(()),
            TokWhitespace | TokComment => continue,
            TokError => return Err(stray_text(source, token.start)),
            // These make a tree wider, not deeper.
            TokNull | TokFalse | TokTrue | TokInt | TokUint | TokFloat | TokString | TokIdent
            | TokComma | TokColon | TokRightBracket | TokRightBrace | TokRightParen => {}
            TokMinus if previous == TokComma => {}
            _ => operators += 1,
        }
        if operators > MAX_OPERATORS {
            return Err(format!(
                "the condition has more than the limit of {MAX_OPERATORS} operators; \
                 split it into several rules, or use `in` with a list"
            ));
        }
        previous = token.kind;
    }
}

fn stray_text(source: &str, offset: usize) -> String {
    let rest = &source[source.floor_char_boundary(offset)..];
    let start: String = rest.chars().take(12).collect();
    format!("the condition is not valid CEL from {start:?} on; check its quotes and operators")
}
