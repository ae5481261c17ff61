//! Where a job reads from.

use std::fs::{self, File};
use std::io::{self, Cursor, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::base::error::{Error, Result};

/// A stream longer than this is kept in a temporary file, since it may be a film.
const MEMORY_BYTES: u64 = 32 << 20;

pub(super) trait ReadSeek: Read + Seek {}

impl<T: Read + Seek> ReadSeek for T {}

/// A file to read, whose format is found from its content. Any path converts into one.
#[derive(Debug)]
pub struct Input {
    name: PathBuf,
    content: Content,
}

#[derive(Debug)]
enum Content {
    AtPath,
    InMemory(Arc<[u8]>),
    Spooled(Arc<File>),
}

impl Input {
    /// Takes in all of a stream or a slice. Messages call it `name`.
    ///
    /// # Errors
    /// `reader` fails, or a long stream cannot be kept in a temporary file.
    pub fn from_reader(name: impl Into<PathBuf>, reader: impl Read) -> Result<Self> {
        let name = name.into();
        let content = spool(reader).map_err(|error| Error::from(error).in_file(&name))?;
        Ok(Self { name, content })
    }

    /// Its path, or the name that it was given.
    pub fn name(&self) -> &Path {
        &self.name
    }

    /// Where the file really is, if it is on disk.
    pub(super) fn real_path(&self) -> Option<PathBuf> {
        matches!(self.content, Content::AtPath).then(|| fs::canonicalize(&self.name).ok())?
    }

    /// The folder that it is in, if it is a file.
    pub(super) fn folder(&self) -> Option<&Path> {
        let parent = self.name.parent().filter(|_| matches!(self.content, Content::AtPath))?;
        Some(if parent.as_os_str().is_empty() { Path::new(".") } else { parent })
    }

    /// Reads from the start. A path that is a pipe is taken in the first time.
    pub(super) fn open(&mut self) -> Result<Box<dyn ReadSeek>> {
        Ok(match &self.content {
            Content::InMemory(bytes) => Box::new(Cursor::new(Arc::clone(bytes))),
            Content::Spooled(file) => {
                (&**file).rewind()?;
                Box::new(Arc::clone(file))
            }
            Content::AtPath => {
                let file = File::open(&self.name)?;
                let metadata = file.metadata()?;
                if metadata.is_dir() {
                    return Err(Error::usage("this is a folder").with_hint("name the files in it"));
                }
                if !metadata.is_file() {
                    self.content = spool(file)?;
                    return self.open();
                }
                #[cfg(unix)]
                let file = crate::base::positioned::Positioned::new(file);
                Box::new(file)
            }
        })
    }
}

impl<P: AsRef<Path>> From<P> for Input {
    fn from(path: P) -> Self {
        Self { name: path.as_ref().to_owned(), content: Content::AtPath }
    }
}

fn spool(mut reader: impl Read) -> io::Result<Content> {
    let mut bytes = Vec::new();
    if (reader.by_ref().take(MEMORY_BYTES).read_to_end(&mut bytes)? as u64) < MEMORY_BYTES {
        return Ok(Content::InMemory(bytes.into()));
    }
    let mut file = tempfile::tempfile()?;
    file.write_all(&bytes)?;
    io::copy(&mut reader, &mut file)?;
    Ok(Content::Spooled(Arc::new(file)))
}
