//! The contents of a file, shared by reference counting.

use std::ops::Deref;
use std::rc::Rc;

/// The bytes of a file, held in a vector or memory-mapped by the command-line tool. Cloning does not copy them.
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
