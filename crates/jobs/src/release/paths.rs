//! Checks the paths in a job file, which may come from someone else.

use std::collections::BTreeSet;

use hexdrop_core::printable::printable;

/// The maximum length of a file name in bytes, on all common file systems.
const MAX_NAME_LENGTH: usize = 255;
const RESERVED_CHARACTERS: [char; 7] = [':', '*', '?', '"', '<', '>', '|'];
/// On Windows, these names mean a device in any folder, and with any extension.
const DEVICE_NAMES: [&str; 6] = ["con", "prn", "aux", "nul", "conin$", "conout$"];
const NUMBERED_DEVICE_NAMES: [&str; 2] = ["com", "lpt"];

/// Returns a relative path with slashes between its folders. A job that was written on Windows then works everywhere.
pub fn relative(path: &str) -> Result<String, String> {
    if printable(path.as_bytes()) != path {
        return Err("The path has a control character. In double quotes, a backslash starts an escape, \
            so use / between folders."
            .to_owned());
    }
    let path = path.replace('\\', "/");
    if path.starts_with('/') || path.chars().nth(1) == Some(':') {
        return Err(format!("“{path}” is an absolute path. Give a relative one."));
    }
    Ok(path)
}

/// Checks that an output's path names an ordinary, visible file inside the output folder, on every system.
pub fn check_output(path: &str) -> Result<(), String> {
    for name in relative(path)?.split('/') {
        let problem = match name {
            ".." => "leaves the output folder",
            "" => "has an empty file or folder name",
            // Hidden files, such as .git/hooks or .profile, are often run by other programs.
            _ if name.starts_with(['.', '-']) => "has a name that begins with a dot or a dash",
            _ if name.ends_with(['.', ' ']) => "has a name that ends with a dot or a space",
            _ if name.contains(RESERVED_CHARACTERS) => "contains one of : * ? \" < > |",
            _ if name.len() > MAX_NAME_LENGTH => "has a name of more than 255 bytes",
            _ if is_device_name(name) => "is the name of a device on Windows",
            _ => continue,
        };
        return Err(format!("The path “{path}” {problem}."));
    }
    Ok(())
}

fn is_device_name(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or_default().trim_end().to_lowercase();
    let unnumbered = stem.strip_suffix(|c: char| c.is_numeric());
    DEVICE_NAMES.contains(&&*stem) || unnumbered.is_some_and(|stem| NUMBERED_DEVICE_NAMES.contains(&stem))
}

/// The output paths that are taken. Letter case does not count, because some file systems ignore it.
#[derive(Default)]
pub struct TakenPaths {
    files: BTreeSet<String>,
    folders: BTreeSet<String>,
}

impl TakenPaths {
    /// Adds a file's path. Fails if another output has that path, or needs a file and a folder of one name.
    pub fn claim(&mut self, path: &str) -> Result<(), String> {
        let file = path.to_lowercase();
        let folders: Vec<String> = file.match_indices('/').map(|(end, _)| file[..end].to_owned()).collect();
        if self.folders.contains(&file) || folders.iter().any(|folder| self.files.contains(folder)) {
            return Err(format!("“{path}” needs a file and a folder with the same name."));
        }
        if !self.files.insert(file) {
            return Err(format!("Two files would be written to “{path}”."));
        }
        self.folders.extend(folders);
        Ok(())
    }
}
