//! E1P games for a C host: a front end made of its callbacks, and one game to an instance.

use std::ffi::c_void;
use std::ptr::NonNull;

use super::interface::{Interface, This};
use super::strings::{Passed, Unit, encode};
use crate::{Engine, Error, FrontEnd};

type Text = *const Unit;

/// `eli_front_end` in `include/eli.h`.
#[derive(Clone, Copy)]
#[repr(C)]
struct Callbacks {
    show: Option<extern "system" fn(Text, Text, *mut c_void)>,
    choose: Option<extern "system" fn(*const Text, usize, *mut c_void) -> i32>,
    wait: Option<extern "system" fn(*mut c_void)>,
    display_room: Option<extern "system" fn(Text, *mut c_void)>,
    display_object: Option<extern "system" fn(Text, *mut c_void)>,
    context: *mut c_void,
}

struct HostFrontEnd<'a> {
    callbacks: Callbacks,
    interface: &'a Interface,
}

impl HostFrontEnd<'_> {
    /// Lends the engine to the interface for the time of a callback, as for a wrapper.
    fn lend<F, T>(
        &self,
        engine: &mut Engine,
        callback: Option<F>,
        call: impl FnOnce(F, *mut c_void) -> T,
    ) -> Option<T> {
        let outer = self.interface.engine.replace(Some(NonNull::from(engine)));
        let result = callback.map(|callback| call(callback, self.callbacks.context));
        self.interface.engine.set(outer);
        result
    }
}

impl FrontEnd for HostFrontEnd<'_> {
    fn show(&mut self, engine: &mut Engine, phrase: &str, info: &str) -> Result<(), Error> {
        self.lend(engine, self.callbacks.show, |show, context| {
            show(encode(phrase).as_ptr(), encode(info).as_ptr(), context)
        });
        Ok(())
    }

    fn choose(&mut self, engine: &mut Engine, choices: &[&str]) -> Result<Option<usize>, Error> {
        let texts: Vec<_> = choices.iter().map(|text| encode(text)).collect();
        let pointers: Vec<_> = texts.iter().map(Vec::as_ptr).collect();
        let picked = self.lend(engine, self.callbacks.choose, |choose, context| {
            choose(pointers.as_ptr(), pointers.len(), context)
        });
        Ok(picked.and_then(|index| usize::try_from(index).ok()))
    }

    fn wait(&mut self, engine: &mut Engine) -> Result<(), Error> {
        self.lend(engine, self.callbacks.wait, |wait, context| wait(context));
        Ok(())
    }

    fn display_room(&mut self, engine: &mut Engine, name: &str) -> Result<(), Error> {
        self.lend(engine, self.callbacks.display_room, |display, context| {
            display(encode(name).as_ptr(), context)
        });
        Ok(())
    }

    fn display_object(&mut self, engine: &mut Engine, name: &str) -> Result<(), Error> {
        self.lend(engine, self.callbacks.display_object, |display, context| {
            display(encode(name).as_ptr(), context)
        });
        Ok(())
    }
}

#[unsafe(no_mangle)]
extern "system" fn eli_quest_load(this: This, path: Passed) -> i32 {
    let loaded = this.enter("eli_quest_load", |entry| {
        let path = entry.text("path", path)?;
        let quest =
            entry.engine.compile_quest_file(entry.engine.machine.host.folders.for_reading(&path));
        let quest = entry.checked(quest)?;
        let Ok(mut current) = entry.interface.quest.try_borrow_mut() else {
            return entry.decline("a game is being played");
        };
        entry.engine.machine.host.signals.clear();
        Some(current.replace(quest))
    });
    loaded.is_some().into()
}

#[unsafe(no_mangle)]
extern "system" fn eli_quest_step(this: This, callbacks: Option<&Callbacks>) -> i32 {
    let goes_on = this.enter("eli_quest_step", |entry| {
        let interface = entry.interface;
        let mut quest = interface.quest.try_borrow_mut();
        let (Ok(Some(quest)), Some(&callbacks)) = (quest.as_deref_mut(), callbacks) else {
            return entry
                .decline("it needs a front end, and a game that is loaded and not in mid-step");
        };
        entry.evaluate(|engine| quest.step(engine, &mut HostFrontEnd { callbacks, interface }))
    });
    goes_on.map_or(-1, i32::from)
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
    let tick = |entry: &mut super::interface::Entry<'_>| {
        entry.engine.tick_timer();
        Some(())
    };
    this.enter("eli_quest_tick", tick).is_some().into()
}
