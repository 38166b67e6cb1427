//! What the command gives to those who package it. `.ci/kit` tests the archives themselves.
#![cfg(feature = "cli")]

mod support;

use std::process::Command;

use support::{eli, finish};

fn printed(words: &[&str]) -> String {
    let finished = finish(eli().args(words), b"");
    assert_eq!((finished.status, finished.stderr.as_str()), (Some(0), ""));
    finished.stdout
}

#[test]
fn each_shell_gets_completions() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = printed(&["completions", shell]);
        assert!(script.contains("max-steps") && script.contains("explore"), "{shell}");
    }
    assert_eq!(finish(eli().args(["completions", "csh"]), b"").status, Some(2));
}

#[cfg(unix)]
#[test]
fn bash_completes_an_option() {
    let script = printed(&["completions", "bash"])
        + "COMP_WORDS=(eli run --sand); COMP_CWORD=2; _eli eli --sand run; echo ${COMPREPLY[@]}";
    assert_eq!(finish(&mut Command::new("bash"), script.as_bytes()).stdout, "--sandbox\n");
}

#[test]
fn the_manual_has_every_subcommand_with_its_options() {
    let (page, help) = (printed(&["manual"]), printed(&["--help"]));
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names: Vec<_> = listed.map_while(|line| line.split_whitespace().next()).collect();
    assert!(names.contains(&"run"), "{help}");
    for name in names.into_iter().filter(|name| *name != "help") {
        assert!(page.contains(&format!(".SS \"eli {name}\"")), "{name}");
    }
    assert!(page.contains(r"\-\-max\-steps"));
}
