#[cfg(test)]
#[macro_use]
extern crate mockall;

#[automock(mod mock_ffi;)]
extern "C" {
    fn getpid() -> i32;
}

mod tests {
    use std::sync::Mutex;

    use mockall::lazy_static;

    lazy_static! {
        static ref LOCK: Mutex<()> = Mutex::new(());
    }

    mock! { Clock { fn now(&self) -> u64; } }

    #[test]
    fn process() {
        let context = super::mock_ffi::getpid_context();
        context.expect().return_const(7);
    }
}
