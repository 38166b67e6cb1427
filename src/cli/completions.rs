//! `eli completions`.

use clap::CommandFactory;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  eli completions bash > ~/.local/share/bash-completion/completions/eli
  eli completions fish > ~/.config/fish/completions/eli.fish
  eli completions powershell | Out-String | Invoke-Expression")]
pub struct Arguments {
    /// The shell
    shell: clap_complete::Shell,
}

pub fn run(arguments: &Arguments) -> u8 {
    // Into memory, because the generator panics if it cannot write.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut crate::Arguments::command(), "eli", &mut script);
    crate::manual::print(&script)
}
