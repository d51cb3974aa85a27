//! A small async service with three dependencies, and its tests:
//! `cargo test --example signup_service`.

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
    fn send(
        &self,
        to: &str,
        body: impl Into<String>,
    ) -> impl Future<Output = Result<(), String>> + Send;
}

#[cfg_attr(test, minimock::mock)]
pub trait Clock {
    fn now(&self) -> u64;
}

#[cfg_attr(test, minimock::fixture)]
pub struct Signup<M: Mailer, C: Clock> {
    pub repository: Arc<dyn Repository>,
    pub mailer: M,
    pub clock: C,
}

impl<M: Mailer, C: Clock> Signup<M, C> {
    /// Stores the user and sends a welcome. The mail is tried twice, and its failure is not the
    /// user's.
    pub async fn register(&self, email: &str) -> Result<u32, SignupError> {
        let storage = |error: std::io::Error| SignupError::Storage(error.to_string());
        if self
            .repository
            .find(email)
            .await
            .map_err(storage)?
            .is_some()
        {
            return Err(SignupError::Taken);
        }
        let user = User {
            email: email.to_owned(),
            joined: self.clock.now(),
        };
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
    use minimock::{Order, args};

    use super::*;

    /// A service on which a signup succeeds. Each test changes what it is about.
    fn service() -> SignupFixture {
        SignupFixture::build(|f| {
            f.repository(|c| c.find_returns(Ok(None)).insert_returns(Ok(7)))
                .mailer(|c| c.send_returns(Ok(())))
                .clock(|c| c.now_value(1000))
        })
    }

    #[tokio::test]
    async fn a_new_user_is_stored_and_then_welcomed() {
        let (ann, order) = (
            User {
                email: "ann@example.com".into(),
                joined: 1000,
            },
            Order::new(),
        );
        let f = SignupFixture::build(|f| {
            f.clock(|c| c.now_value(1000))
                .repository(|c| {
                    c.find_returns(Ok(None))
                        .insert_when(args!(ann))
                        .returns(Ok(7))
                        .once()
                        .in_order(&order)
                })
                .mailer(|c| {
                    c.send_when(args!("ann@example.com", "Welcome, member 7"))
                        .returns(Ok(()))
                        .in_order(&order)
                })
        });

        assert_eq!(f.subject.register("ann@example.com").await, Ok(7));
    }

    #[tokio::test]
    async fn a_taken_address_is_refused() {
        let ann = User {
            email: "ann@example.com".into(),
            joined: 1,
        };
        let f = SignupFixture::build(|f| f.repository(|c| c.find_returns(Ok(Some(ann)))));

        assert_eq!(
            f.subject.register("ann@example.com").await,
            Err(SignupError::Taken)
        );
        assert_eq!(f.timeline(), [r#"repository.find("ann@example.com")"#]);
    }

    #[tokio::test]
    async fn a_storage_error_is_passed_on() {
        let f = service();
        f.repository
            .config()
            .insert_throws(std::io::Error::other("disk full"));

        assert_eq!(
            f.subject.register("ann@example.com").await,
            Err(SignupError::Storage("disk full".into()))
        );
    }

    #[tokio::test]
    async fn a_failed_mail_is_tried_again() {
        let f = service();
        f.mailer
            .config()
            .send_throws("busy".into())
            .once()
            .send_returns(Ok(()))
            .once();

        assert_eq!(f.subject.register("ann@example.com").await, Ok(7));
    }

    #[tokio::test(start_paused = true)]
    async fn a_mailer_that_hangs_delays_the_signup_by_ten_seconds() {
        let (f, start) = (service(), tokio::time::Instant::now());
        f.mailer
            .config()
            .send_awaits(std::future::pending::<()>)
            .times(2);

        assert_eq!(f.subject.register("ann@example.com").await, Ok(7));
        assert_eq!(start.elapsed().as_secs(), 10);
    }
}
