//! A host that pulls: it plays to the first choice, saves, and finishes the game in another engine.
//! `cargo run --example ferry_pull`.

use eli::{Engine, Error, Quest, QuestEvent};

fn start() -> Result<(Engine, Quest), Error> {
    let mut engine = Engine::new();
    engine.register("_Fare", |passengers: i32| passengers * 3)?;
    let quest = engine.compile_quest("ferry.e1p", include_str!("ferry.e1p"))?;
    Ok((engine, quest))
}

/// Shows what happens up to a choice or the end, and tells whether it is a choice.
fn show(engine: &mut Engine, quest: &mut Quest) -> Result<bool, Error> {
    loop {
        match quest.advance(engine)? {
            QuestEvent::Text { phrase, .. } => println!("{phrase}"),
            QuestEvent::Room { name } => println!("[{name}]"),
            QuestEvent::Wait => engine.tick_timer(),
            QuestEvent::Choice { choices } => {
                println!("{}", choices.join(" | "));
                return Ok(true);
            }
            QuestEvent::End { .. } => return Ok(false),
            _ => {}
        }
    }
}

fn main() -> Result<(), Error> {
    let (mut engine, mut quest) = start()?;
    engine.set_parameter("Gold", 10)?;
    show(&mut engine, &mut quest)?;
    let saved = quest.save(&mut engine)?;

    println!("(the next day)");
    let (mut engine, mut quest) = start()?;
    quest.load(&mut engine, &saved)?;
    while show(&mut engine, &mut quest)? {
        quest.choose(&mut engine, 0)?;
    }
    println!("gold left: {}", engine.parameter("Gold").unwrap_or(0.into()));
    Ok(())
}
