//! Writing files so that a failure never leaves half of one.

use std::io::{self, BufWriter, Write};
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
    // Through a link, the file to replace is the one linked to.
    let target = path.canonicalize().unwrap_or_else(|_| path.into());
    let old = target.metadata().ok();
    if old.as_ref().is_some_and(|old| !old.is_file() || old.permissions().readonly()) {
        // Devices and pipes cannot be replaced, and a protected file must refuse in the usual way.
        let mut file = BufWriter::new(std::fs::File::create(&target).map_err(failed)?);
        produce(&mut file)?;
        return Ok(file.flush().map_err(failed)?);
    }
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Creating the file ourselves gives it the permissions of any new file, not those of a secret.
    let draft =
        tempfile::Builder::new().prefix(".bifurca").make_in(folder, |path| std::fs::File::create_new(path));
    let draft = draft.map_err(failed)?;
    let mut out = BufWriter::new(draft.as_file());
    produce(&mut out)?;
    out.flush().map_err(failed)?;
    drop(out);
    if let Some(old) = old {
        draft.as_file().set_permissions(old.permissions()).map_err(failed)?;
    }
    draft.as_file().sync_all().map_err(failed)?;
    draft.persist(&target).map_err(|error| failed(error.error))?;
    Ok(())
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
            Err(Error::new("stopped"))
        };
        assert!(write_with(&path, failing).is_err());
        assert_eq!(std::fs::read(&path).unwrap(), b"old");
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
        let error = write(&folder.path().join("missing/x.png"), b"").unwrap_err();
        assert!(error.to_string().contains("folder does not exist"));
    }
}
