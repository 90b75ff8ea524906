//! Steps that set what a file says besides its data.

use crate::base::address::{Address, parse_address};
use crate::base::diagnostic::Diagnostic;
use crate::base::notation::{NONE, Notation, parse_header};
use crate::base::options::Kind;
use crate::base::printable::printable;
use crate::image::Image;
use crate::recipe::form::{Argument, Changed, Form, Initial, Mistake, Step, words};

pub const START: Form = Form {
    name: "start",
    purpose: "Set the start address",
    arguments: &[Argument::new("Address", Kind::Written(Notation::AddressOrNone), "0x131", Initial::Blank)],
    parse: |line| match words(line)[..] {
        [NONE] => Ok(Box::new(Start { address: None })),
        [address] => Ok(Box::new(Start { address: Some(parse_address(address)?) })),
        _ => Err(Mistake::Shape),
    },
};

struct Start {
    address: Option<Address>,
}

impl Step for Start {
    fn apply(&self, image: &Image, _: &mut Vec<Diagnostic>) -> Result<Changed, Diagnostic> {
        let mut image = image.clone();
        image.meta.start = self.address;
        let effect = match self.address {
            Some(start) => format!("The start address is {start}"),
            None => "There is no start address".to_owned(),
        };
        Ok(Changed { image, effect })
    }
}

pub const HEADER: Form = Form {
    name: "header",
    purpose: "Set the header",
    arguments: &[
        Argument::new("Text", Kind::Written(Notation::Header), "\"v1.2\"", Initial::Blank).or("\"\"")
    ],
    parse: |line| match line {
        "" => Err(Mistake::Shape),
        text => Ok(Box::new(Header { text: parse_header(text)? })),
    },
};

struct Header {
    text: Vec<u8>,
}

impl Step for Header {
    fn apply(&self, image: &Image, _: &mut Vec<Diagnostic>) -> Result<Changed, Diagnostic> {
        let mut image = image.clone();
        image.meta.header = Some(self.text.clone()).filter(|text| !text.is_empty());
        let effect = match &image.meta.header {
            Some(text) => format!("The header is “{}”", printable(text)),
            None => "There is no header".to_owned(),
        };
        Ok(Changed { image, effect })
    }
}
