//! From the images of files to the one that is written: their own steps, the merge, the steps for the whole.

use std::borrow::Cow;

use super::protocol::Stage;
use crate::base::diagnostic::Diagnostic;
use crate::base::options::Values;
use crate::image::{Image, merge};
use crate::recipe::{Line, apply_all};

/// One file's share.
pub struct Part<'a> {
    pub name: &'a str,
    pub image: &'a Image,
    pub steps: &'a [Line],
}

/// An image is `None` where it is the file's own, unchanged.
#[derive(Default)]
pub struct Shaped {
    pub image: Option<Image>,
    /// For a merge, each file's image after its own steps.
    pub lanes: Vec<Option<Image>>,
    pub remarks: Vec<(Stage, Diagnostic)>,
    /// What each step did, in a phrase.
    pub effects: Vec<(Stage, String)>,
}

impl Shaped {
    /// Applies steps, and records what they say under the stage of each.
    fn apply<'a>(
        &mut self,
        image: Cow<'a, Image>,
        steps: &[Line],
        stage: impl Fn(usize) -> Stage,
    ) -> Cow<'a, Image> {
        let applied = apply_all(image, steps);
        self.remarks.extend(applied.remarks.into_iter().map(|(step, remark)| (stage(step), remark)));
        self.effects.extend(applied.effects.into_iter().map(|(step, effect)| (stage(step), effect)));
        applied.image
    }
}

fn changed(image: Cow<Image>) -> Option<Image> {
    match image {
        Cow::Borrowed(_) => None,
        Cow::Owned(image) => Some(image),
    }
}

pub fn shape(parts: &[Part], merge_options: &Values, steps: &[Line]) -> Result<Shaped, Diagnostic> {
    let (mut shaped, mut lanes) = (Shaped::default(), Vec::new());
    for (index, part) in parts.iter().enumerate() {
        lanes.push(shaped.apply(Cow::Borrowed(part.image), part.steps, |step| Stage::Input(index, step)));
    }
    let whole = match parts.len() {
        0 => return Err(Diagnostic::usage("Choose the files to merge.".to_owned())),
        1 if merge_options.is_empty() => lanes.remove(0),
        _ => {
            let named: Vec<_> = parts.iter().zip(&lanes).map(|(part, image)| (part.name, &**image)).collect();
            let (image, said) = merge(&named, merge_options)?;
            shaped.remarks.extend(said.into_iter().map(|diagnostic| (Stage::Merge, diagnostic)));
            Cow::Owned(image)
        }
    };
    shaped.image = changed(shaped.apply(whole, steps, Stage::Step));
    shaped.lanes = lanes.into_iter().map(changed).collect();
    Ok(shaped)
}
