//! `eli lsp` as an editor uses it. `tests/check_analysis.rs` has the answers themselves, and
//! `.ci/editors` tries the server with Neovim.

#![cfg(feature = "cli")]

#[path = "lsp/client.rs"]
mod client;

use std::fs;
use std::path::Path;

use client::{Client, position, uri};
use serde_json::{Value, json};
use tempfile::TempDir;

/// A folder whose name needs escaping, with these files.
fn folder(files: &[(&str, &[u8])]) -> TempDir {
    let folder = tempfile::Builder::new().prefix("мої [скрипти] ").tempdir().unwrap();
    for (name, contents) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }
    folder
}

fn start(root: &Path) -> Client {
    Client::start(json!({ "rootUri": uri(root), "capabilities": {} })).0
}

fn range(line: u32, start: u32, end: u32) -> Value {
    json!({ "start": position(line, start), "end": position(line, end) })
}

fn codes(diagnostics: &[Value]) -> Vec<&str> {
    diagnostics.iter().map(|it| it["code"].as_str().unwrap()).collect()
}

#[test]
fn columns_count_in_the_encoding_that_is_agreed() {
    for (offered, agreed, start_of_name, end) in [
        (json!(null), "utf-16", 25, 29),
        (json!(["utf-8", "utf-16"]), "utf-8", 31, 38),
        (json!(["ebcdic", "utf-32"]), "utf-32", 24, 28),
    ] {
        let (mut client, result) = Client::start(
            json!({ "capabilities": { "general": { "positionEncodings": offered } } }),
        );
        assert_eq!(result["capabilities"]["positionEncoding"], agreed);
        let file = "untitled:one";
        client.open(file, "#begin;\r\n$ціна = '😀'; _WriteOut( $цін);\r\n#end;");
        let at = range(1, start_of_name, end);
        assert_eq!(client.diagnostics(file)[0]["range"], at, "{agreed}");
        client.change(file, Some(range(1, end, end)), "а");
        assert_eq!(client.diagnostics(file), [] as [Value; 0], "{agreed}");
        client.change(file, None, "#begin;\r\r\n\n$a = $;\r#end;");
        client.change(file, Some(range(3, 6, 6)), "b");
        client.settle();
        assert_eq!(client.at("prepareRename", file, 3, 6, json!({}))["result"], range(3, 6, 7));
    }
}

#[test]
fn a_quick_fix_mends_what_it_is_offered_for() {
    let mut client = Client::start(json!({})).0;
    let file = "untitled:fix";
    client.open(file, "\u{feff}#begin; $n = 1; _WriteOut($n + 1); #end;");
    let found = client.diagnostics(file);
    assert_eq!((codes(&found), &found[0]["range"]), (vec!["joined-numbers"], &range(0, 27, 33)));
    let asked = json!({ "textDocument": { "uri": file }, "range": range(0, 28, 28), "context": { "diagnostics": [] } });
    let actions = client.request("textDocument/codeAction", asked)["result"].take();
    let edit = &actions[0]["edit"]["changes"][file][0];
    assert_eq!(edit["newText"], "_num($n + 1)");
    assert_eq!(edit["range"], range(0, 27, 33));
}

#[test]
fn unsaved_headers_count_until_they_are_closed() {
    let folder = folder(&[("lib.eh", b"#procedure Old() { }")]);
    let (main, header) = (uri(&folder.path().join("main.es")), uri(&folder.path().join("lib.eh")));
    let mut client = start(folder.path());
    client.open(&main, "#begin; #include lib.eh; :Fresh(); #end;");
    assert_eq!(codes(&client.diagnostics(&main)), ["unknown-procedure"]);
    client.open(&header, "#procedure Fresh() { }");
    assert_eq!(client.diagnostics(&main), [] as [Value; 0]);
    client.change(&header, None, "#procedure Fresh($a) { }");
    assert_eq!(codes(&client.diagnostics(&main)), ["argument-count"]);
    client.notify("textDocument/didClose", json!({ "textDocument": { "uri": header } }));
    assert_eq!(codes(&client.diagnostics(&main)), ["unknown-procedure"]);
}

#[test]
fn a_header_in_windows_1251_is_read_and_its_findings_go_when_its_includer_closes() {
    let text = "// Лікує героя повністю;\r\n#procedure Лікувати($кого) { _WriteOut($нема); }";
    let folder = folder(&[("бібліотека.eh", &encoding_rs::WINDOWS_1251.encode(text).0)]);
    let (main, header) =
        (uri(&folder.path().join("main.es")), uri(&folder.path().join("бібліотека.eh")));
    let mut client = start(folder.path());
    client.open(&main, "#begin; #include бібліотека.eh;\n:Лікувати(1); #end;");
    assert_eq!(client.diagnostics(&header)[0]["range"], range(1, 39, 44));
    let hover = client.at("hover", &main, 1, 3, json!({}));
    assert_eq!(
        hover["result"]["contents"]["value"],
        "#procedure Лікувати($кого)\n\nЛікує героя повністю"
    );
    let definition = client.at("definition", &main, 1, 3, json!({}));
    assert_eq!(definition["result"], json!([{ "uri": header, "range": range(1, 11, 19) }]));
    client.notify("textDocument/didClose", json!({ "textDocument": { "uri": main } }));
    assert_eq!(client.diagnostics(&header), [] as [Value; 0]);
}

#[test]
fn a_rename_reaches_each_script_that_shares_the_header_and_any_of_them_can_refuse() {
    let one = "#begin; #include lib/a.eh; :Heal(); #end;";
    let folder = folder(&[
        ("lib/a.eh", b"#procedure Heal() { }"),
        ("two.es", b"#begin; #include lib/a.eh;\n:Heal(); :Heal(); #end;"),
        ("apart.es", b"#begin; #procedure Heal() { } :Heal(); #end;"),
    ]);
    let at = |name| uri(&folder.path().join(name));
    let mut client = start(folder.path());
    client.open(&at("one.es"), one);
    let renamed = client.at("rename", &at("one.es"), 0, 29, json!({ "newName": ":Cure" }));
    let edit = |range| json!({ "range": range, "newText": "Cure" });
    let changes = json!({
        at("one.es"): [edit(range(0, 28, 32))],
        at("two.es"): [edit(range(1, 1, 5)), edit(range(1, 10, 14))],
        at("lib/a.eh"): [edit(range(0, 11, 15))],
    });
    assert_eq!(renamed["result"]["changes"], changes);
    assert_eq!(
        client.at("prepareRename", &at("one.es"), 0, 27, json!({}))["result"],
        range(0, 28, 32)
    );

    client.open(&at("lib/a.eh"), "#procedure Heal() { }");
    let uses = client.at(
        "references",
        &at("lib/a.eh"),
        0,
        12,
        json!({ "context": { "includeDeclaration": false } }),
    );
    assert_eq!(uses["result"].as_array().unwrap().len(), 3);

    client.open(&at("three.es"), "#begin; #include lib/a.eh; $c = x; _Run($c); #end;");
    let refused = client.at("rename", &at("one.es"), 0, 29, json!({ "newName": "Cure" }));
    let reason = refused["error"]["message"].as_str().unwrap();
    assert!(reason.contains("`_Run($c)`") && reason.contains("three.es:1:36"), "{reason}");
}

#[test]
fn the_project_file_is_read_again_when_it_changes() {
    let folder = folder(&[("eli.toml", b"functions = ['_play(sym song)']"), ("deep/keep", b"")]);
    let (main, project) =
        (uri(&folder.path().join("deep/main.es")), folder.path().join("eli.toml"));
    let mut client = start(folder.path());
    client.open(&main, "#begin; _play(waltz); #end;");
    assert_eq!(client.diagnostics(&main), [] as [Value; 0]);
    let help = client.at("signatureHelp", &main, 0, 14, json!({}));
    assert_eq!(help["result"]["signatures"][0]["label"], "_play(sym song)");

    fs::write(&project, "\nfunctions = ['_play(int)']").unwrap();
    client.notify("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
    assert_eq!(client.diagnostics(&uri(&project))[0]["range"]["start"]["line"], 1);
}

#[test]
fn a_part_of_a_game_is_read_within_the_game() {
    let folder = folder(&[(
        "game.e1p",
        b"def flag gold\n#include \"part.e1p\"\nInitial call Earn stop chat end initial",
    )]);
    let part = folder.path().join("part.e1p");
    let text = "phrase Earn\n  gold += glod\nend phrase";
    fs::write(&part, text).unwrap();
    let (mut client, part) = (start(folder.path()), uri(&part));
    client.open(&part, text);
    let found = client.diagnostics(&part);
    assert_eq!((codes(&found), &found[0]["range"]), (vec!["unknown-name"], &range(1, 10, 14)));
    client.change(&part, Some(range(1, 10, 14)), "1");
    assert_eq!(client.diagnostics(&part), [] as [Value; 0]);
    let definition = client.at("definition", &part, 1, 3, json!({}));
    assert_eq!(definition["result"][0]["uri"], uri(&folder.path().join("game.e1p")));
}

#[test]
fn nothing_malformed_ends_the_server() {
    let mut client = Client::start(json!({ "capabilities": 7 })).0;
    for (body, code) in [
        (&b"{"[..], -32700),
        (b"\xff", -32700),
        (b"[]", -32600),
        (b"7", -32600),
        (br#"{"id":1.5,"method":"x"}"#, -32600),
    ] {
        client.send_body(body);
        assert_eq!(client.receive()["error"]["code"], code);
    }
    client.send_bytes(
        b"noise\r\n\r\nContent-Length: many\r\n\r\nContent-Length: 99999999999999\r\n\r\n{}",
    );
    assert_eq!(client.request("no/such", json!({}))["error"]["code"], -32601);
    assert_eq!(client.request("textDocument/hover", json!([1]))["error"]["code"], -32602);
    assert_eq!(
        client.at("hover", "file:///never/opened.es", 0, 0, json!({}))["result"],
        Value::Null
    );
    client.notify("textDocument/didOpen", json!({ "textDocument": 5 }));

    let file = "file:///no where/мій.es";
    client.send_body(
        format!(r##"{{"method":"textDocument/didOpen","params":{{"textDocument":{{"uri":"{file}","languageId":"eli","version":1,"text":"#begin; $a = '\ud83d\\ud83d'; $"}}}}}}"##).as_bytes(),
    );
    client.change(file, Some(json!({ "start": position(9, 9), "end": position(0, u32::MAX) })), "");
    let offered = client.at("completion", file, u32::MAX, u32::MAX, json!({}));
    assert_eq!(offered["result"][0]["label"], "$a");
    assert_eq!(client.request("shutdown", Value::Null)["result"], Value::Null);
    assert_eq!(client.at("hover", file, 0, 0, json!({}))["error"]["code"], -32600);
    assert_eq!(client.exit(), Some(0));
}

#[test]
fn an_exit_without_a_shutdown_is_a_failure() {
    assert_eq!(Client::start(json!({})).0.exit(), Some(1));
}
