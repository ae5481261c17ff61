//! Milliseconds written as `HH:MM:SS.mmm`, without allocating.

const CAPACITY: usize = 32;

/// A written time, filled from its last digit backwards.
pub(crate) struct Clock {
    buffer: [u8; CAPACITY],
    start: usize,
}

impl Clock {
    /// Hours are padded to `hour_digits`; with none, they are left out while they are zero.
    /// `mark` stands before the milliseconds.
    #[inline]
    pub(crate) fn new(millis: i64, hour_digits: u8, mark: u8) -> Self {
        let mut clock = Self { buffer: [0; CAPACITY], start: CAPACITY };
        let magnitude = millis.unsigned_abs();
        let (hours, rest) = (magnitude / 3_600_000, (magnitude % 3_600_000) as u32);
        let (minutes, seconds, fraction) = (rest / 60_000, rest / 1000 % 60, rest % 1000);
        let digit = |value: u32| b'0' + (value % 10) as u8;
        #[rustfmt::skip]
        let end = [
            digit(minutes / 10), digit(minutes), b':', digit(seconds / 10), digit(seconds), mark,
            digit(fraction / 100), digit(fraction / 10), digit(fraction),
        ];
        clock.start -= end.len();
        clock.buffer[CAPACITY - end.len()..].copy_from_slice(&end);
        if hours > 0 || hour_digits > 0 {
            let least = if hour_digits == 0 { 2 } else { hour_digits.min(16).into() };
            clock.prepend(b':');
            clock.prepend_digits(hours, least.max(hours.max(1).ilog10() + 1));
        }
        if millis < 0 {
            clock.prepend(b'-');
        }
        clock
    }

    pub(crate) fn as_bytes(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    pub(crate) fn as_str(&self) -> &str {
        str::from_utf8(self.as_bytes()).unwrap_or_default()
    }

    fn prepend(&mut self, byte: u8) {
        self.start -= 1;
        self.buffer[self.start] = byte;
    }

    fn prepend_digits(&mut self, mut value: u64, count: u32) {
        for _ in 0..count {
            self.prepend(b'0' + (value % 10) as u8);
            value /= 10;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn writes_each_spelling() {
        for (millis, hour_digits, mark, expected) in [
            (3_723_004, 2, b',', "01:02:03,004"),
            (3_723_004, 1, b'.', "1:02:03.004"),
            (3_723_004, 0, b'.', "01:02:03.004"),
            (-650, 0, b'.', "-00:00.650"),
            (360_000_000, 2, b'.', "100:00:00.000"),
            (i64::MIN, 255, b'.', "-0002562047788015:12:55.808"),
        ] {
            assert_eq!(Clock::new(millis, hour_digits, mark).as_str(), expected);
        }
    }
}
