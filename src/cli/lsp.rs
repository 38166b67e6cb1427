//! `eli lsp`.

#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_: &Arguments) -> u8 {
    crate::MISUSED
}
