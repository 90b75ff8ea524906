//! From the images of files to the one that is written: their own steps, the merge, the steps for the whole.

use std::borrow::Cow;

use super::protocol::Stage;
use crate::diagnostic::Diagnostic;
use crate::image::Image;
use crate::options::Values;
use crate::recipe::{Line, apply_all, merge};

/// One file's share.
pub struct Part<'a> {
    pub name: &'a str,
    pub image: &'a Image,
    pub steps: &'a [Line],
}

/// An image is `None` where it is the file's own, unchanged.
pub struct Shaped {
    pub image: Option<Image>,
    /// For a merge, each file's image after its own steps.
    pub lanes: Vec<Option<Image>>,
    pub remarks: Vec<(Stage, Diagnostic)>,
}

fn changed(image: Cow<Image>) -> Option<Image> {
    match image {
        Cow::Borrowed(_) => None,
        Cow::Owned(image) => Some(image),
    }
}

pub fn shape(parts: &[Part], merge_options: &Values, steps: &[Line]) -> Result<Shaped, Diagnostic> {
    let (mut lanes, mut remarks) = (Vec::new(), Vec::new());
    for (index, part) in parts.iter().enumerate() {
        let (image, said) = apply_all(Cow::Borrowed(part.image), part.steps);
        remarks.extend(said.into_iter().map(|(step, diagnostic)| (Stage::Input(index, step), diagnostic)));
        lanes.push(image);
    }
    let whole = match parts.len() {
        0 => return Err(Diagnostic::usage("Choose the files to merge.".to_owned())),
        1 => lanes.remove(0),
        _ => {
            let named: Vec<_> = parts.iter().zip(&lanes).map(|(part, image)| (part.name, &**image)).collect();
            let (image, said) = merge(&named, merge_options)?;
            remarks.extend(said.into_iter().map(|diagnostic| (Stage::Merge, diagnostic)));
            Cow::Owned(image)
        }
    };
    let (image, said) = apply_all(whole, steps);
    remarks.extend(said.into_iter().map(|(step, diagnostic)| (Stage::Step(step), diagnostic)));
    Ok(Shaped { image: changed(image), lanes: lanes.into_iter().map(changed).collect(), remarks })
}
