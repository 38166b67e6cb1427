//! The engine as the playground's worker sees it: one request in, as JSON, and messages out.
//! `playground/src/engine/protocol.ts` is the other side.

mod editing;
mod exploring;
mod game;
mod page;
mod script;

use std::time::Duration;

use editing::{Place, Text};
use eli::Engine;
use game::GameSource;
use page::Message;
use serde::{Deserialize, Serialize};

const MAX_TIME: Duration = Duration::from_secs(10);
const MAX_MEMORY: usize = 256 << 20;

#[derive(Deserialize)]
#[serde(tag = "call", content = "details", rename_all = "lowercase")]
enum Request {
    Check { file: Text },
    Complete { file: Text, at: Place },
    Describe { file: Text, at: Place },
    Run(script::Run),
    Start { game: GameSource, seed: u32 },
    Load { game: GameSource, save: String },
    Answer { game: GameSource, save: String, choice: Option<usize> },
    Explore { game: GameSource },
}

/// Answers the request that the worker has put in the inbox.
#[unsafe(no_mangle)]
pub extern "C" fn serve() {
    std::panic::set_hook(Box::new(|panic| refuse(format!("The engine has a fault: {panic}"))));
    match serde_json::from_slice(&page::take_inbox()) {
        Ok(Request::Check { file }) => reply(file.findings()),
        Ok(Request::Complete { file, at }) => reply(file.completions(at)),
        Ok(Request::Describe { file, at }) => reply(file.description(at)),
        Ok(Request::Run(run)) => reply(script::run(&run)),
        Ok(Request::Start { game, seed }) => reply(game.start(seed)),
        Ok(Request::Load { game, save }) => game.load(&save).map_or_else(refuse, reply),
        Ok(Request::Answer { game, save, choice }) => {
            game.answer(&save, choice).map_or_else(refuse, reply);
        }
        Ok(Request::Explore { game }) => reply(exploring::explore(&game)),
        Err(cause) => refuse(cause.to_string()),
    }
}

fn reply(value: impl Serialize) {
    page::send(&Message::Reply(value));
}

fn refuse(reason: String) {
    page::send(&Message::<()>::Failure(reason));
}

fn limited_engine() -> Engine {
    let mut engine = Engine::new();
    engine.set_timeout(Some(MAX_TIME));
    engine.set_max_memory(MAX_MEMORY);
    engine
}
