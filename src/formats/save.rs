use std::{fs, io, io::Write, path::Path};

use atomic_write_file::AtomicWriteFile;

/// Replaces a file in one step, so that a failure leaves the old one whole.
///
/// A link is followed, and a device or a pipe is written to as it is.
pub fn save_file(path: impl AsRef<Path>, text: &str) -> io::Result<()> {
    let path = path.as_ref();
    if fs::metadata(path).is_ok_and(|found| !found.is_file()) {
        return fs::write(path, text);
    }
    let mut file = AtomicWriteFile::open(fs::canonicalize(path).as_deref().unwrap_or(path))?;
    file.write_all(text.as_bytes())?;
    file.commit()
}
