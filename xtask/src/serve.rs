//! Serves `dist/` on loopback.

use std::fs::File;

use anyhow::{Result, anyhow};
use tiny_http::{Header, Response, Server};

use crate::shell::{files_in, root};

fn content_type(path: &str) -> &'static str {
    match path.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("js") => "text/javascript",
        Some("css") => "text/css",
        Some("wasm") => "application/wasm",
        Some("svg") => "image/svg+xml",
        Some("webp") => "image/webp",
        Some("png") => "image/png",
        Some("webmanifest") => "application/manifest+json",
        _ => "text/plain; charset=utf-8",
    }
}

pub fn serve(port: u16) -> Result<()> {
    crate::site::build()?;
    let server = Server::http(("127.0.0.1", port)).map_err(|error| {
        anyhow!("cannot listen on port {port}: {error}. Name another: cargo xtask serve 8081")
    })?;
    println!("Hexdrop is at http://{}/ (Ctrl+C stops it)", server.server_addr());
    let dist = root().join("dist");
    for request in server.incoming_requests() {
        let path = request.url().split('?').next().unwrap_or_default().trim_start_matches('/');
        let path = if path.is_empty() || path.ends_with('/') {
            format!("{path}index.html")
        } else {
            path.to_owned()
        };
        let file = files_in(&dist)
            .unwrap_or_default()
            .contains(&path)
            .then(|| File::open(dist.join(&path)).ok())
            .flatten();
        let headers = [
            ("Content-Type", content_type(&path)),
            ("Cache-Control", "no-cache"),
            ("Access-Control-Allow-Origin", "*"),
        ];
        let headers = headers.into_iter().filter_map(|(name, value)| Header::from_bytes(name, value).ok());
        // A browser that hangs up is no reason to stop.
        _ = match file {
            Some(file) => request.respond(headers.fold(Response::from_file(file), Response::with_header)),
            None => request.respond(Response::from_string("Not found\n").with_status_code(404)),
        };
    }
    Ok(())
}
