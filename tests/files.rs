//! What a save must leave as it was, and what `_ReadIn` must leave to others.

#![cfg(all(feature = "cli", unix))]

mod support;

use std::fs::{self, File, Permissions};
use std::io::Write;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, Stdio};

use support::finish;
use tempfile::TempDir;

const NOBODY: u32 = 65_534;

/// A folder with a script that saves `new` to the file in its argument, and prints the result.
fn stage() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let script = "#begin; $t = new; _WriteOut(<); _WriteOut(_SaveVarToFile($t, _GetParamAsStr(INPRM0)) >); #end;";
    fs::write(folder.path().join("save.es"), script).unwrap();
    folder
}

fn save(mut eli: Command, folder: &TempDir, name: &str) -> String {
    finish(eli.current_dir(folder).args(["run", "save.es", name]), b"").stdout
}

fn is_root(folder: &TempDir) -> bool {
    folder.path().metadata().unwrap().uid() == 0
}

/// Permissions do not bind root, and another user may not be let into the build folder.
fn unprivileged(folder: &TempDir) -> Command {
    if !is_root(folder) {
        return support::eli();
    }
    let copy = folder.path().join("eli");
    // A copy made in this process could still be open in another test's child when it is run.
    assert!(
        Command::new("cp").arg(env!("CARGO_BIN_EXE_eli")).arg(&copy).status().unwrap().success()
    );
    set_mode(folder.path(), 0o777);
    let mut command = Command::new(copy);
    command.uid(NOBODY).gid(NOBODY);
    command
}

fn set_mode(path: &Path, mode: u32) {
    fs::set_permissions(path, Permissions::from_mode(mode)).unwrap();
}

fn text(path: impl AsRef<Path>) -> String {
    fs::read_to_string(path).unwrap()
}

#[test]
fn an_ordinary_file_is_replaced_whole_and_keeps_its_owner_and_mode() {
    let folder = stage();
    let path = folder.path().join("a");
    fs::write(&path, "old").unwrap();
    set_mode(&path, 0o640);
    if is_root(&folder) {
        chown(&path, Some(NOBODY), Some(NOBODY)).unwrap();
    }
    let (before, reader) = (path.metadata().unwrap(), File::open(&path).unwrap());
    assert_eq!(save(support::eli(), &folder, "a"), "<1>");
    let after = path.metadata().unwrap();
    assert_eq!(
        (after.uid(), after.gid(), after.mode()),
        (before.uid(), before.gid(), before.mode())
    );
    assert_eq!(
        (text(&path), std::io::read_to_string(reader).unwrap()),
        ("new".into(), "old".into())
    );
    assert_eq!(folder.path().read_dir().unwrap().count(), 2);
}

#[test]
fn links_stay_links() {
    let folder = stage();
    let path = |name| folder.path().join(name);
    for old in ["", "a longer text"] {
        fs::write(path("a"), old).unwrap();
        let _ = fs::hard_link(path("a"), path("twin"));
        assert_eq!(save(support::eli(), &folder, "a"), "<1>");
        assert_eq!(text(path("twin")), "new");
    }
    fs::create_dir(path("saves")).unwrap();
    symlink("slot", path("saves/last")).unwrap();
    symlink("saves/last", path("dangling")).unwrap();
    assert_eq!(save(support::eli(), &folder, "dangling"), "<1>");
    assert!(path("dangling").is_symlink() && text(path("saves/slot")) == "new");
    symlink("loop", path("loop")).unwrap();
    assert_eq!(save(support::eli(), &folder, "loop"), "<0>");
}

#[test]
fn the_files_permission_decides_and_not_the_folders() {
    let folder = stage();
    let path = |name| folder.path().join(name);
    fs::create_dir(path("locked")).unwrap();
    // Its owner may not write to this one, and others may not either; its group may.
    for (name, mode) in [("locked/open", 0o666), ("shut", 0o464)] {
        fs::write(path(name), "old").unwrap();
        set_mode(&path(name), mode);
    }
    set_mode(&path("locked"), 0o555);
    assert_eq!(save(unprivileged(&folder), &folder, "locked/open"), "<1>");
    assert_eq!(save(unprivileged(&folder), &folder, "shut"), "<0>");
    assert_eq!([text(path("locked/open")), text(path("shut"))], ["new", "old"]);
    set_mode(&path("locked"), 0o755);
}

#[test]
fn a_redirected_standard_output_is_written_in_order() {
    let folder = stage();
    let output = folder.path().join("output");
    let mut command = support::eli();
    command.current_dir(&folder).args(["run", "save.es", "/dev/stdout"]);
    assert!(command.stdout(File::create(&output).unwrap()).status().unwrap().success());
    assert_eq!(text(output), "<new1>");
}

#[test]
fn lines_that_were_read_ahead_need_no_more_input() {
    let folder = stage();
    let script = "#begin; _ReadIn($a); _ReadIn($b); _return($a $b); #end;";
    fs::write(folder.path().join("read.es"), script).unwrap();
    let mut command = support::eli();
    command.current_dir(&folder).args(["run", "--timeout", "20", "read.es"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut still_open = child.stdin.take().unwrap();
    still_open.write_all(b"one\ntwo\n").unwrap();
    assert_eq!(child.wait_with_output().unwrap().stdout, b"onetwo\n");
}
