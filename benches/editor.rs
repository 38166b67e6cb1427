//! How long an editor waits for `eli lsp` in a script and in a game of 10,000 lines:
//! `cargo bench --bench editor`. Each time runs from sending a change to having read the answer.

#[path = "../tests/lsp/client.rs"]
mod client;

use std::thread::sleep;
use std::time::{Duration, Instant};

use client::{Client, position};
use serde_json::json;

const LINES: usize = 10_000;
const ROUNDS: usize = 21;
/// From one answer to the next change, as for a fast typist.
const KEYSTROKE: Duration = Duration::from_millis(100);

/// Each `N` becomes the number of the copy.
const SCRIPT_PART: &str = r#"// A fighter of kind N;
#class UnitN {
  #public property Hp = N;
  #property Armour = 2;
  #public method Hit($by) {
    if ($by > &$this.Armour && &$this.Hp > 0) { &$this.Hp = --($by - &$this.Armour); }
    #return &$this.Hp;
  }
}
#procedure ReportN($unit, $round) {
  $line = "round " $round ": " _int(&$unit.Hp);
  _WriteOut(_substr($line, 0, 40) #endl);
}
&unitN.Create(UnitN, "");
$roundN = 0;
for ($roundN, < 3, +1) {
  $leftN = &unitN.Hit($roundN * 2 + 1);
  :ReportN(unitN, $roundN);
}

"#;

const GAME_PART: &str = r#"// The keeper of door N
def flag doorN = 0
phrase OpenN
  internal price
  doorN += price
end phrase
conversation KeeperN check (doorN == 0)
  print("Door " + Str(N) + " is shut.")
  userchoice("Pay", 1) userchoice("Knock", 2)
  if (askchoice == 1) call OpenN(5) else doorN = 1 end if
end conversation

"#;

fn copies(part: &str) -> String {
    let copy = |number: usize| part.replace('N', &number.to_string());
    (0..LINES.div_ceil(part.lines().count())).map(copy).collect()
}

fn report(what: &str, mut round: impl FnMut() -> Duration) {
    let mut times: Vec<_> = (0..ROUNDS).map(|_| round().as_secs_f64() * 1e3).collect();
    times.sort_by(f64::total_cmp);
    println!(
        "{what:<36} median {:5.1} ms, slowest {:5.1} ms",
        times[ROUNDS / 2],
        times[ROUNDS - 1]
    );
}

/// Types on the empty line before the last one.
fn measure(name: &str, text: &str, mistake: &str, beginnings: &[&str]) {
    let folder = tempfile::tempdir().unwrap();
    let (uri, line) = (client::uri(&folder.path().join(name)), text.lines().count() as u32 - 2);
    let (mut client, _) = Client::start(json!({ "capabilities": {} }));
    client.open(&uri, text);
    assert!(client.diagnostics(&uri).is_empty());
    let whole_line = || Some(json!({ "start": position(line, 0), "end": position(line, 99) }));
    report(&format!("{name}: findings"), || {
        sleep(KEYSTROKE);
        let start = Instant::now();
        client.change(&uri, whole_line(), mistake);
        assert_eq!(client.diagnostics(&uri).len(), 1);
        start.elapsed()
    });
    client.change(&uri, whole_line(), "");
    client.settle();
    for typed in beginnings {
        report(&format!("{name}: completion of {typed}"), || {
            sleep(KEYSTROKE);
            let start = Instant::now();
            client.change(&uri, whole_line(), typed);
            let offered = client.at("completion", &uri, line, typed.len() as u32, json!({}));
            let time = start.elapsed();
            assert!(offered["result"][0]["label"].is_string());
            client.change(&uri, whole_line(), "");
            client.settle();
            time
        });
    }
}

fn main() {
    let script = format!("#begin;\n{}#end;", copies(SCRIPT_PART));
    // The last is more than a word, as if pasted, so its completion waits for a new analysis.
    measure("large.es", &script, "$a = $ruond7;", &["&unit7.", "$", "_", "$a = &unit7."]);
    let game = format!("{}Initial\n\nend initial", copies(GAME_PART));
    measure("large.e1p", &game, "dor7 = 1", &["call "]);
}
