//! `eli export`, with a stand-in for the player page. `.ci/playground` plays real pages in a browser.
#![cfg(feature = "cli")]

mod support;

use std::fs;

use serde_json::Value;
use support::{Finished, eli, finish};
use tempfile::TempDir;

const GAME: &str =
    r#"def extern flag Gold conv Only check (true) print("</script> Привіт") stop chat end conv"#;

struct Folder(TempDir);

impl Folder {
    fn with(game: &str) -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.write("player.html", "<script>{{game}}</script>");
        folder.write("game.e1p", game);
        folder
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn eli(&self, words: &str) -> Finished {
        finish(eli().current_dir(self.0.path()).args(words.split(' ')), b"")
    }

    fn export(&self, words: &str) -> Finished {
        self.eli(&format!("export --player player.html {words}"))
    }

    fn exported(&self, name: &str) -> Value {
        let page = self.read(name);
        let json = page.strip_prefix("<script>").unwrap().strip_suffix("</script>").unwrap();
        assert!(!json.contains('<'), "{json}");
        serde_json::from_str(json).unwrap()
    }
}

#[test]
fn the_page_holds_the_game_as_data() {
    let folder = Folder::with(GAME);
    assert_eq!(folder.export("game.e1p --set Gold=5").status, Some(0));
    let expected =
        serde_json::json!({"name": "game.e1p", "title": "game", "text": GAME, "flags": ["Gold=5"]});
    assert_eq!(folder.exported("game.html"), expected);
    let misspelt = folder.export("game.e1p --set Glod=5");
    assert!(misspelt.status == Some(2) && misspelt.stderr.contains("no external flag `Glod`"));
}

#[test]
fn included_files_come_along_in_any_encoding() {
    let folder = Folder::with("#include \"part.a\" Initial call Greet() stop chat end initial");
    let part = "phrase Greet print(\"Доброго ранку, пані\") end phrase // no line end";
    folder.write("part.a", encoding_rs::WINDOWS_1251.encode(part).0);
    assert_eq!(folder.export("game.e1p -o out.html").status, Some(0));

    let elsewhere = Folder::with(folder.exported("out.html")["text"].as_str().unwrap());
    assert_eq!(elsewhere.eli("run game.e1p").transcript(), "Доброго ранку, пані\n");
}

#[test]
fn a_game_with_errors_leaves_the_old_page() {
    let folder = Folder::with("conv Broken check (missing) end conv");
    folder.write("game.html", "old");
    let finished = folder.export("game.e1p");
    assert_eq!((finished.status, folder.read("game.html").as_str()), (Some(1), "old"));
    assert!(finished.stderr.contains("missing"), "{}", finished.stderr);
}

#[test]
fn a_user_function_draws_a_warning() {
    let finished =
        Folder::with(&format!("UserFunc Roll()\nend userfunc\n{GAME}")).export("game.e1p");
    assert_eq!(finished.status, Some(0));
    assert!(finished.stderr.contains("UserFunc `Roll`"), "{}", finished.stderr);
}

#[test]
fn misuse_is_refused_with_the_cause() {
    let folder = Folder::with(GAME);
    for (words, cause) in [
        ("game.e1p -o game.e1p", "a game's name"),
        ("player.html", "not an E1P game"),
        ("absent.e1p", "cannot read"),
        ("game.e1p -o absent/game.html", "cannot write"),
    ] {
        let finished = folder.export(words);
        assert_eq!(finished.status, Some(2), "{words}");
        assert!(finished.stderr.contains(cause), "{}", finished.stderr);
    }
    assert!(folder.eli("export game.e1p --player game.e1p").stderr.contains("not a player page"));
    assert_eq!(folder.read("game.e1p"), GAME);
}

#[test]
fn without_a_built_in_player_it_says_how_to_get_one() {
    let folder = Folder::with(GAME);
    let finished = folder.eli("export game.e1p");
    if include_str!(concat!(env!("OUT_DIR"), "/player.html")).is_empty() {
        assert_eq!(finished.status, Some(2));
        assert!(finished.stderr.contains("npm run build"), "{}", finished.stderr);
    } else {
        assert!(folder.read("game.html").contains("\\u003c/script> Привіт"));
    }
}
