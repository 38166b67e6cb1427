//! Explores a generated game of a million states, and prints the states a second and the peak memory.

use std::fmt::Write;
use std::time::{Duration, Instant};

use eli::{Engine, ExploreOptions};

/// With five rooms, that makes 5 × 2^18 states. An unoptimised build only shows that this works.
const LEVERS: usize = if cfg!(debug_assertions) { 10 } else { 18 };
const ROOMS: usize = 5;

fn game() -> Result<String, std::fmt::Error> {
    let mut text = format!("def flag up array[0 .. {LEVERS}]  def flag raised  def flag visits\n");
    writeln!(
        text,
        "phrase Pull internal n  up[n] = 1 - up[n]  raised += 2 * up[n] - 1 end phrase"
    )?;
    writeln!(
        text,
        "conv Won check (raised == {LEVERS} and CurrentRoom == \"Room0\") stop chat end conv"
    )?;
    for room in 0..ROOMS {
        writeln!(text, "room Room{room} conv Here check (true) internal n")?;
        writeln!(
            text,
            "  visits++ print(\"Visit \" + Str(visits) + \": there are levers in the wall.\")"
        )?;
        writeln!(
            text,
            "  for (n = {room}, n < {LEVERS}, n += {ROOMS}) userch(\"Pull a lever.\", n) end for"
        )?;
        writeln!(text, "  userch(\"Walk on.\", -1)  n = askchoice")?;
        writeln!(text, "  if (n < 0) enter Room{} else call Pull(n) end if", (room + 1) % ROOMS)?;
        writeln!(text, "  n = 0  n of Pull = 0\nend conv end room")?;
    }
    Ok(text + "Initial enter Room0 end initial")
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (mut engine, mut options) = (Engine::new(), ExploreOptions::default());
    options.max_time = Duration::from_secs(600);
    let quest = engine.compile_quest("levers.e1p", &game()?)?;
    let start = Instant::now();
    let found = quest.explore(&mut engine, &options, |_| true);
    let seconds = start.elapsed().as_secs_f64();
    assert!(found.complete && found.findings.is_empty() && found.endings.len() == 1);
    println!(
        "{} states in {seconds:.1} s: {:.0} a second",
        found.states,
        found.states as f64 / seconds
    );
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    if let Some(peak) = status.lines().find_map(|line| {
        line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")?.parse::<u64>().ok()
    }) {
        println!("peak memory: {} MiB", peak / 1024);
    }
    Ok(())
}
