//! How a module takes named arrays from JavaScript and gives them back. `package/engine.ts` is the
//! other side.
//!
//! A job is an export without arguments. JavaScript copies straight into and out of its vectors, so
//! no pointer outlives a call and nothing is left to free. Only arrays cross, and so wasm-bindgen
//! would add a tool to install and save no code.

use std::fmt::Display;

use bytemuck::Pod;

mod imports {
    #[link(wasm_import_module = "host")]
    unsafe extern "C" {
        /// The number of items in an input, or -1 if there is none of that name.
        pub fn length(name: *const u8, name_len: usize) -> f64;
        pub fn take(name: *const u8, name_len: usize, kind: u32, to: *mut u8, len: usize);
        pub fn give(name: *const u8, name_len: usize, kind: u32, from: *const u8, len: usize);
        pub fn progress(doing: *const u8, doing_len: usize, share: f64);
    }
}

/// What a typed array holds.
pub trait Item: Pod + private::Kind {}

mod private {
    /// The place of the array's type in the engine's list. Memory safety rests on it.
    pub trait Kind {
        const KIND: u32;
    }
}

macro_rules! items {
    ($($item:ty = $kind:literal),*) => {$(
        impl Item for $item {}

        impl private::Kind for $item {
            const KIND: u32 = $kind;
        }
    )*};
}
items!(u8 = 0, u32 = 1, i32 = 2, f64 = 3);

/// The kind of bytes that become a string.
const TEXT: u32 = 4;

/// The message of what JavaScript throws.
pub struct Refusal(String);

impl<E: Display> From<E> for Refusal {
    fn from(error: E) -> Self {
        Self(error.to_string())
    }
}

/// Runs a job, and gives its refusal as the text `error`.
pub fn answer(job: impl FnOnce() -> Result<(), Refusal>) {
    if let Err(Refusal(message)) = job() {
        give_text("error", &message);
    }
}

/// An input in rows of `N` items, if there is one.
pub fn rows<T: Item, const N: usize>(name: &str) -> Result<Option<Vec<[T; N]>>, Refusal> {
    // SAFETY: the engine reads the name and nothing else.
    let length = unsafe { imports::length(name.as_ptr(), name.len()) };
    if length < 0.0 {
        return Ok(None);
    }
    let (len, mut rows) = (length as usize, Vec::<[T; N]>::new());
    if len % N != 0 {
        return Err(format!("the length of {name} is {len}, which is not a multiple of {N}").into());
    }
    rows.try_reserve_exact(len / N).map_err(|_| format!("out of memory for {name}"))?;
    // SAFETY: there is room for `len` items. The engine writes all of them or else never returns,
    // and any bits are a `Pod`.
    unsafe {
        imports::take(name.as_ptr(), name.len(), T::KIND, rows.as_mut_ptr().cast(), len);
        rows.set_len(len / N);
    }
    Ok(Some(rows))
}

/// An input as it is, if there is one.
pub fn list<T: Item>(name: &str) -> Result<Option<Vec<T>>, Refusal> {
    Ok(rows::<T, 1>(name)?.map(Vec::into_flattened))
}

/// An input that is one number, if there is one.
pub fn number(name: &str) -> Result<Option<f64>, Refusal> {
    Ok(list(name)?.and_then(|all| all.first().copied()))
}

/// An input that is a string, if there is one.
pub fn text(name: &str) -> Result<Option<String>, Refusal> {
    Ok(list(name)?.map(String::from_utf8).transpose()?)
}

/// Adds a copy of `items` to the result.
pub fn give<T: Item>(name: &str, items: &[T]) {
    // SAFETY: the engine reads the name and the items, and keeps no view of either.
    unsafe { imports::give(name.as_ptr(), name.len(), T::KIND, items.as_ptr().cast(), items.len()) }
}

/// Adds cell or point numbers to the result, with -1 for none.
pub fn give_links(name: &str, links: &[u32]) {
    give::<i32>(name, bytemuck::cast_slice(links));
}

/// Adds a string to the result.
pub fn give_text(name: &str, text: &str) {
    // SAFETY: as in `give`.
    unsafe { imports::give(name.as_ptr(), name.len(), TEXT, text.as_ptr(), text.len()) }
}

/// Says what the job is doing, and what share of it is done: NaN if that is not known.
pub fn progress(doing: &str, share: f64) {
    // SAFETY: the engine reads the text and nothing else.
    unsafe { imports::progress(doing.as_ptr(), doing.len(), share) }
}
