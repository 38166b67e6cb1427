//! A game engine's own front end for an E1P game: `cargo run --example ferry`.

use eli::{Engine, Error, FrontEnd};

struct Screen;

impl FrontEnd for Screen {
    fn show(&mut self, _: &mut Engine, phrase: &str, _: &str) -> Result<(), Error> {
        println!("{phrase}");
        Ok(())
    }

    fn choose(&mut self, _: &mut Engine, choices: &[&str]) -> Result<Option<usize>, Error> {
        println!("> {}", choices[0]);
        Ok(Some(0))
    }

    fn wait(&mut self, engine: &mut Engine) -> Result<(), Error> {
        engine.throw_event("Storm");
        Ok(())
    }

    fn display_room(&mut self, _: &mut Engine, name: &str) -> Result<(), Error> {
        println!("[{name}]");
        Ok(())
    }
}

fn main() -> Result<(), Error> {
    let mut engine = Engine::new();
    engine.set_parameter("Gold", 10)?;
    engine.register("_Fare", |passengers: i32| passengers * 3)?;
    let mut quest = engine.compile_quest("ferry.e1p", include_str!("ferry.e1p"))?;
    while quest.step(&mut engine, &mut Screen)? {
        engine.tick_timer();
    }
    println!("gold left: {}", engine.parameter("Gold").unwrap_or(0.into()));
    Ok(())
}
