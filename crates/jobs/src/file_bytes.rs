//! A file's bytes, shared among all that is read from them.

use std::ops::Deref;
use std::rc::Rc;

/// They are a vector, or a file that the command has mapped.
#[derive(Clone)]
pub struct FileBytes(Rc<dyn AsRef<[u8]>>);

impl FileBytes {
    pub fn new(bytes: impl AsRef<[u8]> + 'static) -> Self {
        Self(Rc::new(bytes))
    }
}

impl From<Vec<u8>> for FileBytes {
    fn from(bytes: Vec<u8>) -> Self {
        Self::new(bytes)
    }
}

impl Deref for FileBytes {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        (*self.0).as_ref()
    }
}
