//! The host's own functions.

use std::cell::RefCell;
use std::fmt;

use super::Engine;
use super::{Error, Value};
use crate::runtime::functions::{Function, HostBody, Invocation, Reading};
use crate::runtime::parameters::lower_case;
use crate::runtime::signature::Signature;
use crate::runtime::{Fault, Outcome};
use crate::value;

type Failure = Box<dyn std::error::Error>;

/// Keeps the traits below closed, so that they can grow.
mod sealed {
    use super::{Call, Failure, Value};

    pub trait Argument: Sized {
        const IS_NUMBER: bool;
        fn read(call: &Call<'_, '_>, index: usize) -> Result<Self, Failure>;
    }

    pub trait HostResult {
        fn into_result(self) -> Result<Value, Failure>;
    }

    pub trait HostFunction<Arguments> {
        const ARE_NUMBERS: &[bool];
        fn call(&mut self, call: &Call<'_, '_>) -> Result<Value, Failure>;
    }
}

/// What a closure given to [`Engine::register`] can take.
///
/// `String` and [`Value`] are `sym` arguments. `f64`, `f32`, `bool` (above 0), `i32`, `i64`, `u32`,
/// `u64` and `usize` are `num` arguments; a whole type drops the fraction, and a number outside its
/// range is an error in the script.
pub trait Argument: sealed::Argument {}

/// What a host's function can give: whatever converts into a [`Value`], `()` for 1, or a `Result`
/// of these, whose error becomes an error in the script.
pub trait HostResult: sealed::HostResult {}

/// A closure of up to eight [`Argument`]s that gives a [`HostResult`].
pub trait HostFunction<Arguments>: sealed::HostFunction<Arguments> {}

impl<T: sealed::Argument> Argument for T {}
impl<T: sealed::HostResult> HostResult for T {}
impl<T: sealed::HostFunction<Arguments>, Arguments> HostFunction<Arguments> for T {}

macro_rules! argument {
    ($is_number:literal, |$value:ident| $read:expr, $($type:ty),*) => {$(
        impl sealed::Argument for $type {
            const IS_NUMBER: bool = $is_number;

            #[inline]
            fn read(call: &Call<'_, '_>, index: usize) -> Result<Self, Failure> {
                let $value = call.invocation.value(index);
                $read
            }
        }
    )*};
}

argument!(false, |value| Ok(value.as_text().into_owned()), String);
argument!(false, |value| Ok(Value::of(value)), Value);
argument!(true, |value| Ok((value.clean_or_nan() + 0.0) as Self), f64, f32);
argument!(true, |value| Ok(value.clean_or_nan() > 0.0), bool);
argument!(true, |value| whole(value), i32, i64, u32, u64, usize);

#[inline]
fn whole<T: TryFrom<i128>>(value: &value::Value) -> Result<T, Failure> {
    let number = value.clean_or_nan();
    let wide = if number.abs() < 9e18 { i128::from(number as i64) } else { number as i128 };
    T::try_from(wide).map_err(|_| {
        format!("{number} is outside the range of `{}`", std::any::type_name::<T>()).into()
    })
}

impl<T: Into<Value>> sealed::HostResult for T {
    #[inline]
    fn into_result(self) -> Result<Value, Failure> {
        Ok(self.into())
    }
}

impl sealed::HostResult for () {
    fn into_result(self) -> Result<Value, Failure> {
        Ok(true.into())
    }
}

impl<T: HostResult, E: Into<Failure>> sealed::HostResult for Result<T, E> {
    #[inline]
    fn into_result(self) -> Result<Value, Failure> {
        self.map_err(Into::into)?.into_result()
    }
}

macro_rules! host_function {
    ($($type:ident $index:literal)*) => {
        impl<Closure, Given, $($type),*> sealed::HostFunction<($($type,)*)> for Closure
        where
            Closure: FnMut($($type),*) -> Given,
            Given: HostResult,
            $($type: Argument,)*
        {
            const ARE_NUMBERS: &[bool] = &[$($type::IS_NUMBER),*];

            #[inline]
            fn call(&mut self, _call: &Call<'_, '_>) -> Result<Value, Failure> {
                self($($type::read(_call, $index)?),*).into_result()
            }
        }
    };
}

host_function!();
host_function!(A 0);
host_function!(A 0 B 1);
host_function!(A 0 B 1 C 2);
host_function!(A 0 B 1 C 2 D 3);
host_function!(A 0 B 1 C 2 D 3 E 4);
host_function!(A 0 B 1 C 2 D 3 E 4 F 5);
host_function!(A 0 B 1 C 2 D 3 E 4 F 5 G 6);
host_function!(A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7);

/// A script's call of a function that was given to [`Engine::register_with_engine`].
pub struct Call<'call, 'engine> {
    invocation: &'call mut Invocation<'engine>,
    function: &'call Function,
}

impl Call<'_, '_> {
    /// The engine, to call back into. A script run from here has its own variables.
    pub fn engine(&mut self) -> &mut Engine {
        Engine::of(self.invocation.machine)
    }

    /// The argument that was declared with this name, in any letter case.
    pub fn argument(&self, name: &str) -> Option<Value> {
        let wanted = lower_case(name);
        let index =
            self.function.parameters.iter().position(|(name, _)| lower_case(name) == wanted)?;
        Some(Value::of(self.invocation.value(index)))
    }

    /// All arguments, in order.
    pub fn arguments(&self) -> Vec<Value> {
        (0..self.function.parameters.len())
            .map(|index| Value::of(self.invocation.value(index)))
            .collect()
    }
}

impl fmt::Debug for Call<'_, '_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple(&self.function.name).field(&self.arguments()).finish()
    }
}

impl Engine {
    /// Gives scripts a function, in place of any other of that name. The name starts with `_`.
    ///
    /// ```
    /// let mut engine = eli::Engine::new();
    /// engine.register("_repeat", |text: String, times: usize| text.repeat(times))?;
    /// engine.register("_root", |number: f64| if number < 0.0 { Err("no root") } else { Ok(number.sqrt()) })?;
    ///
    /// assert_eq!(engine.run_text("#begin; _return(_repeat(ha, _root(9))); #end;")?.unwrap(), "hahaha");
    /// let error = engine.run_text("#begin; _root(-1); #end;").unwrap_err();
    /// assert_eq!(error.diagnostic().unwrap().message(), "no root");
    /// # Ok::<(), eli::Error>(())
    /// ```
    pub fn register<Arguments, F>(&mut self, name: &str, function: F) -> Result<(), Error>
    where
        F: HostFunction<Arguments> + 'static,
    {
        let mut signature = signature(name, "")?;
        let parameter = |(&is_number, index)| {
            (format!("p{index}").into(), if is_number { Reading::Num } else { Reading::Sym })
        };
        signature.parameters = F::ARE_NUMBERS.iter().zip(1_u8..).map(parameter).collect();
        // It cannot reach the engine, and so is never called while it is running.
        let function = RefCell::new(function);
        self.machine.add_function(
            signature,
            None,
            host_body(move |call| function.borrow_mut().call(call)),
        );
        Ok(())
    }

    /// Gives scripts a function that can call back into the engine. `parameters` declares its
    /// arguments as the original does: `num amount,sym who`.
    ///
    /// ```
    /// let mut engine = eli::Engine::new();
    /// engine.register_with_engine("_healthOf", "sym who", |call| {
    ///     let who = call.arguments()[0].to_string();
    ///     call.engine().property(&who, "Health")
    /// })?;
    /// let script = r#"#begin; &orc.Create(Foe, ""); &orc.Add(Health, 9); _return(_healthOf(orc)); #end;"#;
    /// assert_eq!(engine.run_text(script)?.unwrap(), "9");
    /// # Ok::<(), eli::Error>(())
    /// ```
    pub fn register_with_engine<R: HostResult>(
        &mut self,
        name: &str,
        parameters: &str,
        function: impl Fn(&mut Call<'_, '_>) -> R + 'static,
    ) -> Result<(), Error> {
        let body = host_body(move |call| function(call).into_result());
        self.machine.add_function(signature(name, parameters)?, None, body);
        Ok(())
    }

    /// Removes a function, even a built-in one, and tells whether there was one.
    pub fn unregister(&mut self, name: &str) -> bool {
        self.machine.remove_function(name)
    }
}

fn signature(name: &str, parameters: &str) -> Result<Signature, Error> {
    Signature::new(name, parameters).map_err(|mistake| Error::of(&Fault::Signature(mistake)))
}

fn host_body(run: impl Fn(&mut Call<'_, '_>) -> Result<Value, Failure> + 'static) -> Box<HostBody> {
    Box::new(move |invocation, function| match run(&mut Call { invocation, function }) {
        Ok(value) => accept(invocation, value),
        Err(failure) => Err(invocation.fail(fault_of(&*failure))),
    })
}

#[inline]
fn accept(invocation: &mut Invocation<'_>, value: Value) -> Outcome<value::Value> {
    value.into_runtime().map_err(|fault| invocation.fail(fault))
}

/// An error from a call back in is handed on by its message alone; its place is in the log already.
#[cold]
fn fault_of(failure: &(dyn std::error::Error + 'static)) -> Fault {
    let diagnostic = failure.downcast_ref::<Error>().and_then(Error::diagnostic);
    Fault::HostFailed(diagnostic.map_or_else(|| failure.to_string(), |it| it.message().to_owned()))
}
