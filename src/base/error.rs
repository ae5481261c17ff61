//! Why a job could not be done.

use std::path::Path;
use std::{fmt, io};

use super::finding::Findings;
use super::place::Place;

/// The result of anything that can fail in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Reading or writing failed.
    Io,
    /// The input is broken.
    Malformed,
    /// The input may be sound, but cuebox does not handle it.
    Unsupported,
    /// The input exceeds a stated limit.
    Limit,
    /// The options are wrong, or do not suit the input.
    Usage,
    /// Something would have been lost, and the options forbid that.
    Loss,
}

/// What went wrong, where, and what to try.
#[derive(Debug)]
pub struct Error(Box<Details>);

#[derive(Debug)]
struct Details {
    kind: ErrorKind,
    message: String,
    place: Place,
    hint: Option<String>,
    findings: Findings,
    source: Option<io::Error>,
}

impl Error {
    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What is wrong, without the place or the hint.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Where it is wrong.
    pub fn place(&self) -> &Place {
        &self.0.place
    }

    /// What to try.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }

    /// For [`ErrorKind::Loss`], all that the job found, the losses among it.
    pub fn findings(&self) -> &Findings {
        &self.0.findings
    }

    fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            message: message.into(),
            place: Place::whole(),
            hint: None,
            findings: Findings::new(),
            source: None,
        }))
    }

    pub(crate) fn malformed(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Malformed, message)
    }

    pub(crate) fn unsupported(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Unsupported, message)
    }

    pub(crate) fn limit(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Limit, message)
    }

    pub(crate) fn usage(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Usage, message)
    }

    pub(crate) fn loss(findings: Findings) -> Self {
        let mut error = Self::new(ErrorKind::Loss, "nothing was written, because of the losses");
        error.0.findings = findings;
        error.with_hint("leave out --strict to accept them")
    }

    pub(crate) fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(hint.into());
        self
    }

    /// Adds what is known of the place. What an inner call has already said stands.
    pub(crate) fn at(mut self, place: Place) -> Self {
        self.0.place = std::mem::take(&mut self.0.place).within(place);
        self
    }

    /// For an error in a part of a file, which has so many `lines` above it.
    pub(crate) fn below(mut self, lines: u32) -> Self {
        self.0.place.line = self.0.place.line.map(|line| line + lines);
        self
    }

    pub(crate) fn in_file(self, file: &Path) -> Self {
        self.at(Place::in_file(file))
    }
}

impl From<io::Error> for Error {
    fn from(source: io::Error) -> Self {
        let mut error = Self::new(ErrorKind::Io, source.to_string());
        error.0.source = Some(source);
        error
    }
}

/// `place: message; hint`
impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if *self.place() != Place::whole() {
            write!(f, "{}: ", self.place())?;
        }
        f.write_str(self.message())?;
        self.hint().map_or(Ok(()), |hint| write!(f, "; {hint}"))
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.0.source.as_ref().map(|source| source as _)
    }
}
