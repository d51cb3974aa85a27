#[minimock::mock]
pub trait Mail: Send + Sync {
    fn send(&self);
    fn flush();
}

/// A mock that expects one call and is never dropped, so that only `#[checked]` checks it.
pub fn leaked() -> &'static MockMail {
    minimock::leak(MockMail::build(|c| c.send_noop().once()))
}

/// Makes this many calls of a [`leaked`] mock.
pub fn send(calls: usize) {
    let mail = leaked();
    (0..calls).for_each(|_| mail.send());
}

/// Calls the mock when it is dropped.
pub struct SendsOnDrop(pub MockMail);

impl Drop for SendsOnDrop {
    fn drop(&mut self) {
        self.0.send();
    }
}

/// Spawns a task that calls the mock when the runtime shuts down.
pub fn send_at_shutdown(mail: MockMail) {
    let guard = SendsOnDrop(mail);
    tokio::spawn(async move {
        let _guard = guard;
        std::future::pending::<()>().await;
    });
}
