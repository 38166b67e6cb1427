//! Runs every script in `fixtures/` as a test of its own. `fixtures/README.md` gives the format.

mod support;

use std::fs;
use std::path::Path;

use libtest_mimic::{Arguments, Failed, Trial};
use support::{copy_folder, eli, files_below, finish, has_extension, root};
use tempfile::TempDir;

fn main() {
    let fixtures = root().join("fixtures");
    let scripts = files_below(&fixtures)
        .into_iter()
        .filter(|path| has_extension(path, "es") || has_extension(path, "e1p"));
    let mut trials = Vec::new();
    for script in scripts {
        let name = script.strip_prefix(&fixtures).unwrap().with_extension("");
        let name = name.to_string_lossy().replace('\\', "/");
        let has = |extension| script.with_extension(extension).exists();
        if has("findings") || !has("err") {
            let script = script.clone();
            trials.push(Trial::test(format!("{name} (check)"), move || check(&script)));
        }
        if !name.starts_with("lints/") {
            trials.push(Trial::test(name, move || run(&script)));
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}

/// A new folder with the script and its files.
fn stage(script: &Path) -> Result<TempDir, Failed> {
    let folder = tempfile::tempdir()?;
    if script.with_extension("files").is_dir() {
        copy_folder(&script.with_extension("files"), folder.path());
    }
    fs::copy(script, folder.path().join(script.file_name().unwrap()))?;
    Ok(folder)
}

fn check(script: &Path) -> Result<(), Failed> {
    let expected = fs::read_to_string(script.with_extension("findings")).unwrap_or_default();
    let folder = stage(script)?;
    let mut command = eli();
    command.current_dir(&folder).args(["check", "--deny-warnings", "--format", "short"]);
    let finished = finish(command.arg(script.file_name().unwrap()), b"");
    let own_name = format!("{}:", script.file_name().unwrap().display());
    let brief = |line: &str| {
        format!("{}]\n", line.trim_start_matches(&own_name).split("]: ").next().unwrap())
    };
    let got: String = finished.stdout.lines().map(brief).collect();
    if got == expected && finished.status == Some((!expected.is_empty()).into()) {
        return Ok(());
    }
    Err(format!("expected:\n{expected}\ngot:\n{}{}", finished.transcript(), finished.stderr).into())
}

fn run(script: &Path) -> Result<(), Failed> {
    let beside = |extension| fs::read_to_string(script.with_extension(extension));
    let expected = beside("out").map_err(|cause| format!("no .out file: {cause}"))?;
    let (folder, name) = (stage(script)?, script.file_name().unwrap());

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
