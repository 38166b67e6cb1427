//! `eli run --watch`.

use std::fs;
use std::io::{self, BufRead, BufReader};
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use tempfile::TempDir;

use crate::support::{eli, files_below, finish, has_extension, on_file, root};

const WAITING: &str = "waiting for an edit";

/// The command, with both its streams as one sequence of lines.
struct Watch {
    folder: TempDir,
    child: Child,
    lines: Receiver<String>,
}

impl Watch {
    fn start(files: &[(&str, &str)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
        let ((reader, writer), (sender, lines)) = (io::pipe().unwrap(), mpsc::channel());
        let mut command = eli();
        command.current_dir(&folder).args(["run", "--watch", "main.es", "first"]);
        command.stdin(Stdio::piped()).stdout(writer.try_clone().unwrap()).stderr(writer);
        let child = command.spawn().unwrap();
        std::thread::spawn(move || {
            BufReader::new(reader).lines().map_while(Result::ok).try_for_each(|it| sender.send(it))
        });
        Self { folder, child, lines }
    }

    /// By renaming, as many editors do.
    fn save(&self, name: &str, text: &str) {
        let draft = self.folder.path().join("draft");
        fs::write(&draft, text).unwrap();
        fs::rename(draft, self.folder.path().join(name)).unwrap();
    }

    /// All that comes up to and with the next line that holds `wanted`.
    fn until(&self, wanted: &str) -> String {
        let mut seen = String::new();
        while !seen.contains(wanted) {
            let line = self.lines.recv_timeout(Duration::from_secs(60));
            seen += &line.unwrap_or_else(|_| panic!("no `{wanted}` after:\n{seen}"));
            seen.push('\n');
        }
        seen
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

fn counter(step: &str) -> String {
    format!(
        "#begin;\n#class C {{ #property N = 0;\n#public method Next() {{ &$this.N = ++{step}; #return &$this.N; }} }}\n\
         if (!&c.Exist()) {{ &c.Create(C, \"\"); }}\n_return(_GetParamAsStr(INPRM0) \" \" _num(&c.Next()));\n#end;"
    )
}

#[test]
fn an_edit_replaces_the_class_and_keeps_the_object() {
    let watch = Watch::start(&[("main.es", &counter("1"))]);
    assert!(watch.until(WAITING).starts_with("first 1\n"));
    watch.save("main.es", &counter("10"));
    assert!(watch.until(WAITING).contains("`main.es` has changed; running again\nfirst 11\n"));

    watch.save("main.es", &format!("\n\n{}", counter("1 / 0")));
    assert!(watch.until(WAITING).contains("main.es:5:"));
    watch.save("main.es", &counter("100"));
    assert!(watch.until(WAITING).contains("first 111\n"));
}

#[test]
fn an_edit_that_does_not_parse_is_shown_and_changes_nothing() {
    let watch = Watch::start(&[("main.es", &counter("1"))]);
    watch.until(WAITING);
    watch.save("main.es", &counter("10").replace("#end;", "\n$late += 1;\n#end;"));
    let report = watch.until("the edit is refused");
    assert!(report.contains("main.es:7:") && report.contains("$late += 1;"), "{report}");
    watch.save("main.es", &counter("100"));
    assert!(watch.until(WAITING).contains("first 101\n"));
}

#[test]
fn a_run_is_interrupted_only_by_an_edit_that_parses() {
    let script =
        |word| format!("#begin; while (1) {{ _WriteOut({word} #endl); _sleep(20); }} #end;");
    let watch = Watch::start(&[("main.es", &script("old"))]);
    watch.until("old");
    watch.save("main.es", &script("\"unclosed"));
    watch.until("the edit is refused");
    watch.until("old");
    fs::remove_file(watch.folder.path().join("main.es")).unwrap();
    watch.until("cannot read");
    watch.until("old");
    watch.save("main.es", &script("fresh"));
    assert!(!watch.until("fresh").contains("interrupted"));
}

#[test]
fn a_wait_for_input_is_interrupted() {
    let watch = Watch::start(&[("main.es", "#begin; _WriteOut(asking #endl); _ReadIn($a); #end;")]);
    watch.until("asking");
    watch.save("main.es", "#begin; _WriteOut(unended); #end;");
    assert!(watch.until(WAITING).contains("\nunended\n"));
}

#[test]
fn includes_are_watched_even_before_they_exist() {
    let main = "#begin; _WriteOut(start #endl); #include a.eh; :Say(); #end;";
    let watch = Watch::start(&[("main.es", main), ("a.eh", "#include b.eh;")]);
    assert!(watch.until(WAITING).contains("cannot include"));
    watch.save("b.eh", "#procedure Say() { _WriteOut(one); }");
    assert!(watch.until(WAITING).contains("start\none\n"));

    watch.save("b.eh", "#procedure Say() { _WriteOut(two); }\nbreak;");
    let report = watch.until("the edit is refused");
    assert!(report.contains("b.eh:2:1") && !report.contains("start\n"), "{report}");
    watch.save("b.eh", "#procedure Say() { _WriteOut(three); }");
    assert!(watch.until(WAITING).contains("start\nthree\n"));
}

#[test]
fn each_edit_among_the_fixtures_gives_its_output() {
    let mut edits = files_below(&root().join("fixtures"));
    edits.retain(|path| has_extension(path, "edit"));
    assert!(!edits.is_empty());
    for edit in edits {
        let beside = |extension| fs::read_to_string(edit.with_extension(extension)).unwrap();
        let (watch, expected) = (Watch::start(&[("main.es", &beside("es"))]), beside("after"));
        watch.until(WAITING);
        watch.save("main.es", &beside("edit"));
        assert_eq!(watch.until(expected.lines().last().unwrap()), expected, "{}", edit.display());
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_it() {
    for body in ["_WriteOut(ready);", "_WriteOut(ready #endl); while (1) { _sleep(20); }"] {
        let mut watch = Watch::start(&[("main.es", &format!("#begin; {body} #end;"))]);
        watch.until("ready");
        let kill = format!("kill -INT {}", watch.child.id());
        assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        assert_eq!(watch.child.wait().unwrap().code(), Some(130));
    }
}

#[test]
fn what_cannot_be_watched_is_misuse() {
    for name in ["-", "absent.es"] {
        assert_eq!(finish(eli().args(["run", "--watch", name]), b"").status, Some(2), "{name}");
    }
    let game = on_file(&["run", "--watch"], "game.e1p", "", b"");
    assert!(game.status == Some(2) && game.stderr.contains("not a game"), "{}", game.stderr);
}
