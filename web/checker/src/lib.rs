//! The checker as WebAssembly. `web/worker/checker.js` is the other side of these functions.

#![cfg(target_family = "wasm")]

#[link(wasm_import_module = "worker")]
unsafe extern "C" {
    /// Calls the worker's function of this name with a text, and gives the length of its reply.
    fn send(name: *const u8, name_length: usize, text: *const u8, text_length: usize) -> usize;
    /// Copies the last reply.
    fn receive(reply: *mut u8);
}

fn call(name: &str, text: &str) -> String {
    // SAFETY: the worker only reads the two texts.
    let mut reply = vec![0; unsafe { send(name.as_ptr(), name.len(), text.as_ptr(), text.len()) }];
    // SAFETY: it writes as many bytes as it has just announced.
    unsafe { receive(reply.as_mut_ptr()) };
    String::from_utf8(reply).expect("the worker sends UTF-8")
}

#[unsafe(no_mangle)]
extern "C" fn start() {
    call("reply", &hence::page_worker::start());
}

#[unsafe(no_mangle)]
extern "C" fn answer() {
    std::panic::set_hook(Box::new(|panic| _ = call("panic", &panic.to_string())));
    call("reply", &hence::page_worker::answer(&call("request", ""), call));
}
