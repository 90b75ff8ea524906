//! The full engine. It replaces the basic engine when a request needs it.

fn main() {
    hexdrop::web::worker::serve(hexdrop::worker::Edition::FULL);
}
