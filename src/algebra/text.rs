//! Four-part numbers as people type and paste them.

use std::fmt;
use std::str::FromStr;

use winnow::Parser;
use winnow::ascii::{float, space0};
use winnow::combinator::{alt, delimited, opt, preceded, repeat};
use winnow::error::EmptyError;
use winnow::token::one_of;

use super::{Number, Part};
use crate::settings::{Kind, Node, value, visitor, with_serde};
use crate::support::numerals::{parse_color, parse_list, refusal, tidy};
use crate::{FractalError, Result};
use serde::de::{Error, SeqAccess};

/// `0.8i`, `0.8*i`, `i` or `0.8`.
fn term(input: &mut &str) -> Result<(f64, Part), EmptyError> {
    let unit = || alt(('i'.value(Part::I), 'j'.value(Part::J), 'k'.value(Part::K)));
    let unit_after_size = opt(preceded((space0, opt('*'), space0), unit()));
    alt(((float, unit_after_size.map(|unit| unit.unwrap_or(Part::R))), unit().map(|unit| (1.0, unit))))
        .parse_next(input)
}

/// A sum of terms, such as `0.6 - 0.8i`.
fn sum(input: &mut &str) -> Result<Number, EmptyError> {
    let sign =
        || delimited(space0, one_of(['+', '-']), space0).map(|sign| if sign == '-' { -1.0 } else { 1.0 });
    let first = (opt(sign()).map(|sign| sign.unwrap_or(1.0)), term).parse_next(input)?;
    let others: Vec<_> = repeat(0.., (sign(), term)).parse_next(input)?;
    let mut number = Number::ZERO;
    for (sign, (size, part)) in [first].into_iter().chain(others) {
        number[part] += sign * size;
    }
    Ok(number)
}

/// Reads `a,b,c,d`, where missing parts are 0, or a sum such as `0.6+0.8i`.
impl FromStr for Number {
    type Err = FractalError;

    fn from_str(text: &str) -> Result<Self> {
        let plain = tidy(text);
        let malformed = || {
            let reason =
                "is not a number; write up to four parts as 0.6,0.8,0,0 or 0.6+0.8i, with decimal points";
            refusal(text, reason)
        };
        if !plain.contains([',', ';']) {
            let number = sum.parse(&plain).map_err(|_| malformed())?;
            let is_finite = number.0.iter().all(|part| part.is_finite());
            return (is_finite.then_some(number)).ok_or_else(|| refusal(text, "is not a finite number"));
        }
        if plain.contains(['i', 'j', 'k']) {
            return Err(malformed());
        }
        let parts = parse_list(text)?;
        let mut number = Self::ZERO;
        (number.0.get_mut(..parts.len()).ok_or_else(malformed)?).copy_from_slice(&parts);
        Ok(number)
    }
}

/// Writes the sum form, which [`FromStr`] reads back exactly.
impl fmt::Display for Number {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}", self[Part::R])?;
        for part in [Part::I, Part::J, Part::K] {
            if self[part] != 0.0 {
                write!(formatter, "{:+}{part}", self[part])?;
            }
        }
        Ok(())
    }
}

value! { Number = Self::ZERO, Kind::Numbers(4);
    write |number| match number.0.iter().rposition(|&part| part != 0.0) {
        None | Some(0) => Node::Number(number.0[0]),
        Some(last) => Node::numbers(&number.0[..=last]),
    };
    read |source| source.deserialize_any(Parts);
    parse |text| text.parse();
    numbers |number| number.0, |parts| Self(parts);
}

with_serde!(Number);

visitor!(Parts -> Number, "a number, up to four in brackets, or text such as \"0.6+0.8i\"", 'de, {
    fn visit_f64<E>(self, real: f64) -> Result<Number, E> {
        Ok(real.into())
    }

    fn visit_i64<E>(self, real: i64) -> Result<Number, E> {
        Ok((real as f64).into())
    }

    fn visit_u64<E>(self, real: u64) -> Result<Number, E> {
        Ok((real as f64).into())
    }

    /// A key's value may be a colour.
    fn visit_str<E: Error>(self, text: &str) -> Result<Number, E> {
        let color = |[red, green, blue]: [u8; 3]| Number::new(red.into(), green.into(), blue.into(), 0.0);
        if text.starts_with('#') { parse_color(text).map(color) } else { text.parse() }.map_err(E::custom)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut parts: A) -> Result<Number, A::Error> {
        let (mut number, mut count) = (Number::ZERO, 0);
        while let Some(part) = parts.next_element()? {
            *number.0.get_mut(count).ok_or_else(|| Error::custom("a number has at most four parts; use decimal points"))? = part;
            count += 1;
        }
        Ok(number)
    }
});

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::numerals::parse_real;

    #[test]
    fn every_spelling_gives_the_same_number() {
        for text in [
            "-0.2,0.6,0.2,0.2",
            "(−0.2, 0.6, 0.2, 0.2)",
            " [ –0.2,\u{a0}0.6, .2, 2e-1 ] ",
            "-0,2; 0,6; 0,2; 0,2",
            "-0.2+0.6i+0.2j+0.2k",
            "− 0.2 + 0.6 I + 0.2*j + 0.2k",
            "0.2k+0.2j+0.6i-0.2",
        ] {
            assert_eq!(text.parse(), Ok(Number::new(-0.2, 0.6, 0.2, 0.2)), "{text}");
        }
        assert_eq!("0.3,0.6".parse(), Ok(Number::from([0.3, 0.6])));
        assert_eq!("-i".parse(), Ok(Number::from([0.0, -1.0])));
    }

    #[test]
    fn malformed_numbers_are_refused() {
        for text in [
            "",
            "1,2,3,4,5",
            "1,,2",
            "1,",
            "0.3 0.5",
            "nan",
            "inf",
            "1e999",
            "1,nan",
            "1+",
            "2x",
            "0,6+0,8i",
            "(1,2",
        ] {
            assert!(text.parse::<Number>().is_err(), "{text}");
        }
    }

    #[test]
    fn a_decimal_comma_is_read_unless_it_could_group_thousands() {
        assert_eq!(parse_real("0,5"), Ok(0.5));
        assert_eq!(parse_real("−0,125"), Ok(-0.125));
        assert_eq!(parse_real("22,5"), Ok(22.5));
        let message = parse_real("1,000").unwrap_err().to_string();
        assert!(message.contains("decimal comma"), "{message}");
        assert!(parse_real("1,2,3").is_err());
    }
}
