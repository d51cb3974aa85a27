//! The `where` and `impl` options, and the well-known traits of other crates.

use std::fmt::Debug;
use std::io::{self, SeekFrom};
use std::pin::Pin;
use std::task::{Context, Poll};

use futures::executor::block_on;
use minimock::{args, mock, mocks};
use pretty_assertions::assert_eq;

use crate::support::*;

#[derive(Debug, Clone, PartialEq)]
struct User(u8);

#[mock(where T: Clone + Send + Debug)]
trait Repo<T> {
    fn get(&self, id: u8) -> Option<T>;
    fn put(&self, value: T);
}

#[mock]
trait Archive<U>: Repo<U> {}

#[mock]
trait Drawer {
    fn size(&self) -> u8;
}

#[mock(where Self::Slot: Clone)]
trait Cabinet {
    type Slot: Drawer;
    fn pull(&self) -> Self::Slot;
}

#[test]
fn bounded_values_repeat_cross_threads_and_show() {
    let repo = MockArchive::build(|c| c.get_returns(Some(User(1))).put_noop());
    let from_thread = std::thread::scope(|s| s.spawn(|| repo.get(1)).join().unwrap());
    repo.put(repo.get(1).unwrap());
    assert_eq!(
        (from_thread, &repo.history()[2].to_string()[..]),
        (Some(User(1)), "put(User(1))")
    );
    let cabinet = MockCabinet::build(|c| c.pull_returns(MockDrawer::build(|c| c.size_returns(2))));
    assert_eq!(cabinet.pull().size() + cabinet.pull().size(), 4);
}

#[mock]
trait Unbounded<T> {
    type Slot;
    fn get(&self) -> T;
    fn pull(&self) -> Self::Slot;
}

#[test]
fn the_panics_give_the_where_that_would_help() {
    let mock = MockUnbounded::build(|c| c.get_returns(User(1)).pull_returns(User(2)));
    let elsewhere = std::thread::scope(|s| s.spawn(|| panic_of(|| mock.get())).join().unwrap());
    assert_has(&elsewhere, &["#[mock(where T: Send + Sync)]"]);
    assert_eq!(mock.pull(), User(2));
    assert_has(
        &panic_of(|| mock.pull()),
        &["#[mock(where Self::Slot: Clone)]"],
    );
    panic_of(|| mock.verify());
}

mod vendor {
    pub trait Other {
        type Unit;
        fn other(&self) -> Self::Unit;
    }

    pub struct Client;

    #[minimock::mock(impl Other { type Unit = u8; fn other(&self) -> u8; }, impl super::Drawer, impl std::fmt::Display)]
    impl Client {
        pub fn port(&self) -> u16 {
            80
        }
    }
}

#[mock(impl vendor::Other { type Unit; fn other(&self) -> Self::Unit; })]
trait Sensor: vendor::Other<Unit = char> {
    fn twice(&self) -> [Self::Unit; 2];
}

#[mock]
trait Thermometer: Sensor {}

#[mock(impl vendor::Other { type Unit; fn other(&self) -> Self::Unit; })]
#[allow(dead_code)]
trait Unrelated {}

#[test]
fn impl_adds_a_trait_to_a_trait_or_a_struct() {
    use vendor::Other;

    let sensor = MockThermometer::build(|c| c.other_returns('c').twice_returns(['a', 'b']));
    assert_eq!((sensor.other(), sensor.twice()), ('c', ['a', 'b']));
    assert_eq!(MockUnrelated::build(|c| c.other_returns(1)).other(), 1);
    let client = vendor::MockClient::build(|c| c.port_returns(1).other_returns(2).size_returns(3));
    assert_eq!(
        (
            client.port(),
            client.other(),
            client.size(),
            vendor::Client.port()
        ),
        (1, 2, 3, 80)
    );
    assert_eq!(client.to_string(), "MockClient");
}

mod with_tokio {
    use pretty_assertions::assert_eq;
    use tokio::io::{
        AsyncBufReadExt, AsyncRead, AsyncReadExt, AsyncSeekExt, AsyncWrite, AsyncWriteExt, ReadBuf,
    };

    use super::*;

    #[mock(impl tokio::io::AsyncRead, impl tokio::io::AsyncWrite)]
    trait Socket: AsyncRead + AsyncWrite + Unpin {}

    #[mock]
    trait Tls: Socket {}

    mocks! {
        MockFile;
        impl tokio::io::AsyncBufRead;
        impl tokio::io::AsyncSeek;
    }

    #[mock]
    #[allow(unused_qualifications)]
    trait ByHand: tokio::io::AsyncRead {}

    impl AsyncRead for MockByHand {
        fn poll_read(
            self: Pin<&mut Self>,
            _: &mut Context<'_>,
            _: &mut ReadBuf<'_>,
        ) -> Poll<io::Result<()>> {
            Poll::Ready(Ok(()))
        }
    }

    #[tokio::test]
    async fn its_io_traits_need_no_body() {
        let mut socket = MockTls::build(|c| {
            c.poll_read_call(|_, buf| {
                buf.put_slice(b"a");
                Poll::Ready(Ok(()))
            });
            c.poll_write_when(args!(_, b"hi"))
                .returns(Poll::Ready(Ok(2)))
                .once()
                .poll_shutdown_returns(Poll::Ready(Ok(())))
        });
        let mut read = [0; 2];
        socket.read_exact(&mut read).await.unwrap();
        socket.write_all(b"hi").await.unwrap();
        socket.shutdown().await.unwrap();
        assert_eq!(&read, b"aa");

        let mut file = MockFile::build(|c| {
            c.poll_fill_buf_returns(Poll::Ready(Ok(b"one\n")))
                .consume_noop();
            c.start_seek_returns(Ok(()))
                .poll_complete_returns(Poll::Ready(Ok(3)))
        });
        assert_eq!(file.seek(SeekFrom::Start(3)).await.unwrap(), 3);
        assert_eq!(file.lines().next_line().await.unwrap().unwrap(), "one");
    }

    #[tokio::test]
    async fn an_impl_by_hand_stands() {
        fn by_hand(it: impl ByHand + Unpin) -> impl AsyncRead + Unpin {
            it
        }
        assert_eq!(
            by_hand(MockByHand::default()).read(&mut [0]).await.unwrap(),
            0
        );
    }
}

mod with_futures {
    use futures::{
        AsyncBufReadExt, AsyncReadExt, AsyncSeekExt, AsyncWriteExt, Sink, SinkExt, Stream,
        StreamExt,
    };
    use pretty_assertions::assert_eq;

    use super::*;

    #[mock(impl futures::Stream, impl futures::Sink)]
    trait Channel: Stream<Item = u8> + Sink<String, Error = io::Error> + Unpin {}

    mocks! {
        MockPipe;
        impl futures::io::AsyncRead;
        impl futures::io::AsyncBufRead;
        impl futures::io::AsyncWrite;
        impl futures::io::AsyncSeek;

        MockTicks;
        impl tokio_stream::Stream;
    }

    #[test]
    fn streams_and_sinks_need_no_body() {
        fn relay(mut channel: impl Channel) -> Vec<u8> {
            block_on(channel.send("hi".into())).unwrap();
            block_on(channel.collect())
        }
        let channel = MockChannel::build(|c| {
            c.poll_next_returns_seq([Some(1), Some(2), None].map(Poll::Ready))
                .start_send_when(args!("hi"))
                .returns(Ok(()))
                .once();
            c.poll_ready_returns(Poll::Ready(Ok(())))
                .poll_flush_returns(Poll::Ready(Ok(())))
        });
        assert_eq!(relay(channel), [1, 2]);
        assert_eq!(
            block_on(MockTicks::build(|c| c.poll_next_returns(Poll::Ready(Some('t')))).next()),
            Some('t')
        );
    }

    #[test]
    fn its_io_traits_need_no_body() {
        let mut pipe = MockPipe::build(|c| {
            c.poll_read_returns(Poll::Ready(Ok(1)))
                .poll_write_call(|_, buf| Poll::Ready(Ok(buf.len())));
            c.poll_close_returns(Poll::Ready(Ok(())))
                .poll_seek_returns(Poll::Ready(Ok(4)))
                .poll_fill_buf_returns(Poll::Ready(Ok(b"a")))
        });
        block_on(async {
            pipe.read_exact(&mut [0; 2]).await.unwrap();
            pipe.write_all(b"hi").await.unwrap();
            pipe.close().await.unwrap();
            assert_eq!(
                (
                    pipe.seek(SeekFrom::End(0)).await.unwrap(),
                    pipe.fill_buf().await.unwrap()
                ),
                (4, &b"a"[..])
            );
        });
        assert_eq!((pipe.calls().poll_read, pipe.calls().poll_write), (2, 1));
    }
}

mocks! {
    MockBackend;
    impl tower::Service<String, Response = usize, Error = u16>;

    MockOpen;
    impl tower_service::Service<u8>;
}

#[test]
fn a_services_call_is_set_up_like_an_async_method() {
    use tower::ServiceExt;

    let backend = MockBackend::build(|c| {
        c.poll_ready_returns(Poll::Ready(Ok(())))
            .call_call_async(|text| async move { Ok(text.len()) })
            .call_when(args!(""))
            .throws(400)
    });
    assert_eq!(
        [
            block_on(backend.clone().oneshot("abc".into())),
            block_on(backend.oneshot(String::new()))
        ],
        [Ok(3), Err(400)]
    );
    let open = MockOpen::<char, ()>::build(|c| {
        c.poll_ready_returns(Poll::Ready(Ok(())))
            .call_returns(Ok('a'))
    });
    assert_eq!(block_on(open.oneshot(1)), Ok('a'));
}

#[mock(impl serde::Serialize, impl serde::Deserialize)]
trait Event: serde::Serialize + serde::de::DeserializeOwned + Copy {
    fn id(&self) -> u8;
}

#[test]
fn serdes_traits_meet_a_bound_and_panic_when_used() {
    let event = MockEvent::build(|c| c.id_returns(1));
    let copies = [event, event];
    assert_eq!((copies.map(|it| it.id()), event.calls().id), ([1, 1], 2));
    assert_not_mocked("serialize", "Serialize", || serde_json::to_string(&event));
    assert_not_mocked("deserialize", "Deserialize", || {
        serde_json::from_str::<MockEvent>("1")
    });
}
