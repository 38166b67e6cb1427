//! A front end made of a C host's callbacks.

use std::ffi::c_void;

use super::with_quest;
use crate::ffi::interface::{Interface, This};
use crate::ffi::strings::{Unit, encode};
use crate::{Engine, Error, FrontEnd};

type Text = *const Unit;
type Display = Option<extern "system-unwind" fn(Text, *mut c_void)>;

/// `eli_front_end` in `include/eli.h`.
#[derive(Clone, Copy)]
#[repr(C)]
struct Callbacks {
    show: Option<extern "system-unwind" fn(Text, Text, *mut c_void)>,
    choose: Option<extern "system-unwind" fn(*const Text, usize, *mut c_void) -> i32>,
    wait: Option<extern "system-unwind" fn(*mut c_void)>,
    display_room: Display,
    display_object: Display,
    context: *mut c_void,
}

struct HostFrontEnd<'a> {
    callbacks: Callbacks,
    interface: &'a Interface,
}

impl HostFrontEnd<'_> {
    /// Calls a callback if there is one. An exception from it ends the game.
    fn call<F, T>(
        &self,
        engine: &mut Engine,
        callback: Option<F>,
        call: impl FnOnce(F, *mut c_void) -> T,
    ) -> Result<Option<T>, Error> {
        let called = callback
            .map(|callback| self.interface.lend(engine, || call(callback, self.callbacks.context)));
        called.transpose().map_err(|thrown| Error::of_front_end(&thrown))
    }

    fn display(&self, engine: &mut Engine, callback: Display, name: &str) -> Result<(), Error> {
        let name = encode(name);
        self.call(engine, callback, |display, context| display(name.as_ptr(), context)).map(drop)
    }
}

impl FrontEnd for HostFrontEnd<'_> {
    fn show(&mut self, engine: &mut Engine, phrase: &str, info: &str) -> Result<(), Error> {
        let (phrase, info) = (encode(phrase), encode(info));
        self.call(engine, self.callbacks.show, |show, context| {
            show(phrase.as_ptr(), info.as_ptr(), context)
        })
        .map(drop)
    }

    fn choose(&mut self, engine: &mut Engine, choices: &[&str]) -> Result<Option<usize>, Error> {
        let texts: Vec<_> = choices.iter().map(|text| encode(text)).collect();
        let pointers: Vec<_> = texts.iter().map(Vec::as_ptr).collect();
        let picked = self.call(engine, self.callbacks.choose, |choose, context| {
            choose(pointers.as_ptr(), pointers.len(), context)
        })?;
        Ok(picked.and_then(|index| usize::try_from(index).ok()))
    }

    fn wait(&mut self, engine: &mut Engine) -> Result<(), Error> {
        self.call(engine, self.callbacks.wait, |wait, context| wait(context)).map(drop)
    }

    fn display_room(&mut self, engine: &mut Engine, name: &str) -> Result<(), Error> {
        self.display(engine, self.callbacks.display_room, name)
    }

    fn display_object(&mut self, engine: &mut Engine, name: &str) -> Result<(), Error> {
        self.display(engine, self.callbacks.display_object, name)
    }
}

#[unsafe(no_mangle)]
extern "system" fn eli_quest_step(this: This, callbacks: Option<&Callbacks>) -> i32 {
    let goes_on = with_quest(this, "eli_quest_step", |entry, quest| {
        let Some(&callbacks) = callbacks else { return entry.decline("it needs a front end") };
        let mut front_end = HostFrontEnd { callbacks, interface: entry.interface };
        entry.evaluate(|engine| quest.step(engine, &mut front_end))
    });
    goes_on.map_or(-1, i32::from)
}
