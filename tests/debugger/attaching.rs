//! Attaching to hosts, each of which a test starts itself.

use std::io::{ErrorKind, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::sync::mpsc;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use eli::{Engine, Error, QuestEvent};
use serde_json::json;

use crate::editor::{Editor, PATIENCE};

const TOKEN: &str = "сезам";

/// A host on a thread of its own, and its port.
fn host<T: Send + 'static>(
    work: impl FnOnce(&mut Engine) -> T + Send + 'static,
) -> (u16, JoinHandle<T>) {
    let (sender, receiver) = mpsc::channel();
    let thread = thread::spawn(move || {
        let mut engine = Engine::new();
        engine.set_output(std::io::sink());
        sender.send(engine.listen_for_debugger(0, TOKEN).unwrap()).unwrap();
        work(&mut engine)
    });
    (receiver.recv().unwrap(), thread)
}

/// An editor that is attached to a host which runs `script` as soon as it has one.
fn attached<T: Send + 'static>(
    script: &str,
    work: impl FnOnce(&mut Engine, eli::Script) -> T + Send + 'static,
) -> (Editor, JoinHandle<T>) {
    let mut editor = Editor::new();
    let path = editor.write("a.es", script);
    let (port, thread) = host(move |engine| {
        assert!(engine.wait_for_debugger(PATIENCE));
        let script = engine.compile_file(path).unwrap();
        work(engine, script)
    });
    editor.ask("attach", json!({ "port": port, "token": TOKEN }));
    editor.configure(&[("a.es", script)]);
    (editor, thread)
}

const ANSWER: &str = "#begin; $n = 6; _WriteOut(hello);\n_return(_num($n * 7)); //!;\n#end;";

#[test]
fn a_host_is_stopped_changed_and_heard() {
    let (mut editor, host) = attached(ANSWER, |engine, script| {
        let output = engine.capture_output();
        (engine.run(&script, &[]).unwrap().unwrap(), output.take())
    });
    assert_eq!(editor.stopped(), "breakpoint: the script 2");
    assert_eq!(editor.output, "hello");
    editor.set(0, &["Variables"], "$n", "2");
    editor.ask("continue", json!({}));
    assert_eq!(host.join().unwrap(), ("14".into(), "hello".into()));
    editor.event("terminated");
    editor.ask("disconnect", json!({}));
}

#[test]
fn a_stop_costs_the_script_neither_time_nor_steps_nor_messages() {
    let (mut editor, host) = attached(ANSWER, |engine, script| {
        engine.set_timeout(Some(Duration::from_secs(1)));
        engine.set_max_steps(Some(3));
        (engine.run(&script, &[]).unwrap().unwrap(), engine.messages().count())
    });
    editor.stopped();
    assert_eq!(editor.evaluate(0, "count(50) { _sleep(25); }"), "");
    assert!(editor.evaluate(0, "1 / 0").starts_with("error"));
    editor.ask("continue", json!({}));
    assert_eq!(host.join().unwrap(), ("42".into(), 0));
}

#[test]
fn calls_from_the_host_and_back_into_it_have_their_frames() {
    let script = "#begin;\n#procedure Inner($b) {\n$b++; //!;\n}\n#procedure Outer($a) {\n_Back();\n}\n#end;";
    let (mut editor, host) = attached(script, |engine, script| {
        engine.run(&script, &[]).unwrap();
        let nested = |call: &mut eli::Call<'_, '_>| {
            call.engine().run_text("#begin Nested; $c = 3; :Inner(2); #end;").map(|_| 1)
        };
        engine.register_with_engine("_Back", "", nested).unwrap();
        (0..2).for_each(|it| _ = engine.call_procedure("Outer", &[it.into()]).unwrap());
    });
    assert_eq!(editor.stopped(), "breakpoint: Inner 3 < Nested 1 < Outer 6");
    assert_eq!(
        [0, 1, 2].map(|it| editor.shown(it, &["Variables"])),
        ["$b = 2", "$c = 3", "$a = 0"]
    );
    assert_eq!(editor.go("stepOut"), "step: Outer 6");
    assert_eq!(editor.evaluate(0, "$a"), "1");
    editor.ask("disconnect", json!({}));
    host.join().unwrap();
}

#[test]
fn editors_come_and_go_while_a_script_runs() {
    let script = "#begin; $outer = 5;\n#procedure Spin($goes) {\nwhile ($goes) { }\n}\n:Spin(1);\n_return(out); #end;";
    let (port, host) = host(move |engine| engine.run_text(script).unwrap().unwrap());
    for is_last in [false, true] {
        let mut editor = Editor::new();
        editor.ask("attach", json!({ "port": port, "token": TOKEN }));
        editor.configure(&[]);
        let mut place = editor.go("pause");
        while !place.contains("Spin") {
            place = editor.go("stepIn");
        }
        assert!(place.ends_with(": Spin 3 < the script 5"), "{place}");
        assert_eq!(editor.shown(1, &["Variables"]), "$outer = 5");
        let refusal = Editor::new().request("attach", json!({ "port": port, "token": TOKEN }));
        assert_eq!(refusal.unwrap_err(), "another editor is attached to the host");
        if is_last {
            editor.set(0, &["Variables"], "$goes", "0");
        } else {
            editor.ask("disconnect", json!({}));
        }
    }
    assert_eq!(host.join().unwrap(), "out");
}

#[test]
fn a_host_interrupts_a_script_that_is_stopped() {
    let (sender, receiver) = mpsc::channel();
    let (mut editor, host) = attached(ANSWER, move |engine, script| {
        sender.send(engine.interrupter()).unwrap();
        engine.run(&script, &[])
    });
    editor.stopped();
    receiver.recv().unwrap().interrupt();
    assert!(matches!(host.join().unwrap(), Err(Error::Limit(_))));
}

#[test]
fn the_sandbox_holds_for_the_editor() {
    let (mut editor, host) = attached(ANSWER, |engine, script| {
        engine.set_sandbox(true);
        engine.run(&script, &[]).is_ok()
    });
    editor.stopped();
    assert!(editor.evaluate(0, "_System(\"echo\")").starts_with("error: the sandbox"));
    drop(editor);
    assert!(host.join().unwrap());
}

#[test]
fn a_hosted_game_is_debugged() {
    let game =
        "def extern flag Gold\nconv A check (true)\n  print(str(Gold)) //!\n  stop chat\nend conv";
    let mut editor = Editor::new();
    let path = editor.write("a.e1p", game);
    let (port, host) = host(move |engine| {
        assert!(engine.wait_for_debugger(PATIENCE));
        engine.set_parameter("Gold", 3).unwrap();
        engine.compile_quest_file(path).unwrap().advance(engine).unwrap()
    });
    editor.ask("attach", json!({ "port": port, "token": TOKEN }));
    editor.configure(&[("a.e1p", game)]);
    assert_eq!(editor.stopped(), "breakpoint: A 3");
    assert_eq!(editor.set(0, &["Flags"], "Gold", "Gold + 1"), "4");
    drop(editor);
    assert!(matches!(host.join().unwrap(), QuestEvent::Text { phrase, .. } if phrase == "4"));
}

#[test]
fn nothing_is_served_without_the_token() {
    let mut engine = Engine::new();
    assert_eq!(engine.listen_for_debugger(0, "").unwrap_err().kind(), ErrorKind::InvalidInput);
    assert!(!engine.wait_for_debugger(PATIENCE));
    let port = engine.listen_for_debugger(0, TOKEN).unwrap();
    let _silent = TcpStream::connect((Ipv4Addr::LOCALHOST, port)).unwrap();
    let mut editor = Editor::new();
    for token in ["", "сез", "сезам!"] {
        let refusal = editor.request("attach", json!({ "port": port, "token": token }));
        assert_eq!(refusal.unwrap_err(), "the token is not the host's");
    }
    let mut direct = Editor::connect(port);
    assert!(direct.request("configurationDone", json!({ "token": TOKEN })).is_err());
    assert!(direct.is_hung_up_on());
    assert!(!engine.wait_for_debugger(Duration::ZERO));
    editor.ask("attach", json!({ "port": port, "token": TOKEN }));
    editor.configure(&[]);
    assert!(engine.wait_for_debugger(PATIENCE));
    engine.stop_listening_for_debugger();
    editor.event("terminated");
    assert_eq!(engine.listen_for_debugger(port, TOKEN).unwrap(), port);
}

#[test]
#[cfg(target_os = "linux")]
fn the_port_is_bound_to_loopback_only() {
    let mut engine = Engine::new();
    let port = engine.listen_for_debugger(0, TOKEN).unwrap();
    let sockets = std::fs::read_to_string("/proc/self/net/tcp").unwrap();
    assert!(sockets.contains(&format!(" 0100007F:{port:04X} 00000000:0000 0A")));
}

#[test]
fn what_is_not_a_host_is_told_from_one() {
    let other = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
    let port = other.local_addr().unwrap().port();
    thread::spawn(move || other.accept().unwrap().0.write_all(b"HTTP/1.1 400\r\n\r\n"));
    let refusal = Editor::new().request("attach", json!({ "port": port, "token": TOKEN }));
    assert!(refusal.unwrap_err().starts_with(&format!("cannot attach to a host on port {port}")));
}

#[test]
fn no_malformed_request_harms_a_host() {
    let (port, host) = host(|engine| {
        assert!(engine.wait_for_debugger(PATIENCE));
        engine.run_text("#begin; $n = 6; _return(_num($n * 7)); #end;").unwrap().unwrap()
    });
    let mut editor = Editor::connect(port);
    editor.send_bytes(b"GET / HTTP/1.1\r\nContent-Length: 2\r\n\r\n{]");
    editor.ask("attach", json!({ "token": TOKEN }));
    editor.ask("pause", json!({}));
    editor.configure(&[]);
    editor.stopped();
    crate::launching::misbehave(&mut editor);
    editor.ask("disconnect", json!({}));
    assert_eq!(host.join().unwrap(), "42");
}

/// Hosts that print their port, wait, run the file that they are given, and print its result.
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
mod foreign {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};

    use super::*;
    use crate::support::root;

    fn library() -> std::path::PathBuf {
        std::env::current_exe().unwrap().with_file_name("libeli.so")
    }

    fn debug(mut editor: Editor, host: &mut Command) {
        let script = ANSWER.replace("_WriteOut(hello);", "");
        let host = host.arg(editor.write("a.es", &script)).env("LC_ALL", "C.UTF-8");
        let mut host = host.stdout(Stdio::piped()).spawn().unwrap();
        let mut lines = BufReader::new(host.stdout.take().unwrap()).lines().map(Result::unwrap);
        let port: u16 = lines.next().unwrap().parse().unwrap();
        editor.ask("attach", json!({ "port": port, "token": TOKEN }));
        editor.configure(&[("a.es", &script)]);
        assert_eq!(editor.stopped(), "breakpoint: the script 2");
        editor.evaluate(0, "$n = 3;");
        editor.ask("continue", json!({}));
        assert_eq!(lines.next().unwrap(), "21");
        assert!(host.wait().unwrap().success());
    }

    #[test]
    fn a_c_host_lets_an_editor_attach() {
        let editor = Editor::new();
        let (host, mut cc) = (editor.folder.path().join("host"), Command::new("cc"));
        cc.current_dir(root()).args([
            "-Wall",
            "-Werror",
            "-Iinclude",
            "tests/debugger/hosts/host.c",
        ]);
        assert!(cc.arg(library()).arg("-o").arg(&host).status().unwrap().success());
        debug(editor, &mut Command::new(host));
    }

    #[test]
    fn a_python_host_lets_an_editor_attach() {
        let mut python = Command::new("python3");
        python.env("ELI_LIBRARY", library()).env("PYTHONPATH", root().join("python"));
        debug(Editor::new(), python.arg("-B").arg(root().join("tests/debugger/hosts/host.py")));
    }
}
