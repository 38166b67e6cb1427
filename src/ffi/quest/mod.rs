//! E1P games for a C host, one to an instance. `include/eli_quest.h` gives each export's contract.

mod exploring;
mod front_end;

use super::interface::{Entry, This};
use super::strings::{Passed, Unit};
use crate::{Diagnostic, Error, Quest, QuestEvent};

type Text = *const Unit;

/// `eli_quest_event`.
#[repr(C)]
struct Event {
    text: Text,
    choice_info: Text,
    choices: usize,
}

fn with_quest<T>(
    this: This,
    method: &'static str,
    work: impl FnOnce(&mut Entry<'_>, &mut Quest) -> Option<T>,
) -> Option<T> {
    this.enter(method, |entry| match entry.interface.quest.try_borrow_mut().as_deref_mut() {
        Ok(Some(quest)) => work(entry, quest),
        _ => entry.decline("it needs a game that is loaded and not in mid-step"),
    })
}

fn or_null(text: Option<Text>) -> Text {
    text.unwrap_or(std::ptr::null())
}

fn install(entry: &mut Entry<'_>, quest: Result<Quest, Error>) -> Option<()> {
    let quest = entry.checked(quest)?;
    let Ok(mut current) = entry.interface.quest.try_borrow_mut() else {
        return entry.decline("a game is being played");
    };
    entry.engine.forget_events();
    *current = Some(quest);
    Some(())
}

#[unsafe(no_mangle)]
extern "system" fn eli_quest_load(this: This, path: Passed) -> i32 {
    let loaded = this.enter("eli_quest_load", |entry| {
        let path = entry.text("path", path)?;
        let quest = entry.engine.compile_quest_file(entry.engine.path_for_reading(&path));
        install(entry, quest)
    });
    loaded.is_some().into()
}

#[unsafe(no_mangle)]
extern "system" fn eli_quest_load_text(this: This, name: Passed, text: Passed) -> i32 {
    let loaded = this.enter("eli_quest_load_text", |entry| {
        let (name, text) = (entry.text("name", name)?, entry.text("text", text)?);
        let quest = entry.engine.compile_quest(&name, &text);
        install(entry, quest)
    });
    loaded.is_some().into()
}

#[unsafe(no_mangle)]
extern "system" fn eli_quest_advance(
    this: This,
    event: Option<&mut std::mem::MaybeUninit<Event>>,
) -> i32 {
    let kind = with_quest(this, "eli_quest_advance", |entry, quest| {
        let Some(event) = event else { return entry.decline("it needs an event to fill in") };
        let next = entry.evaluate(|engine| quest.advance(engine))?;
        let (kind, text, choice_info) = match &next {
            QuestEvent::End { conversation } => (0, conversation.as_deref().unwrap_or(""), ""),
            QuestEvent::Text { phrase, choice_info } => (1, phrase.as_str(), choice_info.as_str()),
            QuestEvent::Choice { .. } => (2, "", ""),
            QuestEvent::Wait => (3, "", ""),
            QuestEvent::Room { name } => (4, name.as_str(), ""),
            QuestEvent::Object { name } => (5, name.as_str(), ""),
        };
        let choices = if let QuestEvent::Choice { choices } = &next { choices.len() } else { 0 };
        event.write(Event {
            text: entry.hand_out(text),
            choice_info: entry.hand_out(choice_info),
            choices,
        });
        Some(kind)
    });
    kind.unwrap_or(-1)
}

#[unsafe(no_mangle)]
extern "system" fn eli_quest_choice(this: This, index: usize) -> Text {
    or_null(with_quest(this, "eli_quest_choice", |entry, quest| match quest.choice(index) {
        Some(text) => Some(entry.hand_out(text)),
        None => entry.decline(format!("the game offers no choice {index}")),
    }))
}

#[unsafe(no_mangle)]
extern "system" fn eli_quest_choose(this: This, index: usize) -> i32 {
    let chosen = with_quest(this, "eli_quest_choose", |entry, quest| {
        let chosen = quest.choose(entry.engine, index);
        entry.checked(chosen)
    });
    chosen.is_some().into()
}

#[unsafe(no_mangle)]
extern "system" fn eli_quest_undo(this: This) -> i32 {
    with_quest(this, "eli_quest_undo", |entry, quest| Some(quest.undo(entry.engine)))
        .map_or(-1, i32::from)
}

#[unsafe(no_mangle)]
extern "system" fn eli_quest_restart(this: This) -> i32 {
    let restarted = with_quest(this, "eli_quest_restart", |entry, quest| {
        quest.restart(entry.engine);
        Some(())
    });
    restarted.is_some().into()
}

#[unsafe(no_mangle)]
extern "system" fn eli_quest_save(this: This) -> Text {
    or_null(with_quest(this, "eli_quest_save", |entry, quest| {
        let saved = quest.save(entry.engine);
        entry.checked(saved).map(|text| entry.hand_out(&text))
    }))
}

#[unsafe(no_mangle)]
extern "system" fn eli_quest_save_file(this: This, path: Passed) -> i32 {
    let saved = with_quest(this, "eli_quest_save_file", |entry, quest| {
        let path = entry.text("path", path).map(|it| entry.engine.path_for_reading(&it))?;
        let saved = quest.save_file(entry.engine, path);
        entry.checked(saved)
    });
    saved.is_some().into()
}

fn hand_out_changes(entry: &Entry<'_>, changes: &[Diagnostic]) -> Text {
    entry.hand_out(&changes.iter().map(|change| change.to_json() + "\n").collect::<String>())
}

#[unsafe(no_mangle)]
extern "system" fn eli_quest_restore(this: This, saved: Passed) -> Text {
    or_null(with_quest(this, "eli_quest_restore", |entry, quest| {
        let saved = entry.text("saved", saved)?;
        entry
            .evaluate(|engine| quest.load(engine, &saved))
            .map(|changes| hand_out_changes(entry, &changes))
    }))
}

#[unsafe(no_mangle)]
extern "system" fn eli_quest_restore_file(this: This, path: Passed) -> Text {
    or_null(with_quest(this, "eli_quest_restore_file", |entry, quest| {
        let path = entry.text("path", path).map(|it| entry.engine.path_for_reading(&it))?;
        entry
            .evaluate(|engine| quest.load_file(engine, path))
            .map(|changes| hand_out_changes(entry, &changes))
    }))
}

#[unsafe(no_mangle)]
extern "system" fn eli_quest_throw(this: This, event: Passed) -> i32 {
    this.enter("eli_quest_throw", |entry| {
        entry.text("event", event).map(|it| entry.engine.throw_event(&it))
    })
    .is_some()
    .into()
}

#[unsafe(no_mangle)]
extern "system" fn eli_quest_tick(this: This) -> i32 {
    let tick = |entry: &mut Entry<'_>| {
        entry.engine.tick_timer();
        Some(())
    };
    this.enter("eli_quest_tick", tick).is_some().into()
}
