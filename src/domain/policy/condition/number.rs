//! Numbers in conditions: exact decimals, so that `100`, `100.0` and `1e2` are one value.

use std::cmp::Ordering;

use rust_decimal::Decimal;

use super::{Answer, Unknown};

/// Past 2^53 - 1, a backend that reads doubles sees another integer than the one written.
const MAX_SAFE_INTEGER: i64 = (1 << 53) - 1;
const MAX_TEXT_BYTES: usize = 64;

#[derive(Clone, Copy, Debug)]
pub struct Number {
    value: Decimal,
    /// CEL's `int` or `uint`, whose division drops the remainder. A body's number never is,
    /// or `101 / 2` would depend on whether it was written as `101.0`.
    is_integer_typed: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

impl Number {
    pub fn integer(value: impl Into<Decimal>) -> Self {
        Self {
            value: value.into(),
            is_integer_typed: true,
        }
    }

    fn real(value: Decimal) -> Self {
        Self {
            value,
            is_integer_typed: false,
        }
    }

    pub fn literal(value: f64) -> Option<Self> {
        let value = Decimal::from_str_exact(&value.to_string()).ok()?;
        Some(Self::real(value))
    }

    /// Reads a JSON number, unless JSON libraries would differ on its value.
    pub fn read(text: &str) -> Answer<Self> {
        if text.len() > MAX_TEXT_BYTES {
            return Err(Unknown);
        }
        let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let digits = Decimal::from_str_exact(digits).map_err(|_| Unknown)?;
        let exponent: i8 = exponent.parse().map_err(|_| Unknown)?;
        // A reader of integers that stops at the `e` takes `1000e-1` for 1000.
        if exponent < 0 && digits.abs() >= Decimal::TEN {
            return Err(Unknown);
        }
        let value = shift(digits.normalize(), exponent).ok_or(Unknown)?;
        if value.abs() > Decimal::from(MAX_SAFE_INTEGER) {
            return Err(Unknown);
        }
        Ok(Self::real(value))
    }

    pub fn exact(self) -> Decimal {
        self.value
    }

    pub fn is_whole(self) -> bool {
        self.value.fract().is_zero()
    }

    pub fn as_whole(self) -> Answer<i64> {
        let whole = i64::try_from(self.value).ok();
        whole.filter(|_| self.is_whole()).ok_or(Unknown)
    }

    pub fn truncated(self) -> Self {
        Self::integer(self.value.trunc())
    }

    pub fn as_real(self) -> Self {
        Self::real(self.value)
    }

    pub fn text(self) -> String {
        self.value.normalize().to_string()
    }

    /// Unknown where the two differ by so little that as doubles they may be equal.
    pub fn compare(self, other: Self) -> Answer<Ordering> {
        let (a, b) = (self.value, other.value);
        let order = a.cmp(&b);
        if order.is_eq() || (self.is_whole() && other.is_whole()) {
            return Ok(order);
        }
        let rounding = a.abs().max(b.abs()) / Decimal::from(1_i64 << 52);
        match a.checked_sub(b) {
            Some(gap) if gap.abs() <= rounding => Err(Unknown),
            _ => Ok(order),
        }
    }

    pub fn apply(self, operation: Arithmetic, other: Self) -> Answer<Self> {
        let (a, b) = (self.value, other.value);
        let value = match operation {
            Arithmetic::Add => a.checked_add(b),
            Arithmetic::Subtract => a.checked_sub(b),
            Arithmetic::Multiply => a.checked_mul(b),
            Arithmetic::Divide => a.checked_div(b),
            Arithmetic::Remainder => a.checked_rem(b),
        };
        // A backend that multiplies in 64 bits would wrap round here.
        let in_range = |value: &Decimal| value.abs() <= Decimal::from(i64::MAX);
        let result = Self::real(value.filter(in_range).ok_or(Unknown)?);
        let both_integers = self.is_integer_typed && other.is_integer_typed;
        Ok(if both_integers {
            result.truncated()
        } else {
            result
        })
    }
}

/// `digits` times ten to the `exponent`, if a decimal holds that exactly.
fn shift(digits: Decimal, exponent: i8) -> Option<Decimal> {
    let scale = i64::from(digits.scale()) - i64::from(exponent);
    let zeros = 10_i128.checked_pow((-scale).max(0) as u32)?;
    let mantissa = digits.mantissa().checked_mul(zeros)?;
    Decimal::try_from_i128_with_scale(mantissa, scale.max(0) as u32).ok()
}
