//! A small async service with three dependencies, and its tests: `cargo test --example signup_service`.

use std::sync::Arc;
use std::time::Duration;

#[derive(Debug, Clone, PartialEq)]
pub struct User {
    pub email: String,
    pub joined: u64,
}

#[derive(Debug, PartialEq)]
pub enum SignupError {
    Taken,
    Storage(String),
}

#[cfg_attr(test, minimock::mock)]
#[async_trait::async_trait]
pub trait Repository: Send + Sync {
    async fn find(&self, email: &str) -> std::io::Result<Option<User>>;
    async fn insert(&self, user: User) -> std::io::Result<u32>;
}

#[cfg_attr(test, minimock::mock)]
pub trait Mailer {
    fn send(&self, to: &str, body: impl Into<String>) -> impl Future<Output = Result<(), String>> + Send;
}

#[cfg_attr(test, minimock::mock)]
pub trait Clock {
    fn now(&self) -> u64;
}

pub struct Signup<M, C> {
    pub repository: Arc<dyn Repository>,
    pub mailer: M,
    pub clock: C,
}

impl<M: Mailer, C: Clock> Signup<M, C> {
    /// Stores the user and sends a welcome. The mail is tried twice, and its failure is not the user's.
    pub async fn register(&self, email: &str) -> Result<u32, SignupError> {
        let storage = |error: std::io::Error| SignupError::Storage(error.to_string());
        if self.repository.find(email).await.map_err(storage)?.is_some() {
            return Err(SignupError::Taken);
        }
        let user = User { email: email.to_owned(), joined: self.clock.now() };
        let id = self.repository.insert(user).await.map_err(storage)?;
        for _ in 0..2 {
            let sending = self.mailer.send(email, format!("Welcome, member {id}"));
            if let Ok(Ok(())) = tokio::time::timeout(Duration::from_secs(5), sending).await {
                break;
            }
        }
        Ok(id)
    }
}

fn main() {
    println!("This example is about its tests: cargo test --example signup_service");
}

#[cfg(test)]
mod tests {
    use minimock::{Capture, timeline};

    use super::*;

    /// A service on which a signup succeeds, and the mocks for a test to change.
    fn service() -> (Signup<MockMailer, MockClock>, MockRepository, MockMailer) {
        let repository = MockRepository::build(|c| c.find_returns(Ok(None)).insert_returns(Ok(7)));
        let mailer = MockMailer::build(|c| c.send_returns(Ok(())));
        let clock = MockClock::build(|c| c.now_value(1000));
        (Signup { repository: Arc::new(repository.clone()), mailer: mailer.clone(), clock }, repository, mailer)
    }

    #[tokio::test]
    async fn a_new_user_is_stored_and_then_welcomed() {
        let ((signup, repository, mailer), stored) = (service(), Capture::new());
        repository.config().insert_capture(&stored, User::clone);

        assert_eq!(signup.register("ann@example.com").await, Ok(7));

        assert_eq!(stored.take(), [User { email: "ann@example.com".into(), joined: 1000 }]);
        let calls = timeline([repository.history(), mailer.history()]);
        assert_eq!(calls[2], r#"send("ann@example.com", "Welcome, member 7")"#);
        repository.verify();
    }

    #[tokio::test]
    async fn a_taken_address_is_refused() {
        let (signup, repository, mailer) = service();
        let ann = User { email: "ann@example.com".into(), joined: 1 };
        repository.config().find_when(|email| email.starts_with("ann@")).returns(Ok(Some(ann)));

        assert_eq!(signup.register("ann@example.com").await, Err(SignupError::Taken));
        assert_eq!((repository.calls().insert, mailer.calls().send), (0, 0));
    }

    #[tokio::test]
    async fn a_storage_error_is_passed_on() {
        let (signup, repository, _) = service();
        repository.config().insert_throws(std::io::Error::other("disk full"));

        assert_eq!(signup.register("ann@example.com").await, Err(SignupError::Storage("disk full".into())));
    }

    #[tokio::test]
    async fn a_failed_mail_is_tried_again() {
        let (signup, _, mailer) = service();
        mailer.config().send_returns_seq([Err("busy".into()), Ok(())]);

        assert_eq!(signup.register("ann@example.com").await, Ok(7));
        mailer.verify();
    }

    #[tokio::test(start_paused = true)]
    async fn a_mailer_that_hangs_delays_the_signup_by_ten_seconds() {
        let ((signup, _, mailer), start) = (service(), tokio::time::Instant::now());
        mailer.config().send_awaits(std::future::pending::<()>);

        assert_eq!(signup.register("ann@example.com").await, Ok(7));
        assert_eq!((start.elapsed().as_secs(), mailer.calls().send), (10, 2));
    }
}
