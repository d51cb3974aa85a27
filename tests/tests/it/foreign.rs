use std::future::{Ready, ready};
use std::io::{self, Read, Write};
use std::pin::Pin;
use std::task::{Context, Poll};

use embedded_hal::i2c::{ErrorKind, I2c, Operation};
use futures::future::BoxFuture;
use minimock::{mock, mocks};
use pretty_assertions::assert_eq;
use tokio::io::{AsyncReadExt, ReadBuf};
use tower_service::Service;

use crate::support::*;

#[mock]
trait Pinger {
    fn ping(&self) -> u8;
    fn flush(&self) -> u8;
}

#[async_trait::async_trait]
trait Remote {
    const PORT: u16;
    async fn fetch(&self, url: &str) -> String;
    fn kind(&self) -> &'static str;
}

mocks! {
    /// A socket.
    pub MockSocket;
    impl std::io::Read { fn read(&mut self, buf: &mut [u8]) -> io::Result<usize>; }
    impl std::io::Write {
        fn write(&mut self, buf: &[u8]) -> io::Result<usize>;
        fn flush(&mut self) -> io::Result<()>;
    }
    impl Pinger;
    impl { fn port(&self) -> u16; }

    MockStream;
    impl tokio::io::AsyncRead {
        fn poll_read(self: Pin<&mut Self>, cx: &mut Context<'_>, buf: &mut ReadBuf<'_>)
            -> Poll<io::Result<()>>;
    }

    MockService<R: Send>;
    impl Service<R> {
        type Response = u8;
        type Error = String;
        type Future = BoxFuture<'static, Result<Self::Response, Self::Error>>;
        fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Self::Error>>;
        fn call(&mut self, request: R) -> Self::Future;
    }

    MockOpenService;
    impl<'a> Service<&'a str> for MockOpenService {
        type Response;
        type Error = ();
        type Future = Ready<Result<Self::Response, ()>>;
        fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), ()>>;
        fn call(&mut self, request: &'a str) -> Self::Future;
    }

    MockBus;
    impl embedded_hal::i2c::ErrorType { type Error = ErrorKind; }
    impl I2c {
        fn transaction(&mut self, address: u8, operations: &mut [Operation<'_>])
            -> Result<(), Self::Error>;
    }

    #[mock(loose)]
    MockRemote;
    #[async_trait::async_trait]
    impl Remote {
        const PORT: u16 = 80;
        async fn fetch(&self, url: &str) -> String;
        fn kind(&self) -> &'static str { "written out" }
    }
    impl std::fmt::Debug { fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result; }
    #[cfg(any())]
    impl Missing {}

    #[cfg(any())]
    MockMissing;
    impl Missing;
}

#[test]
fn several_traits_share_one_mock() {
    let mut socket = MockSocket::build(|c| {
        c.read_returns_seq([Ok(2), Ok(0)])
            .write_call(|buf| Ok(buf.len()))
            .ping_returns(1)
            .pinger_flush_returns(2)
            .port_returns(3)
    });
    socket.write_all(b"hi").unwrap();
    assert_eq!(
        (
            socket.read(&mut [0; 2]).unwrap(),
            socket.ping(),
            Pinger::flush(&socket),
            socket.port()
        ),
        (2, 1, 2, 3)
    );
    assert_not_mocked("flush", "Write", || Write::flush(&mut socket));
    assert_eq!(socket.history()[0], "write([104, 105])");
    let _: (SocketMockConfig, SocketMockCalls) = (socket.config(), socket.calls());
}

#[tokio::test]
async fn async_read_is_mocked_through_its_poll() {
    let mut stream = MockStream::build(|c| {
        c.poll_read_call(|_, buf| {
            buf.put_slice(&[7]);
            Poll::Ready(Ok(()))
        })
    });
    assert_eq!(stream.read_u16().await.unwrap(), 0x0707);
}

#[tokio::test]
async fn a_service_is_mocked_with_its_associated_types() {
    let mut service = MockService::build(|c| {
        c.poll_ready_returns(Poll::Ready(Ok(())))
            .call_call(|n: u8| Ok(n + 1))
    });
    std::future::poll_fn(|cx| service.poll_ready(cx))
        .await
        .unwrap();
    assert_eq!(tokio::spawn(service.call(1)).await.unwrap(), Ok(2));
    let mut open = MockOpenService::build(|c| c.call_call(|text| ready(Ok(text.len()))));
    assert_eq!(open.call(&String::from("abc")).await, Ok(3));
}

#[test]
fn a_foreign_traits_provided_methods_run_on_the_mocked_ones() {
    let mut bus = MockBus::build(|c| {
        c.transaction_when(|address, _| *address == 0)
            .throws(ErrorKind::Bus)
            .transaction_call(|address, operations| {
                let [Operation::Read(buf)] = operations else {
                    minimock::not_mocked()
                };
                buf.fill(address);
                Ok(())
            })
    });
    let mut buf = [0; 2];
    I2c::read(&mut bus, 9, &mut buf).unwrap();
    assert_eq!(
        (buf, I2c::write(&mut bus, 0, &[])),
        ([9, 9], Err(ErrorKind::Bus))
    );
}

#[tokio::test]
async fn a_declaration_takes_options_attributes_and_bodies() {
    let remote = MockRemote::loose(|c| {
        c.fetch_when(|url| url == "a")
            .returns("page".into())
            .fmt_call(|f| f.write_str("mine"))
    });
    assert_eq!(
        (remote.fetch("a").await, remote.fetch("b").await),
        ("page".into(), String::new())
    );
    assert_eq!(
        (MockRemote::PORT, remote.kind(), format!("{remote:?}")),
        (80, "written out", "mine".into())
    );
}
