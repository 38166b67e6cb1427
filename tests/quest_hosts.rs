//! Games under hosts in C++ and Python. They need `c++` and `python3`.

#![cfg(all(feature = "cli", target_os = "linux"))]

mod support;

use std::path::PathBuf;
use std::process::Command;

use support::{finish, root};

fn library() -> PathBuf {
    std::env::current_exe().unwrap().with_file_name("libeli.so")
}

fn is_silent(command: &mut Command) {
    let finished = finish(command, b"");
    assert_eq!((finished.status, finished.stdout.as_str()), (Some(0), ""), "{}", finished.stderr);
}

#[test]
fn a_cpp_host_pulls_saves_and_explores() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::copy(library(), folder.path().join("libeli.so")).unwrap();
    let mut compiler = Command::new("c++");
    compiler.current_dir(&folder).args(["-Wall", "-Wextra", "-Werror", "-o", "host", "-I"]);
    compiler.arg(root().join("include")).arg(root().join("tests/quest_hosts/pull.cpp"));
    is_silent(compiler.args(["-L.", "-leli", "-Wl,-rpath,$ORIGIN"]));
    is_silent(Command::new(folder.path().join("host")).current_dir(&folder));
}

#[test]
fn python_pulls_saves_and_explores() {
    let mut python = Command::new("python3");
    python
        .env("ELI_LIBRARY", library())
        .env("PYTHONPATH", root().join("python"))
        .env("PYTHONUTF8", "1");
    is_silent(python.arg("-B").arg(root().join("tests/quest_hosts/test_quest.py")));
}
