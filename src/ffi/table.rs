//! The table of virtual functions. Hosts are compiled against this order, so it is fixed for good.

use super::interface::This;
use super::methods::{self, Bool};
use super::strings::{Passed, Unit};
use crate::os::exceptions::Callback;

type Text = *const Unit;

#[repr(C)]
pub struct Table(
    extern "system" fn(This, Passed, Passed, Option<Callback>),
    extern "system" fn(This, Passed),
    extern "system" fn(This, Passed),
    extern "system" fn(This, Passed) -> Text,
    extern "system" fn(This, Passed, Passed),
    extern "system" fn(This, Passed, Passed),
    extern "system" fn(This, Passed) -> i32,
    extern "system" fn(This, Passed) -> f32,
    extern "system" fn(This, Passed) -> Text,
    extern "system" fn(This, Passed, Passed) -> Text,
    extern "system" fn(This, Passed, Passed, Passed) -> bool,
    [extern "system" fn(This) -> Text; 6],
    [extern "system" fn(This, Passed, Passed, Bool) -> Text; 2],
    [extern "system" fn(This) -> Text; 4],
    extern "system" fn(This, Bool, Bool),
    extern "system" fn(This) -> bool,
    extern "system" fn(This) -> Text,
    extern "system" fn(This, Passed),
);

const _: () = assert!(size_of::<Table>() == 27 * size_of::<usize>());

pub static TABLE: Table = Table(
    methods::add_function,
    methods::delete_function,
    methods::call_function,
    methods::get_function_result,
    methods::set_function_result,
    methods::set_param,
    methods::get_param_to_int,
    methods::get_param_to_float,
    methods::get_param_to_str,
    methods::get_object_property,
    methods::set_object_property,
    [
        methods::get_version,
        methods::show_var_stack,
        methods::show_obj_stack,
        methods::show_class_stack,
        methods::show_proc_stack,
        methods::show_info_messages,
    ],
    [methods::run_script, methods::run_script_from_file],
    [
        methods::show_func_stack,
        methods::show_param_stack,
        methods::show_fragment_stack,
        methods::get_current_func_name,
    ],
    methods::set_debug,
    methods::debug_enabled,
    methods::get_init_dir,
    methods::add_to_log,
);
