//! Writing files so that a failure never leaves half of one.

use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};
use std::path::Path;

use crate::error::{Error, Result};

/// Writes beside `path` and renames, so the old file stays whole until the new one is.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    write_with(path, |out| out.write_all(bytes).map_err(|error| failure(path, &error)))
}

/// As [`write`], for contents that are produced piece by piece.
pub fn write_with<E: From<Error>>(
    path: &Path,
    produce: impl FnOnce(&mut dyn Write) -> Result<(), E>,
) -> Result<(), E> {
    let failed = |error: io::Error| failure(path, &error);
    let fill = |file: &File| {
        let mut out = BufWriter::new(file);
        produce(&mut out)?;
        Ok(out.flush().map_err(failed)?)
    };
    // Through a link, the file to replace is the one linked to.
    let target = path.canonicalize().unwrap_or_else(|_| path.into());
    let old = target.metadata().ok();
    if old.as_ref().is_some_and(|old| !old.is_file() || old.permissions().readonly()) {
        // Devices and pipes cannot be replaced, and a protected file must refuse in the usual way.
        return fill(&File::create(&target).map_err(failed)?);
    }
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // A file without a name leaves nothing behind if a long run is interrupted.
    let mut contents = tempfile::tempfile_in(folder).map_err(failed)?;
    fill(&contents)?;
    let mut replace = || {
        // Creating the file ourselves gives it the permissions of any new file, not those of a secret.
        let mut draft =
            tempfile::Builder::new().prefix(".bifurca").make_in(folder, |path| File::create_new(path))?;
        contents.rewind()?;
        io::copy(&mut contents, draft.as_file_mut())?;
        old.as_ref().map_or(Ok(()), |old| draft.as_file().set_permissions(old.permissions()))?;
        draft.as_file().sync_all()?;
        draft.persist(&target).map(drop).map_err(io::Error::from)
    };
    Ok(replace().map_err(failed)?)
}

fn failure(path: &Path, error: &io::Error) -> Error {
    let cause = match error.kind() {
        io::ErrorKind::NotFound => "its folder does not exist".into(),
        _ => error.to_string(),
    };
    Error::new(format!("cannot write {}: {cause}", path.display()))
}

/// The extension of `path` in lower case.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("study.toml");
        write(&path, b"old").unwrap();
        let failing = |out: &mut dyn Write| {
            out.write_all(b"half").unwrap();
            // So it would be found if the program were killed now.
            assert!(cfg!(windows) || folder.path().read_dir().unwrap().count() == 1);
            Err(Error::new("stopped"))
        };
        assert!(write_with(&path, failing).is_err());
        assert_eq!(std::fs::read(&path).unwrap(), b"old");
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
        let error = write(&folder.path().join("missing/x.png"), b"").unwrap_err();
        assert!(error.to_string().contains("folder does not exist"));
    }
}
