//! Times calls to a host function through the Rust API. `benches/compare` runs it.

use std::time::Instant;

const CALLS: u32 = 10_000_000;

fn main() -> Result<(), eli::Error> {
    let mut engine = eli::Engine::new();
    engine.register("_add", |a: f64, b: f64| a + b)?;
    let script = format!(
        "#begin; $sum = 0; count({CALLS}) {{ $sum = _add($sum, 1); }} _return($sum); #end;"
    );
    let start = Instant::now();
    assert_eq!(engine.run_text(&script)?, Some(CALLS.to_string()));
    println!("{}", start.elapsed().as_secs_f64() / f64::from(CALLS));
    Ok(())
}
