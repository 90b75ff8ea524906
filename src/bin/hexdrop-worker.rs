//! The basic engine, which runs in a Web Worker.

fn main() {
    hexdrop::web::worker::serve(hexdrop::worker::Edition::BASIC);
}
