//! The symbols of an image.

use hexdrop_core::image;

/// A named address, from an ELF file or from the symbol records of a load file.
///
/// ```
/// let file = b"$$ monitor\n  reset $100\n$$\nS1050100ABCD81\nS9030000FC\n";
/// let image = hexdrop::Image::read(file, &hexdrop::Settings::new())?;
/// let reset = image.symbols().find(|symbol| symbol.name() == "reset").unwrap();
/// assert_eq!((reset.value(), reset.size()), (0x100, None));
/// # Ok::<(), hexdrop::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Symbol<'a>(pub(super) &'a image::Symbol);

impl<'a> Symbol<'a> {
    /// The name as the file has it, which for C++ and Rust is mangled.
    pub fn name(&self) -> &'a str {
        &self.0.name
    }

    /// The value that the linker gave it. For a variable with an initial value, this is its address in RAM.
    pub fn value(&self) -> u32 {
        self.0.value.into()
    }

    /// The address of its bytes in the image. This differs from [`value`](Self::value) for a Thumb function
    /// and for a variable that is copied to RAM.
    pub fn load_address(&self) -> Option<u32> {
        self.0.load_address().try_into().ok()
    }

    /// Its size in bytes, if the file states it.
    pub fn size(&self) -> Option<u64> {
        Some(self.0.size).filter(|&size| size > 0)
    }
}
