//! DfuSe targets. A target contains the image elements for one alternate setting of the device, such as its flash.

use hexdrop_core::code::Code;
use hexdrop_core::number::{count, grouped};

use crate::codec::frames::Frame;
use crate::codec::options::ByteOrder;

pub const HEADER_LENGTH: usize = 274;
pub const ELEMENT_HEADER_LENGTH: usize = 8;
pub const NAME_LENGTH: usize = 255;
pub const SIGNATURE: &[u8] = b"Target";

/// A target's header (the "target prefix" in ST's specification) and its image elements.
pub struct Target<'a> {
    pub frame: Frame<'a>,
    /// Whether the header is complete and has a valid signature. If not, the target has no elements.
    pub has_header: bool,
    pub alternate_setting: u8,
    /// The target name. Empty if the target is unnamed.
    pub name: &'a [u8],
    pub elements: ImageElements<'a>,
}

impl<'a> Target<'a> {
    /// Parses the target at `offset` in `body`, which is the file without its suffix.
    pub fn parse(body: &'a [u8], offset: usize) -> Self {
        let mut frame = Frame::new(body, offset, "target", ByteOrder::Little);
        frame.constant("signature", SIGNATURE);
        let setting = frame.count("alternate setting", 1).value as u8;
        let is_named = frame.count("named", 4).value != 0;
        let name = frame.text("name", NAME_LENGTH as u64).value;
        let size = frame.count("size", 4);
        let element_count = frame.count("elements", 4);
        let (has_header, start) = (frame.is_valid(), frame.end());

        // Stop at the element count or the target size, whichever is reached first.
        let mut remaining = ImageElements { body, at: start };
        let (mut found, mut is_complete) = (0, has_header);
        while is_complete && found < element_count.value && ((remaining.at - start) as u64) < size.value {
            let Some(element) = remaining.next() else { break };
            is_complete = element.frame.is_valid();
            found += 1;
        }
        // A truncated element reports its own error.
        let actual_size = (remaining.at - start) as u64;
        if is_complete && actual_size != size.value {
            let (stated, actual_size) = (count(size.value, "byte"), grouped(actual_size));
            let message = format!("This target claims {stated}, but its elements take {actual_size}.");
            frame.reject(size, Code::Length, message);
        } else if is_complete && found != element_count.value {
            let (stated, found) = (count(element_count.value, "element"), grouped(found));
            let message = format!("This target claims {stated}, but ends after {found}.");
            frame.reject(element_count, Code::RecordCount, message);
        }
        let elements = ImageElements { body: &body[..remaining.at], at: start };
        Self {
            frame,
            has_header,
            alternate_setting: setting,
            name: if is_named { name } else { &[] },
            elements,
        }
    }

    /// Returns the offset after the last element.
    pub fn end(&self) -> usize {
        self.elements.body.len()
    }
}

/// An image element: a block of data and its address.
pub struct ImageElement<'a> {
    pub frame: Frame<'a>,
    pub address: u32,
    pub data: &'a [u8],
}

/// An iterator that parses image elements lazily, because a file can have millions of them.
#[derive(Clone)]
pub struct ImageElements<'a> {
    body: &'a [u8],
    at: usize,
}

impl<'a> Iterator for ImageElements<'a> {
    type Item = ImageElement<'a>;

    fn next(&mut self) -> Option<ImageElement<'a>> {
        if self.at >= self.body.len() {
            return None;
        }
        let mut frame = Frame::new(self.body, self.at, "element", ByteOrder::Little);
        let address = frame.address("address", 4).value as u32;
        let size = frame.count("size", 4).value;
        let data = frame.counted_data(size).value;
        self.at = frame.end();
        Some(ImageElement { frame, address, data })
    }
}

/// Encodes the header of a target whose `elements` occupy `size` bytes.
pub fn encode_header(setting: u8, name: &[u8], size: u32, elements: u32) -> Vec<u8> {
    let is_named = u32::from(!name.is_empty());
    let mut name = name.to_vec();
    name.resize(NAME_LENGTH, 0);
    [SIGNATURE, &[setting], &is_named.to_le_bytes(), &name, &size.to_le_bytes(), &elements.to_le_bytes()]
        .concat()
}

pub fn encode_element_header(address: u32, size: u32) -> [[u8; 4]; 2] {
    [address, size].map(u32::to_le_bytes)
}
