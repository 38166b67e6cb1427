//! Times a generated E1P game of 5,000 conversations. `benches/compare` runs it.

use std::fmt::Write;
use std::time::Instant;

use eli::{Engine, Error, FrontEnd};

const CONVERSATIONS: u32 = 5_000;
const PICKS: u32 = 1_000;

struct Hasty;

impl FrontEnd for Hasty {
    fn show(&mut self, _: &mut Engine, _: &str, _: &str) -> Result<(), Error> {
        Ok(())
    }

    fn choose(&mut self, _: &mut Engine, _: &[&str]) -> Result<Option<usize>, Error> {
        Ok(Some(0))
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // Only the last conversation ever qualifies, so each pick tries them all.
    let mut text = format!("def flag gold = 5\ndef flag stage = {CONVERSATIONS}\n");
    for n in 1..=CONVERSATIONS {
        writeln!(text, "conv Talk{n} check (gold > 0 and stage == {n})")?;
        writeln!(text, "  print(\"You have \" + Str(gold)) userch(\"Stay\", 1) userch(\"Go\", 2)")?;
        writeln!(text, "  if (askchoice == 2) stage++ else gold += 1 end if\nend conv")?;
    }
    let start = Instant::now();
    let mut engine = Engine::new();
    let mut quest = engine.compile_quest("generated.e1p", &text)?;
    quest.step(&mut engine, &mut Hasty)?;
    let (started, start) = (start.elapsed(), Instant::now());
    for _ in 0..PICKS {
        assert!(quest.step(&mut engine, &mut Hasty)?);
    }
    println!("{} {}", started.as_secs_f64(), (start.elapsed() / PICKS).as_secs_f64());
    Ok(())
}
