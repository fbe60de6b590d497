//! Reads enough of a certificate's encoding to describe it. Judging it is left to rustls.

/// One value: its tag, and the bytes inside.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Element<'a> {
    pub tag: u8,
    pub content: &'a [u8],
}

/// The values one after another, up to the first that is malformed.
pub fn elements(mut bytes: &[u8]) -> impl Iterator<Item = Element<'_>> {
    std::iter::from_fn(move || {
        let (tag, first) = (*bytes.split_off_first()?, *bytes.split_off_first()?);
        let length = match first {
            ..=0x7F => first.into(),
            0x81..=0x84 => {
                bytes.split_off(..usize::from(first & 7))?.iter().fold(0, |sum, it| sum << 8 | usize::from(*it))
            }
            _ => return None,
        };
        Some(Element { tag, content: bytes.split_off(..length)? })
    })
}

impl<'a> Element<'a> {
    pub fn children(self) -> impl Iterator<Item = Element<'a>> {
        elements(self.content)
    }

    /// An object identifier with dots.
    pub fn identifier(self) -> String {
        let digits = self.content.split_inclusive(|byte| byte & 0x80 == 0);
        let mut numbers = digits.map(|digits| digits.iter().fold(0u128, |sum, it| sum << 7 | u128::from(it & 0x7F)));
        let both = numbers.next().unwrap_or(0);
        let first = (both / 40).min(2);
        numbers.fold(format!("{first}.{}", both - first * 40), |text, number| format!("{text}.{number}"))
    }

    pub fn text(self) -> String {
        const TELETEX: u8 = 0x14;
        const UTF16: u8 = 0x1E;
        match self.tag {
            TELETEX => self.content.iter().copied().map(char::from).collect(),
            UTF16 => {
                let units: Vec<u16> = self.content.as_chunks().0.iter().copied().map(u16::from_be_bytes).collect();
                String::from_utf16_lossy(&units)
            }
            _ => String::from_utf8_lossy(self.content).into_owned(),
        }
    }

    fn time(self) -> Option<Time> {
        let pair = |digits: &[u8]| str::from_utf8(digits).ok()?.parse().ok();
        let pairs: Vec<i64> = self.content.strip_suffix(b"Z")?.chunks(2).map(pair).collect::<Option<_>>()?;
        let (year, rest) = match pairs[..] {
            [year, ref rest @ ..] if rest.len() == 5 => (year + if year < 50 { 2000 } else { 1900 }, rest),
            [century, year, ref rest @ ..] => (century * 100 + year, rest),
            _ => return None,
        };
        let [month @ 1..=12, day, hour, minute, second] = *rest else { return None };
        Some(Time { year, month, day, clock: [hour, minute, second] })
    }
}

pub struct Time {
    year: i64,
    month: i64,
    day: i64,
    clock: [i64; 3],
}

impl Time {
    /// Since 1970.
    pub fn seconds(&self) -> i64 {
        // A year that starts in March has its leap day last.
        let (year, month) = (self.year - i64::from(self.month < 3), (self.month + 9) % 12);
        let days = year * 365 + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + self.day - 719_469;
        days * 86_400 + self.clock.iter().fold(0, |sum, part| sum * 60 + part)
    }
}

impl std::fmt::Display for Time {
    fn fmt(&self, output: &mut std::fmt::Formatter) -> std::fmt::Result {
        let Time { year, month, day, clock: [hour, minute, second] } = self;
        let month = &"JanFebMarAprMayJunJulAugSepOctNovDec"[*month as usize * 3 - 3..][..3];
        write!(output, "{month} {day:2} {hour:02}:{minute:02}:{second:02} {year} GMT")
    }
}

pub struct Fields<'a> {
    pub version: u8,
    pub serial: &'a [u8],
    pub issuer: Element<'a>,
    pub subject: Element<'a>,
    pub not_before: Time,
    pub not_after: Time,
    extensions: Element<'a>,
}

impl<'a> Fields<'a> {
    pub fn read(certificate: &'a [u8]) -> Option<Self> {
        let mut parts = elements(certificate).next()?.children().next()?.children().peekable();
        let version = parts.next_if(|part| part.tag == 0xA0).and_then(|part| part.content.last()).unwrap_or(&0);
        let (serial, issuer) = (parts.next()?.content, parts.nth(1)?);
        let (mut validity, subject) = (parts.next()?.children(), parts.next()?);
        let (not_before, not_after) = (validity.next()?.time()?, validity.next()?.time()?);
        let extensions =
            parts.find(|part| part.tag == 0xA3).and_then(|part| part.children().next()).unwrap_or_default();
        Some(Fields { version: version.saturating_add(1), serial, issuer, subject, not_before, not_after, extensions })
    }

    /// The items of an extension that is a sequence. There are none if it is absent.
    pub fn extension(&self, identifier: &str) -> impl Iterator<Item = Element<'a>> + use<'a> {
        let is_wanted =
            |extension: &Element| extension.children().next().is_some_and(|it| it.identifier() == identifier);
        let value = self.extensions.children().find(is_wanted).and_then(|it| it.children().last()?.children().next());
        value.unwrap_or_default().children()
    }

    pub fn alternative_names(&self) -> impl Iterator<Item = Element<'a>> + use<'a> {
        self.extension("2.5.29.17")
    }

    pub fn is_authority(&self) -> bool {
        const BOOLEAN: u8 = 1;
        self.version == 1 || self.extension("2.5.29.19").any(|item| item.tag == BOOLEAN && item.content != [0])
    }
}

/// The identifier and the text of each attribute in one part of a name.
pub fn attributes(part: Element<'_>) -> impl Iterator<Item = (String, String)> {
    part.children().filter_map(|pair| Some((pair.children().next()?.identifier(), pair.children().nth(1)?.text())))
}
