//! Runs every script in `fixtures/` as a test of its own. `fixtures/README.md` gives the format.

mod support;

use std::fs;
use std::path::Path;

use libtest_mimic::{Arguments, Failed, Trial};
use support::{copy_folder, eli, files_below, finish, has_extension, root};

fn main() {
    let fixtures = root().join("fixtures");
    let scripts = files_below(&fixtures).into_iter().filter(|path| has_extension(path, "es"));
    let trials = scripts.map(|script| {
        let name = script.strip_prefix(&fixtures).unwrap().with_extension("");
        Trial::test(name.to_string_lossy().replace('\\', "/"), move || run(&script))
    });
    libtest_mimic::run(&Arguments::from_args(), trials.collect()).exit();
}

fn run(script: &Path) -> Result<(), Failed> {
    let beside = |extension| fs::read_to_string(script.with_extension(extension));
    let expected = beside("out").map_err(|cause| format!("no .out file: {cause}"))?;
    let folder = tempfile::tempdir()?;
    if script.with_extension("files").is_dir() {
        copy_folder(&script.with_extension("files"), folder.path());
    }
    let name = script.file_name().unwrap();
    fs::copy(script, folder.path().join(name))?;

    let mut command = eli();
    command.current_dir(&folder).arg("run").args(beside("options").unwrap_or_default().lines());
    command.arg(name).args(beside("args").unwrap_or_default().lines());
    let finished = finish(&mut command, &fs::read(script.with_extension("in")).unwrap_or_default());

    let (got, errors) = (finished.transcript(), &finished.stderr);
    if got != expected {
        return Err(format!("expected:\n{expected}\ngot:\n{got}\nstandard error:\n{errors}").into());
    }
    match beside("err") {
        Ok(wanted) => contains_in_order(errors, &wanted),
        Err(_) if errors.is_empty() => Ok(()),
        Err(_) => Err(format!("there is no .err file, but standard error has:\n{errors}").into()),
    }
}

fn contains_in_order(errors: &str, wanted: &str) -> Result<(), Failed> {
    let mut rest = errors;
    for line in wanted.lines() {
        let missing = || format!("`{line}` is missing, or out of order, in:\n{errors}");
        rest = rest.split_once(line).ok_or_else(missing)?.1;
    }
    Ok(())
}
