//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use super::error::{Error, Result};

/// Writes beside `path`, then renames over it. A device or a pipe is written directly.
pub(crate) fn write_whole(path: &Path, write: impl FnOnce(&mut File) -> Result<()>) -> Result<()> {
    let existing = fs::metadata(path).ok();
    let target = match &existing {
        Some(metadata) if metadata.is_dir() => {
            return Err(Error::usage("the output is a folder")
                .with_hint("name a file, or use -d to write into a folder"));
        }
        Some(metadata) if !metadata.is_file() || is_open_stream(path) => {
            return write(&mut File::options().append(true).open(path)?);
        }
        // A symbolic link stays one, and what it points to is replaced.
        Some(_) => fs::canonicalize(path)?,
        None => std::path::absolute(path)?,
    };
    let folder = target.parent().unwrap_or(&target);
    // Our own `open` gives the mode of any new file, where tempfile's would be private.
    let mut temporary = tempfile::Builder::new()
        .prefix(".cuebox-")
        .make_in(folder, |path| File::create_new(path))
        .map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => Error::from(error).with_hint("create its folder first"),
            _ => error.into(),
        })?;
    if let Some(metadata) = existing {
        temporary.as_file().set_permissions(metadata.permissions())?;
    }
    write(temporary.as_file_mut())?;
    temporary.persist(target).map_err(|failure| failure.error)?;
    Ok(())
}

/// Takes the room for a large file at once, which finds a full disk early and speeds the writes.
#[cfg(target_os = "linux")]
pub(crate) fn reserve(file: &File, length: u64) -> io::Result<()> {
    use rustix::fs::{FallocateFlags, fallocate};
    match fallocate(file, FallocateFlags::KEEP_SIZE, 0, length) {
        Err(error @ rustix::io::Errno::NOSPC) => Err(error.into()),
        // Pipes and some file systems cannot.
        _ => Ok(()),
    }
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn reserve(_: &File, _: u64) -> io::Result<()> {
    Ok(())
}

/// Such a name may lead to a file to which the shell sends other output too.
fn is_open_stream(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"]
        .iter()
        .any(|name| path.starts_with(name))
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("film.vtt");
        fs::write(&path, "old").unwrap();
        let result = write_whole(&path, |out| {
            out.write_all(b"half")?;
            Err(io::Error::from(io::ErrorKind::StorageFull).into())
        });
        assert!(result.is_err());
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[cfg(unix)]
    #[test]
    fn replacing_keeps_the_link_and_the_mode() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let folder = tempfile::tempdir().unwrap();
        let (file, link) = (folder.path().join("file"), folder.path().join("link"));
        fs::write(&file, "old").unwrap();
        fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
        symlink(&file, &link).unwrap();
        write_whole(&link, |out| Ok(out.write_all(b"new")?)).unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read_to_string(&file).unwrap(), "new");
        assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o640);
    }
}
