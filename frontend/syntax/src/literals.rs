//! The values of numbers, strings and names.

use crate::ast::{ExprKind, Utf16};

pub fn number(text: &str) -> Result<ExprKind, String> {
    let radix = match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => 16,
        [b'0', b'o' | b'O', ..] => 8,
        [b'0', b'b' | b'B', ..] => 2,
        [b'0', b'0'..=b'9' | b'_', ..] => {
            return Err("a number cannot start with `0`: an octal number is written `0o17`".into());
        }
        _ => 10,
    };
    let body = if radix == 10 { text } else { &text[2..] };
    let is_digit = |at: usize| body.as_bytes().get(at).is_some_and(|&byte| char::from(byte).is_digit(radix));
    if body.match_indices('_').any(|(at, _)| at == 0 || !is_digit(at - 1) || !is_digit(at + 1)) {
        return Err("`_` may stand only between the digits of a number".into());
    }
    let digits = body.replace('_', "");
    let whole = digits.strip_suffix('n').unwrap_or(&digits);
    if !whole.is_empty() && whole.chars().all(|digit| digit.is_digit(radix)) {
        return u128::from_str_radix(whole, radix)
            .map(ExprKind::Int)
            .map_err(|_| "this integer is too large for any integer type".into());
    }
    match digits.parse() {
        Ok(value) if radix == 10 => Ok(ExprKind::Float(value)),
        _ => Err(format!("`{text}` is not a valid number")),
    }
}

/// The value of the text between the quotes of a string or template, or of a name. The error is the offset of a
/// malformed escape.
pub fn unescape(text: &str) -> Result<Utf16, usize> {
    let mut units = Vec::with_capacity(text.len());
    let mut rest = text;
    while let Some(at) = rest.find(['\\', '\r']) {
        units.extend(rest[..at].encode_utf16());
        let offset = text.len() - rest.len() + at;
        let after = &rest[at + 1..];
        rest = if rest.as_bytes()[at] == b'\r' {
            units.push(u16::from(b'\n'));
            after.strip_prefix('\n').unwrap_or(after)
        } else {
            escape(after, &mut units).ok_or(offset)?
        };
    }
    units.extend(rest.encode_utf16());
    Ok(units)
}

/// Resolves the escape whose backslash stood just before `text`, and returns what follows it.
fn escape<'a>(text: &'a str, units: &mut Utf16) -> Option<&'a str> {
    let hex = |digits: &str| {
        digits.bytes().all(|digit| digit.is_ascii_hexdigit()).then(|| u32::from_str_radix(digits, 16).ok())?
    };
    let first = text.chars().next()?;
    let rest = &text[first.len_utf8()..];
    let (code, rest) = match first {
        'n' => (0x0A, rest),
        'r' => (0x0D, rest),
        't' => (0x09, rest),
        'b' => (0x08, rest),
        'f' => (0x0C, rest),
        'v' => (0x0B, rest),
        '0' => (0, rest),
        'x' => (hex(rest.get(..2)?)?, &rest[2..]),
        'u' => match rest.strip_prefix('{') {
            Some(braced) => braced.split_once('}').and_then(|(digits, rest)| Some((hex(digits)?, rest)))?,
            None => (hex(rest.get(..4)?)?, &rest[4..]),
        },
        '\r' => return Some(rest.strip_prefix('\n').unwrap_or(rest)),
        '\n' | '\u{2028}' | '\u{2029}' => return Some(rest),
        other => (other as u32, rest),
    };
    match u16::try_from(code) {
        Ok(unit) => units.push(unit),
        Err(_) => units.extend_from_slice(char::from_u32(code)?.encode_utf16(&mut [0; 2])),
    }
    Some(rest)
}

/// A template's text as written, but for line ends.
pub fn raw(text: &str) -> Utf16 {
    text.replace("\r\n", "\n").replace('\r', "\n").encode_utf16().collect()
}
