//! Tests that run whole pipelines.

mod model;

use hexdrop_core::image::Image;
use hexdrop_core::options::Values;
use hexdrop_formats::codec::Reading;

use crate::pipeline::{Input, Joining, Route, Shaped};
use crate::recipe::Line;

/// Applies `steps` to an image.
pub fn shaped(image: Image, steps: &[Line]) -> Shaped {
    let reading = Reading { image: image.into(), ..Reading::default() };
    let (inputs, none) = (vec![Input::new("", &reading, &[])], Values::default());
    Route { inputs, joining: Joining::Merged(&none), steps }.shape(&none).unwrap()
}
