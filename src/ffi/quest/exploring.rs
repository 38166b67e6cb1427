//! Exploring a game, with JSON for what goes in and what comes out.

use std::collections::BTreeMap;
use std::time::Duration;

use serde::Deserialize;
use serde_json::{Value, json};

use super::{Text, or_null, with_quest};
use crate::ffi::interface::This;
use crate::ffi::strings::Passed;
use crate::{ExploreOptions, Route};

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Options {
    max_states: Option<usize>,
    timeout: Option<f64>,
    max_memory: Option<usize>,
    results: BTreeMap<String, Vec<Value>>,
}

fn options(text: &str) -> Result<ExploreOptions, String> {
    let given: Options = serde_json::from_str(if text.is_empty() { "{}" } else { text })
        .map_err(|it| it.to_string())?;
    let time =
        given.timeout.map(Duration::try_from_secs_f64).transpose().map_err(|it| it.to_string())?;
    let spelled =
        |result: &Value| result.as_str().map_or_else(|| result.to_string(), str::to_owned);
    let usual = ExploreOptions::default();
    Ok(ExploreOptions {
        max_states: given.max_states.unwrap_or(usual.max_states),
        max_time: time.unwrap_or(usual.max_time),
        max_memory: given.max_memory.unwrap_or(usual.max_memory),
        results: given
            .results
            .into_iter()
            .map(|(name, all)| (name, all.iter().map(spelled).collect()))
            .collect(),
    })
}

#[unsafe(no_mangle)]
extern "system" fn eli_quest_explore(this: This, settings: Passed) -> Text {
    or_null(with_quest(this, "eli_quest_explore", |entry, quest| {
        let options = match options(&entry.text("options", settings)?) {
            Ok(options) => options,
            Err(cause) => return entry.decline(format!("its options are wrong: {cause}")),
        };
        if let Some((name, _)) = options.results.iter().find(|(name, _)| {
            quest.user_functions().all(|it| it.to_lowercase() != name.to_lowercase())
        }) {
            return entry.decline(format!("the game has no UserFunc `{name}`"));
        }
        let found = entry.evaluate(|engine| Ok(quest.explore(engine, &options, |_| true)))?;
        let mut object: Value = serde_json::from_str(&found.to_json()).ok()?;
        (object["graphviz"], object["mermaid"]) =
            (json!(found.map.to_graphviz()), json!(found.map.to_mermaid()));
        Some(entry.hand_out(&object.to_string()))
    }))
}

#[unsafe(no_mangle)]
extern "system" fn eli_quest_follow(this: This, route: Passed) -> i32 {
    let followed =
        with_quest(this, "eli_quest_follow", |entry, quest| {
            match serde_json::from_str::<Route>(&entry.text("route", route)?) {
                Ok(route) => {
                    quest.follow(entry.engine, &route);
                    Some(())
                }
                Err(cause) => entry.decline(format!("its route is wrong: {cause}")),
            }
        });
    followed.is_some().into()
}
