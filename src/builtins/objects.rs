//! The object stack as a whole: saving, loading and clearing. None of this runs a destructor.

use std::io;

use super::{Builtin, builtin};
use crate::report::shown_path;
use crate::runtime::functions::Invocation;
use crate::runtime::functions::Reading::{Num, Sym};
use crate::runtime::objects::ObjectId;
use crate::runtime::saved::Saved;
use crate::runtime::{Outcome, Warning};
use crate::source::MAX_FILE_BYTES;
use crate::source::decode::unify_line_ends;
use crate::source::files::too_large;
use crate::value::Value;

pub const FUNCTIONS: &[Builtin] = &[
    builtin(
        "_LoadObjStack",
        &[("pFilePath", Sym), ("pClear", Num)],
        "Loads saved objects, first removing all others if the second argument is above 0.",
        load,
    ),
    builtin("_SaveObjStack", &[("pFilePath", Sym)], "Saves all objects to a file.", save_all),
    builtin(
        "_SaveObjects",
        &[("pFilePath", Sym), ("pCategory", Sym)],
        "Saves the objects of one category, with their nested objects.",
        save_category,
    ),
    builtin(
        "_CompactObjStack",
        &[],
        "Removes the properties that `Keep` has marked with 0.",
        compact,
    ),
    builtin(
        "_RemoveObjects",
        &[("pCategory", Sym)],
        "Removes the objects of a category, without running destructors.",
        remove_category,
    ),
    builtin("_ClearObjStack", &[], "Removes all objects, without running destructors.", clear),
];

fn load(call: &mut Invocation<'_>) -> Outcome<Value> {
    let Some((path, text)) = call.read_file(0)? else { return Ok(Value::FAILED) };
    let text = unify_line_ends(&text);
    call.reserve(Saved::bytes_for(&text))?;
    let saved = match Saved::parse(&text) {
        Ok(saved) => saved,
        Err(damage) => return Ok(call.file_failed("load", &path, io::Error::other(damage))),
    };
    let path = || shown_path(&path);
    let doubts = [
        saved.is_empty().then(|| Warning::EmptySave(path())),
        saved.unended_line.map(|line| Warning::SaveWithoutEnd { path: path(), line }),
        saved.spaced_line().map(|line| Warning::SpacesInSave { path: path(), line }),
    ];
    doubts.iter().flatten().try_for_each(|doubt| call.machine.warn_now(&call.from.site, doubt))?;
    if call.number(1) > 0.0 {
        call.machine.stacks.objects.clear();
    }
    call.machine.load_objects(saved, &call.from.site)?;
    Ok(Value::DONE)
}

fn save_all(call: &mut Invocation<'_>) -> Outcome<Value> {
    save(call, &call.machine.stacks.objects.ids())
}

fn save_category(call: &mut Invocation<'_>) -> Outcome<Value> {
    save(call, &call.machine.stacks.objects.of_category(&call.text(1)))
}

fn save(call: &mut Invocation<'_>, ids: &[ObjectId]) -> Outcome<Value> {
    let path = call.path_to_write(0)?;
    // A file too large to load must not replace one that loads.
    match call.machine.save_objects(ids, MAX_FILE_BYTES, &call.from.site)? {
        Some(text) => call.write_file(&path, &text),
        None => Ok(call.file_failed("write", &path, too_large())),
    }
}

fn compact(call: &mut Invocation<'_>) -> Outcome<Value> {
    call.machine.budget.end_grant();
    for id in call.machine.stacks.objects.ids() {
        if let Some((object, shapes)) = call.machine.stacks.objects.edit(id) {
            object.compact(shapes);
        }
    }
    Ok(Value::DONE)
}

fn remove_category(call: &mut Invocation<'_>) -> Outcome<Value> {
    call.machine.budget.end_grant();
    let ids = call.machine.stacks.objects.of_category(&call.text(0));
    ids.into_iter().for_each(|id| call.machine.stacks.objects.remove(id));
    Ok(Value::DONE)
}

fn clear(call: &mut Invocation<'_>) -> Outcome<Value> {
    call.machine.budget.end_grant();
    call.machine.stacks.objects.clear();
    Ok(Value::DONE)
}
