//! Hosts in C, C++ and Python against the shared library. They need `cc`, `c++` and `python3`.
//! `.ci/windows` runs the same C++ host under Wine.

#![cfg(all(target_os = "linux", target_arch = "x86_64"))]

mod support;

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, SystemTime};

use support::{eli, finish, root};
use tempfile::TempDir;

/// A folder that holds a copy of the library, and so is its base directory.
fn stage() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let built = std::env::current_exe().unwrap().with_file_name("libeli.so");
    fs::copy(built, folder.path().join("libeli.so")).unwrap();
    folder
}

fn succeed(command: &mut Command) -> String {
    let finished = finish(command, b"");
    assert_eq!(finished.status, Some(0), "{command:?}\n{}{}", finished.stdout, finished.stderr);
    finished.stdout
}

fn build(source: &str, folder: &Path, output: &str, options: &[&str]) -> PathBuf {
    let mut compiler = Command::new(if source.ends_with(".c") { "cc" } else { "c++" });
    compiler.current_dir(folder).args(["-Wall", "-Wextra", "-Werror", "-g", "-o", output]);
    succeed(compiler.arg("-I").arg(root().join("include")).arg(root().join(source)).args(options));
    folder.join(output)
}

const LINKED: &[&str] = &["-L.", "-leli", "-Wl,-rpath,$ORIGIN"];
const SHARED: &[&str] = &["-shared", "-fPIC"];

/// With `ELI_VALGRIND` set, as in CI, the host runs under valgrind.
#[test]
fn a_cpp_host_drives_every_slot() {
    let folder = stage();
    fs::create_dir(folder.path().join("тека")).unwrap();
    build("tests/hosts/plugin.cpp", folder.path(), "libplugin.so", SHARED);
    let host = build("tests/hosts/all_slots.cpp", folder.path(), "host", &["-ldl", "-pthread"]);
    let mut command = Command::new(&host);
    if std::env::var_os("ELI_VALGRIND").is_some() {
        command = Command::new("valgrind");
        command.args(["--error-exitcode=9", "--leak-check=full", "--num-callers=30"]);
        command
            .arg(format!("--suppressions={}", root().join("tests/hosts/valgrind.supp").display()));
        command.arg("--errors-for-leak-kinds=definite,indirect,possible").arg(&host);
    }
    assert!(succeed(command.arg(folder.path().join("libeli.so"))).ends_with(" held, 0 did not\n"));
}

#[test]
fn a_cpp_host_comes_to_no_harm() {
    let folder = stage();
    build("tests/hosts/plugin.cpp", folder.path(), "libplugin.so", SHARED);
    let unresolved = [SHARED, &["-DUNRESOLVED", "-Wl,-z,lazy"]].concat();
    build("tests/hosts/plugin.cpp", folder.path(), "libbroken.so", &unresolved);
    let host = build("tests/hosts/unharmed.cpp", folder.path(), "host", &["-ldl"]);
    let said = succeed(Command::new(host).current_dir(&folder).arg("./libeli.so"));
    assert!(said.ends_with(" held, 0 did not\n"));
}

#[test]
fn a_c_host_links_and_its_output_stays_in_order() {
    let folder = stage();
    let host = build("tests/hosts/table.c", folder.path(), "host", LINKED);
    assert_eq!(succeed(&mut Command::new(host)), "the script, the host, 42\n[] INFO : 1.0.3.8\n");
}

#[test]
fn the_command_calls_into_the_example_plugin() {
    let folder = tempfile::tempdir().unwrap();
    build("examples/plugin/geometry.cpp", folder.path(), "geometry.so", SHARED);
    let script = folder.path().join("distance.es");
    fs::copy(root().join("examples/plugin/distance.es"), &script).unwrap();
    assert_eq!(succeed(eli().arg("run").arg(script)), "Відстань: 5.000\n");
}

#[test]
fn the_example_game_reloads_its_rules() {
    let folder = stage();
    let arena = build("examples/cpp/arena.cpp", folder.path(), "arena", LINKED);
    let (path, rules) = (folder.path().join("rules.es"), include_str!("../examples/cpp/rules.es"));
    let save = |text: &str, version| {
        fs::write(&path, text).unwrap();
        let time = SystemTime::UNIX_EPOCH + Duration::from_secs(version);
        fs::File::open(&path).unwrap().set_modified(time).unwrap();
    };
    save(rules, 1);
    let mut command = Command::new(arena);
    let mut game = command
        .arg(&path)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let mut lines = BufReader::new(game.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert_eq!(lines.nth(2).unwrap(), "troll hits for 4, knight has 26");
    save("#begin; a broken script", 2);
    writeln!(game.stdin.as_ref().unwrap()).unwrap();
    assert_eq!(lines.nth(1).unwrap(), "troll hits for 4, knight has 22");
    save(&rules.replace("$damage = 6", "$damage = 60"), 3);
    writeln!(game.stdin.as_ref().unwrap()).unwrap();
    assert_eq!(
        lines.collect::<Vec<_>>(),
        ["(rules loaded)", "knight hits for 60, troll has -32", "knight wins"]
    );
    assert!(game.wait().unwrap().success());
}

fn python(script: &str) -> String {
    let folder = stage();
    let mut command = Command::new("python3");
    command
        .env("ELI_LIBRARY", folder.path().join("libeli.so"))
        .env("PYTHONPATH", root().join("python"));
    succeed(command.env("PYTHONUTF8", "1").arg("-B").arg(root().join(script)))
}

#[test]
fn the_python_module_passes_its_tests() {
    assert_eq!(python("tests/hosts/test_python.py"), "");
}

#[test]
fn python_reads_and_makes_objects() {
    assert_eq!(python("tests/hosts/test_python_objects.py"), "");
}

#[test]
fn python_is_stopped_by_signals_and_timeouts() {
    assert_eq!(python("tests/hosts/test_python_stopping.py"), "");
}

#[test]
fn the_python_example_runs() {
    assert_eq!(
        python("examples/python/triage.py"),
        "Refund please: billing\nНе працює вхід: urgent\nHello: general\n"
    );
}

#[test]
fn the_c_example_plays_a_quest() {
    let folder = stage();
    let host = build("examples/c/ferry.c", folder.path(), "ferry", LINKED);
    let transcript = succeed(Command::new(host).arg(root().join("examples/ferry.e1p")));
    assert_eq!(transcript, include_str!("../examples/ferry.txt"));
}
