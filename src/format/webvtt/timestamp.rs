//! Timestamps (6.3).

use crate::base::clock::Clock;
use crate::base::limits::MAX_MILLIS;

/// The spelling of timestamps that we make: `00:00:01.000`.
pub(crate) const USUAL_HOUR_DIGITS: u8 = 2;

/// A time, and how it was spelt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Timestamp {
    pub(crate) millis: i64,
    /// The width to which the hours are padded; zero if they are left out when they can be.
    pub(crate) hour_digits: u8,
}

impl Timestamp {
    pub(crate) fn new(millis: i64) -> Self {
        Self { millis, hour_digits: USUAL_HOUR_DIGITS }
    }

    /// "Collect a WebVTT timestamp": the timestamp that `text` starts with, and the rest.
    pub(crate) fn collect(text: &str) -> Option<(Self, &str)> {
        let bytes = text.as_bytes();
        let lead = bytes.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let (hours, clock, hour_digits) = match bytes[lead..] {
            [b':', _, _, b':', ..] if lead > 0 => {
                let is_padded = lead == 1 || bytes[0] == b'0';
                let width = if is_padded { lead.min(16) as u8 } else { USUAL_HOUR_DIGITS };
                (number(&bytes[..lead])?, lead + 1, width)
            }
            _ => (0, 0, 0),
        };
        let [m1, m2, b':', s1, s2, b'.', f1, f2, f3, ref rest @ ..] = bytes[clock..] else {
            return None;
        };
        let (minutes, seconds) = (number(&[m1, m2])?, number(&[s1, s2])?);
        if minutes > 59 || seconds > 59 || rest.first().is_some_and(u8::is_ascii_digit) {
            return None;
        }
        let within_hour = (minutes * 60 + seconds) * 1000 + number(&[f1, f2, f3])?;
        let millis = hours.checked_mul(3_600_000)?.checked_add(within_hour)?;
        let rest = &text[text.len() - rest.len()..];
        (millis <= MAX_MILLIS).then_some((Self { millis, hour_digits }, rest))
    }

    /// A timestamp with nothing after it.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        Self::collect(text).filter(|(_, rest)| rest.is_empty()).map(|(timestamp, _)| timestamp)
    }

    pub(crate) fn clock(self) -> Clock {
        Clock::new(self.millis, self.hour_digits, b'.')
    }
}

fn number(digits: &[u8]) -> Option<i64> {
    digits.iter().try_fold(0_i64, |value, digit| {
        value.checked_mul(10)?.checked_add(char::from(*digit).to_digit(10)?.into())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn valid_timestamps_are_written_back_as_they_were() {
        for (text, millis) in [
            ("59:59.999", 3_599_999),
            ("1:00:00.001", 3_600_001),
            ("001:00:00.000", 3_600_000),
            ("60:00:01.000", 216_001_000),
            ("266:18:35.679", 958_715_679),
        ] {
            let timestamp = Timestamp::parse(text).unwrap();
            assert_eq!((timestamp.millis, timestamp.clock().as_str()), (millis, text));
        }
    }

    #[test]
    fn fields_must_have_their_exact_width_and_range() {
        for text in [
            "",
            "60:00.000",
            "0:00.000",
            "00:60.000",
            "00:60:00.000",
            "00:00.00",
            "00:00.0000",
            "00:00,000",
            ":00:00.000",
            "00:é:00.000",
            "99999999999999999999:00:00.000",
        ] {
            assert_eq!(Timestamp::collect(text), None, "{text}");
        }
    }
}
