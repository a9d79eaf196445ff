//! The stack that compiling and searching must fit in.

/// WebAssembly has no threads. `.ci/cross` gives its one stack this size.
pub fn on_a_small_stack(work: impl FnOnce() + Send + 'static) {
    on_a_stack_of(256 << 10, work);
}

pub fn on_a_stack_of(bytes: usize, work: impl FnOnce() + Send + 'static) {
    if cfg!(target_family = "wasm") {
        return work();
    }
    std::thread::Builder::new().stack_size(bytes).spawn(work).unwrap().join().unwrap();
}
