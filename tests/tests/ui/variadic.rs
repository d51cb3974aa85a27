#[minimock::mock]
mod libc {
    unsafe extern "C" {
        pub fn printf(format: *const std::ffi::c_char, ...) -> i32;
    }
}

fn main() {}
