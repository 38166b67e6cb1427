//! Holds the engine's own count of its memory to what the allocator has really handed out.
#![allow(unsafe_code, reason = "a global allocator cannot be written without it")]

#[path = "support/programs.rs"]
mod programs;

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use eli::Engine;

struct Counting;

thread_local! {
    /// What this thread holds now, and the most that it has held.
    static HELD: Cell<(isize, isize)> = const { Cell::new((0, 0)) };
}

fn count(bytes: isize) {
    let (now, most) = HELD.get();
    HELD.set((now + bytes, most.max(now + bytes)));
}

// SAFETY: every call goes on to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        // SAFETY: as above.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(size as isize - layout.size() as isize);
        // SAFETY: as above.
        unsafe { System.realloc(block, layout, size) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

const LIMIT: usize = 3 << 20;

/// Runs `round` until the limit stops it. Gives the real peak, over the limit.
fn peak_under_the_limit(start: &str, round: &str) -> f64 {
    let mut engine = Engine::new();
    engine.set_output(std::io::sink());
    engine.set_max_memory(LIMIT);
    let script = format!(
        "#begin; #include <collections>; {start}\n$z = 0; while (1) {{ {round} $z++; }} #end;"
    );
    let script = engine.compile("grow.es", &script);
    let (before, _) = HELD.get();
    HELD.set((before, before));
    let error = engine.run(&script, &[]).unwrap_err();
    assert_eq!(error.diagnostic().unwrap().code(), "memory-limit", "{round}: {error}");
    (HELD.get().1 - before) as f64 / LIMIT as f64
}

const START: &str = "#class Part { #public property V = 1; }
    #class Whole { #public property Inner = #class Part; #public method A() { } #public method B() { } }
    #class Extra { #public method X() { } }
    &big.Create(T, ''); &list.Create(List, ''); &map.Create(Map, ''); &model.Create(Whole, '');
    $long = _repeat(ї, 500); $text = sym; ?grown = x;";

/// Each kind of thing that a script can make.
const GROWTH: [&str; 22] = [
    "&n$z.Create(T, '');",
    "&c$z.Create($long $z, '');",
    "&w$z.Create(Whole, '');",
    "&i$z.Create(Whole, ''); &i$z.Import(#class Extra, X);",
    "&k$z.Create(T, ''); &k$z.Clone(model);",
    "&s$z.Create(T, ''); &s$z.Add(own$z, 1); &s$z.Keep(own$z, 0);",
    "&l$z.Create(List, ''); &m$z.Create(Map, ''); &m$z.Set(a, 1);",
    "&big.Add($z, 1);",
    "&big.Add(key$z, value$z);",
    "&list.Push(item$z);",
    "&list.Push(#class Whole);",
    "&map.Set(key$z, $z);",
    "$text = $text $long;",
    "_SetParam(Name$z, $z);",
    "#make $block { $a = $a + 1; }",
    "$code = '$v' $z ' = 1;'; _Run($code);",
    "$code = '?d' $z ' = a + b;'; _Run($code);",
    "$code = '#procedure P' $z '($a) { if ($a > 1) { &big.X = &big.X + $a * 2; } #return _int($a); }'; _Run($code);",
    "$code = '#procedure Q' $z '() { a; b; c; $a = 1; &a.b.c.d(); }'; _Run($code);",
    "$code = '#class C' $z ' { #property A = 1; #public method M() { #return &$this.A; } }'; _Run($code);",
    "$code = '#trigger $a == ' $z ' { $b = 1; }'; _Run($code);",
    "$code = '#modify class Whole { #public property F' $z ' = 1; }'; _Run($code); &v$z.Create(Whole, '');",
];

#[track_caller]
fn assert_close(peak: f64, what: &str) {
    assert!((0.6..1.3).contains(&peak), "the peak is {peak:.2} of the limit for {what}");
}

#[test]
fn each_kind_of_storage_is_counted() {
    for round in GROWTH {
        let peak = peak_under_the_limit(START, round);
        println!("{peak:.2} {round}");
        assert_close(peak, round);
    }
}

#[test]
fn generated_scripts_stay_near_the_limit() {
    for seed in 0..12 {
        let mixed = [3, 7].map(|stride| GROWTH[(seed * stride + stride) % GROWTH.len()]);
        let mixed = if mixed[0] == mixed[1] { mixed[0].to_owned() } else { mixed.concat() };
        let start = format!("{START} #protect {{ {} }}", programs::program(seed as u64));
        let peak = peak_under_the_limit(&start, &mixed);
        println!("{peak:.2} seed {seed}");
        assert_close(peak, &mixed);
    }
}
