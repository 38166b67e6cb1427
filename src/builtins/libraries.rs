//! Plug-ins, and the message box.

use std::path::PathBuf;
use std::rc::Rc;

use super::{Builtin, builtin};
use crate::os::library::Library;
use crate::report::{excerpt, one_line};
use crate::runtime::functions::Reading::{Num, Sym};
use crate::runtime::functions::{Function, Invocation};
use crate::runtime::host::{Connection, Import, Plugin};
use crate::runtime::parameters::lower_case;
use crate::runtime::signature::Signature;
use crate::runtime::{Outcome, Warning};
use crate::source::paths::{Folders, library_spellings};
use crate::value::Value;

pub const FUNCTIONS: &[Builtin] = &[
    builtin(
        "_ConnectLib",
        &[("pPath", Sym)],
        "Loads a plug-in and gives its handle, or -1.",
        connect,
    ),
    builtin("_FreeLib", &[("pHandle", Num)], "Unloads a plug-in and removes its functions.", free),
    builtin(
        "_ImportFunc",
        &[("pHandle", Num), ("pExtName", Sym), ("pInName", Sym), ("pArgList", Sym)],
        "Makes a plug-in's export a function of the script.",
        import,
    ),
    builtin(
        "_ShowMessage",
        &[("pText", Sym)],
        "Shows a message box on Windows, and writes to the standard error elsewhere.",
        show_message,
    ),
];

fn connect(call: &mut Invocation<'_>) -> Outcome<Value> {
    call.machine.outside_sandbox("`_ConnectLib`", &call.from.site)?;
    let written = call.text(0);
    call.machine.flush_output()?;
    match open(&written, &call.machine.host.folders) {
        Ok(library) => {
            let libraries = &mut call.machine.host.libraries;
            libraries.last_handle += 1;
            let handle = libraries.last_handle;
            let plugin = Rc::new(Plugin { handle, library });
            libraries.connected.insert(handle, Connection { plugin, displaced: Vec::new() });
            Ok(Value::plain(handle.into()))
        }
        Err(cause) => {
            call.decline(Warning::Library {
                path: excerpt(&written),
                cause: one_line(&cause).into_owned(),
            });
            Ok(Value::plain(-1.0))
        }
    }
}

/// A bare name that is not found is left to the system's own search.
fn open(written: &str, folders: &Folders) -> Result<Library, String> {
    let candidates = match folders.for_library(written) {
        Some(path) => vec![path],
        None if written.is_empty() => Vec::new(),
        None if written.contains(['/', '\\']) => vec![folders.for_reading(written)],
        None => library_spellings(written).into_iter().map(PathBuf::from).collect(),
    };
    let none = Err("its name is empty".to_owned());
    candidates.iter().fold(none, |opened, path| opened.or_else(|_| Library::open(path)))
}

fn no_library(call: &mut Invocation<'_>) -> Value {
    call.decline(Warning::NoLibrary(Value::plain(call.number(0)).as_text().into_owned()))
}

fn free(call: &mut Invocation<'_>) -> Outcome<Value> {
    let handle = call.number(0) as u32;
    let Some(connection) = call.machine.host.libraries.connected.remove(&handle) else {
        return Ok(no_library(call));
    };
    let functions = &mut call.machine.stacks.functions;
    for builtin in connection.displaced {
        let key = lower_case(&builtin.name);
        if functions.get(&key).is_some_and(|function| function.library == Some(handle)) {
            call.machine.inlining.note_change(None, Some(&builtin));
            functions.insert(&key, builtin);
        }
    }
    let imported =
        call.machine.stacks.functions.values().filter(|function| function.library == Some(handle));
    for name in imported.map(|function| function.name.to_string()).collect::<Vec<_>>() {
        call.machine.remove_function(&name);
    }
    Ok(Value::DONE)
}

fn import(call: &mut Invocation<'_>) -> Outcome<Value> {
    call.machine.outside_sandbox("`_ImportFunc`", &call.from.site)?;
    let (handle, libraries) = (call.number(0) as u32, &call.machine.host.libraries);
    let (Some(connection), Some(bind)) = (libraries.connected.get(&handle), libraries.bind) else {
        return Ok(no_library(call));
    };
    let (plugin, symbol, name) = (Rc::clone(&connection.plugin), call.text(1), call.text(2));
    let present = call.machine.stacks.functions.get(&lower_case(&name)).cloned();
    let (result, cause) = match (find(&plugin, &symbol), Signature::new(&name, &call.text(3))) {
        (Err(cause), _) => (-1.0, one_line(&cause).into_owned()),
        (_, Err(mistake)) => (0.0, mistake.to_string()),
        _ if present.as_deref().is_some_and(|function| !gives_way(function)) => {
            (0.0, format!("there is a function `{}` already", excerpt(&name)))
        }
        (Ok(address), Ok(signature)) => {
            let connection = call.machine.host.libraries.connected.entry(handle);
            connection.and_modify(|it| it.displaced.extend(present));
            bind(call.machine, Import { signature, address, plugin });
            return Ok(Value::DONE);
        }
    };
    call.decline(Warning::Import { symbol: excerpt(&symbol), cause });
    Ok(Value::plain(result))
}

/// Compilers differ on whether a `__stdcall` export ends in `@4`, so both names are tried.
fn find(plugin: &Plugin, symbol: &str) -> Result<std::ptr::NonNull<std::ffi::c_void>, String> {
    let plain = symbol.strip_suffix("@4").unwrap_or(symbol);
    let others = [plain.to_owned(), format!("{plain}@4"), format!("_{plain}@4")];
    plugin.library.address_of(symbol).or_else(|reason| {
        others.iter().find_map(|name| plugin.library.address_of(name).ok()).ok_or(reason)
    })
}

/// A plug-in written for the original may use a name that we have since given to a built-in.
fn gives_way(function: &Function) -> bool {
    function.is_addition
}

fn show_message(call: &mut Invocation<'_>) -> Outcome<Value> {
    call.machine.flush_output()?;
    crate::os::system::show_message(&call.text(0));
    Ok(Value::DONE)
}
