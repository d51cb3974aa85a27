use pretty_assertions::assert_eq;

use crate::support::*;

mod real {
    use minimock::mock;

    pub struct Client(u16);

    #[mock]
    impl Client {
        pub const RETRIES: u8 = 3;

        pub fn new(port: u16) -> Self {
            Client(port)
        }

        pub fn connect(port: u16) -> Result<Client, String> {
            Ok(Self::new(port))
        }

        pub const fn get(&self, _url: &str) -> u16 {
            self.secret()
        }

        pub(crate) async fn fetch(&self, url: &str) -> String {
            url.to_owned()
        }

        const fn secret(&self) -> u16 {
            self.0
        }
    }

    pub struct Builder<'a, K, V>(pub &'a K, pub V);

    #[mock]
    impl<'a, V: Clone + Send, K> Builder<'a, K, V> {
        pub fn key(self, key: &'a K) -> Self {
            Builder(key, self.1)
        }

        pub fn build(&self) -> V {
            self.1.clone()
        }

        pub fn verify(&self) -> bool {
            true
        }
    }
}

use real::{Builder, Client, MockBuilder, MockClient};

#[tokio::test]
async fn the_mock_has_the_visible_methods_and_the_real_type_is_untouched() {
    let client = MockClient::build(|c| c.get_returns(404).fetch_returns("page".into()));
    assert_eq!(
        (
            client.get("a"),
            client.fetch("a").await,
            MockClient::RETRIES
        ),
        (404, "page".into(), 3)
    );
    assert_eq!(
        format!("{:?}", client.calls()),
        "ClientMockCalls { new: 0, connect: 0, get: 1, fetch: 1 }"
    );
    let real = Client::connect(80).unwrap();
    assert_eq!((real.get("a"), real.fetch("a").await), (80, "a".into()));
    assert_not_mocked("get", "Client", || MockClient::default().get("a"));
}

#[test]
fn a_constructor_is_a_static_that_returns_the_mock() {
    use MockClient as Client;

    let client = Client::build(|c| c.get_returns(200));
    let _scope = Client::statics(|c| {
        c.new_returns(client.clone())
            .connect_returns(Ok(client.clone()))
    });
    assert_eq!(
        (
            Client::new(1).get("a"),
            Client::connect(1).unwrap().get("b")
        ),
        (200, 200)
    );
    assert_eq!(client.history(), ["get(\"a\")", "get(\"b\")"]);
}

#[test]
fn a_member_keeps_its_name_and_ours_gives_way() {
    let done = MockBuilder::<char, u8>::build_mock(|c| c.build_returns(2).verify_returns(false));
    let builder = MockBuilder::build_mock(|c| c.key_returns(done.clone()));
    let key = 'k';
    assert_eq!((builder.key(&key).build(), done.verify()), (2, false));
    done.verify_mock();
    let real = Builder(&'a', 1).key(&key);
    assert_eq!((real.build(), real.verify(), real.0), (1, true, &'k'));
}
