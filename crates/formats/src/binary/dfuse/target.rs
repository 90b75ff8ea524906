//! A target: the elements of data that go to one alternate setting of the device, such as its flash.

use hexdrop_core::code::Code;
use hexdrop_core::number::{count, grouped};

use crate::codec::frames::Frame;
use crate::codec::options::ByteOrder;

pub const HEADER_LENGTH: usize = 274;
pub const ELEMENT_HEADER_LENGTH: usize = 8;
pub const NAME_LENGTH: usize = 255;
pub const SIGNATURE: &[u8] = b"Target";

pub struct Target<'a> {
    pub frame: Frame<'a>,
    /// Whether there is a whole header with its signature. If not, it has no elements.
    pub has_header: bool,
    pub setting: u8,
    /// Empty if it has none.
    pub name: &'a [u8],
    pub elements: Elements<'a>,
}

impl<'a> Target<'a> {
    /// The target at `offset` of `body`, which is the file without its suffix.
    pub fn parse(body: &'a [u8], offset: usize) -> Self {
        let mut frame = Frame::new(body, offset, "target", ByteOrder::Little);
        frame.constant("signature", SIGNATURE);
        let setting = frame.count("alternate setting", 1).value as u8;
        let is_named = frame.count("named", 4).value != 0;
        let name = frame.text("name", NAME_LENGTH as u64).value;
        let size = frame.count("size", 4);
        let number = frame.count("elements", 4);
        let (has_header, start) = (frame.is_sound(), frame.end());

        // The elements end with their number or their size, whichever is reached first.
        let mut walk = Elements { body, at: start };
        let (mut found, mut is_whole) = (0, has_header);
        while is_whole && found < number.value && ((walk.at - start) as u64) < size.value {
            let Some(element) = walk.next() else { break };
            is_whole = element.frame.is_sound();
            found += 1;
        }
        // An element that is cut short says so itself.
        let taken = (walk.at - start) as u64;
        if is_whole && taken != size.value {
            let (stated, taken) = (count(size.value, "byte"), grouped(taken));
            let message = format!("This target claims {stated}, but its elements take {taken}.");
            frame.reject(size, Code::Length, message);
        } else if is_whole && found != number.value {
            let (stated, found) = (count(number.value, "element"), grouped(found));
            let message = format!("This target claims {stated}, but ends after {found}.");
            frame.reject(number, Code::RecordCount, message);
        }
        let elements = Elements { body: &body[..walk.at], at: start };
        Self { frame, has_header, setting, name: if is_named { name } else { &[] }, elements }
    }

    /// The offset after its last element.
    pub fn end(&self) -> usize {
        self.elements.body.len()
    }
}

pub struct Element<'a> {
    pub frame: Frame<'a>,
    pub address: u32,
    pub data: &'a [u8],
}

/// Parses elements as they are asked for, since a file can have millions.
#[derive(Clone)]
pub struct Elements<'a> {
    body: &'a [u8],
    at: usize,
}

impl<'a> Iterator for Elements<'a> {
    type Item = Element<'a>;

    fn next(&mut self) -> Option<Element<'a>> {
        if self.at >= self.body.len() {
            return None;
        }
        let mut frame = Frame::new(self.body, self.at, "element", ByteOrder::Little);
        let address = frame.address("address", 4).value as u32;
        let size = frame.count("size", 4).value;
        let data = frame.counted_data(size).value;
        self.at = frame.end();
        Some(Element { frame, address, data })
    }
}

/// The header of a target whose `elements` take `size` bytes.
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
