//! Alone in its program, because it measures the whole process.

#![cfg(target_os = "linux")]

fn resident_kib() -> usize {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:")).unwrap();
    line.trim().trim_end_matches(" kB").parse().unwrap()
}

#[test]
#[ignore = "long: `cargo test -- --ignored` runs it"]
fn an_engine_that_runs_ever_new_scripts_stays_flat() {
    let scripts = if cfg!(debug_assertions) { 16_000 } else { 1_000_000 };
    let mut engine = eli::Engine::new();
    let mut run = |numbers: std::ops::Range<u32>| {
        for n in numbers {
            let script = format!(
                "#begin S{n}; $v{n} = {n}; #make $f {{ $w{n} = 1; }} &o{n}.Create(C{n}, ''); &o{n}.Add(P{n}, 1); &o{n}.Destroy();
                 ?local = $kept; #procedure Eval($code) {{ _Run($code); $r = _free(?local); }} :Eval('$u{n} = 1'); &x.Destroy(); #end;"
            );
            engine.run_text(&script).unwrap();
        }
        resident_kib()
    };
    let (early, late) = (run(0..scripts / 4), run(scripts / 4..scripts));
    assert!(late < early + 512, "it grew from {early} KiB to {late} KiB");
}
